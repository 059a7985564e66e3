import { InputError } from '../../errors.js';
import type { Meta, Part } from './files.js';

// Finds the whole pulses in each SigMF capture.

export type Capture = Meta['captures'][number];

/** How the samples are cut into pulses. */
export interface Framing {
  /** Of all channels. */
  sampleBytes: number;
  gates: number;
  /** The user's, or else that of the first capture. NaN if unknown. */
  prtMs: number;
}

/** The whole pulses of one capture. A number that the file does not give is NaN. */
export interface Segment {
  capture: Capture;
  offset: number;
  pulses: number;
  /** Of its first pulse, in the stream that the recording was taken from. */
  streamIndex: number;
  timeMs: number;
}

/** Date.parse would drop the digits after the milliseconds. */
function timeOf(datetime = ''): number {
  const [, whole, fraction = '', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(
      datetime.toUpperCase().replace(' ', 'T'),
    ) ?? [];
  return Date.parse(whole + zone) + 1000 * Number(`0${fraction}`);
}

export function isContinuous({ global }: Meta, { gates }: Framing, prtMs: number): boolean {
  return Math.abs(((global['core:sample_rate'] ?? NaN) * prtMs) / 1000 - gates) < 0.5;
}

/** `cutAt` is set if the data ends early, to where the last whole pulse does. */
export function segmentsOf(
  meta: Meta,
  data: Part,
  framing: Framing,
): { segments: Segment[]; cutAt?: number } {
  const { global, captures } = meta;
  const { sampleBytes, gates } = framing;
  const sampleMs = 1000 / (global['core:sample_rate'] ?? NaN);
  const origin = captures[0]['core:sample_start'] >= global['core:offset'] ? global['core:offset'] : 0;
  const statedEnd = data.offset + data.bytes - global['core:trailing_bytes'];
  const fileEnd = Math.min(statedEnd, data.source.size);
  const indexOf = (capture: Capture): number => capture['core:global_index'] ?? capture['core:sample_start'];
  // An index that only repeats the sample's place in the file says nothing of the time between receive windows.
  const isIndexed = captures.some((capture) => indexOf(capture) !== capture['core:sample_start']);
  const segments: Segment[] = [];
  let headerBytes = 0;
  for (const [i, capture] of captures.entries()) {
    headerBytes += capture['core:header_bytes'];
    const samples = (captures[i + 1]?.['core:sample_start'] ?? Infinity) - capture['core:sample_start'];
    if (!(samples > 0))
      throw new InputError(`Capture ${i + 1} does not start after capture ${i}. Put the captures in order.`);
    const start = data.offset + headerBytes + (capture['core:sample_start'] - origin) * sampleBytes;
    const end = Math.min(start + samples * sampleBytes, fileEnd);
    const before = segments.at(-1);
    const follows =
      before &&
      !capture['core:header_bytes'] &&
      indexOf(capture) - indexOf(captures[i - 1]) ===
        capture['core:sample_start'] - captures[i - 1]['core:sample_start'];
    const continuous = isContinuous(meta, framing, framing.prtMs);
    // A capture of a continuous recording can start in the middle of a pulse. If no samples were lost, the pulse is whole.
    const late = continuous ? (((indexOf(capture) - indexOf(captures[0])) % gates) + gates) % gates : 0;
    const lead =
      late && follows && before.offset + before.pulses * gates * sampleBytes === start - late * sampleBytes
        ? -late
        : (gates - late) % gates;
    const offset = start + lead * sampleBytes;
    const pulses = Math.max(0, Math.floor((end - offset) / (gates * sampleBytes)));
    const timeMs = timeOf(capture['core:datetime']) + (lead && lead * sampleMs);
    segments.push({
      capture,
      offset,
      pulses,
      streamIndex: isIndexed ? indexOf(capture) + lead : NaN,
      timeMs,
    });
    const leftOver = end - offset - pulses * gates * sampleBytes;
    if (end === fileEnd) {
      const isCut = leftOver !== 0 || i + 1 < captures.length || fileEnd < statedEnd;
      return { segments, cutAt: isCut ? end - Math.max(leftOver, 0) : undefined };
    }
  }
  return { segments };
}
