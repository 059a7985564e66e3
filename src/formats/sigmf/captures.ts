import { InputError } from '../../errors.js';
import { median } from '../../statistics/descriptive.js';
import { short } from '../../text.js';
import { turnDeg } from '../angles.js';
import { checkCount, LIMITS } from '../limits.js';
import { GAP, PulseLog } from '../pulses/log.js';
import { horizontalFlag } from '../pulses/polarisation.js';
import { CLOCK_DRIFT } from '../pulses/stamps.js';
import type { ReadOptions } from '../recording.js';
import { asWritten } from '../scalars.js';
import type { Meta, Part } from './files.js';

// SigMF stamps only the first sample of each capture. This finds the pulses in the captures, and which captures join.

type Capture = Meta['captures'][number];

/** How the samples are cut into pulses. */
export interface Framing {
  /** Of all channels. */
  sampleBytes: number;
  gates: number;
  /** The user's, or else that of the first capture. NaN if unknown. */
  prtMs: number;
}

/** The whole pulses of one capture. A number that the file does not give is NaN. */
interface Segment {
  capture: Capture;
  offset: number;
  pulses: number;
  /** Of its first pulse, in the stream that the recording was taken from. */
  streamIndex: number;
  timeMs: number;
}

export interface Captured {
  log: PulseLog;
  /** By entry, the time worked out from the last capture that has one. */
  startMs: (entry: number) => number;
  notes: string[];
}

/** Captures whose azimuths differ by this much are different beams, between which a pause is no loss. */
const NEW_BEAM_DEG = 0.45;

/** Date.parse would drop the digits after the milliseconds. */
function timeOf(datetime = ''): number {
  const [, whole, fraction = '', zone = 'Z'] =
    /^(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(\.\d+)?(Z|[+-]\d\d:\d\d)?$/.exec(
      datetime.toUpperCase().replace(' ', 'T'),
    ) ?? [];
  return Date.parse(whole + zone) + 1000 * Number(`0${fraction}`);
}

export function statedPrtMs({ global, annotations }: Meta, capture: Capture): number {
  return 1000 / (capture['radar:prf'] ?? global['radar:prf'] ?? annotations[0]?.['radar:prf'] ?? NaN);
}

function isContinuous({ global }: Meta, { gates }: Framing, prtMs: number): boolean {
  return Math.abs(((global['core:sample_rate'] ?? NaN) * prtMs) / 1000 - gates) < 0.5;
}

function segmentsOf(meta: Meta, data: Part, framing: Framing): { segments: Segment[]; cutAt?: number } {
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

/** Whether each segment's time is that of the one before plus its pulses; and their pace, if it is steady but not the PRT. */
function judgeTimes(
  segments: readonly Segment[],
  prtMs: number,
): { isLate: boolean[]; otherPaceMs?: number } {
  const steps = segments.map((segment, i) => ({
    ms: segment.timeMs - segments[i - 1]?.timeMs,
    pulses: segments[i - 1]?.pulses,
  }));
  const known = steps.filter(({ ms, pulses }) => Number.isFinite(ms) && pulses > 0);
  // Some writers repeat the recording's start in every capture.
  if (known.every(({ ms }) => ms === 0)) return { isLate: [] };
  const isWhole = (ms: number, tickMs: number): boolean =>
    Math.abs(ms - tickMs * Math.round(ms / tickMs)) < 0.001;
  const tickMs = [1000, 1].find((tick) => known.every(({ ms }) => isWhole(ms, tick))) ?? 0;
  const paceMs = median(known.map(({ ms, pulses }) => ms / pulses));
  const jitterMs =
    known.length < 5 ? 0 : 1.5 * median(known.map(({ ms, pulses }) => Math.abs(ms - pulses * paceMs)));
  const lateAt = (stepMs: number): boolean[] =>
    steps.map(({ ms, pulses }) => {
      const cutMs = isWhole(pulses * stepMs, tickMs) ? 0 : tickMs;
      return (
        Math.abs(ms - pulses * stepMs) >
        cutMs + Math.max(stepMs / 2, 6 * jitterMs) + (CLOCK_DRIFT / 10) * Math.abs(ms)
      );
    });
  const isLate = lateAt(prtMs || paceMs);
  const isSteady =
    known.length >= 2 && isLate.filter(Boolean).length === known.length && !lateAt(paceMs).includes(true);
  return { isLate, otherPaceMs: isSteady && paceMs > 0 ? asWritten(paceMs) : undefined };
}

export function logCaptures(meta: Meta, data: Part, framing: Framing, options: ReadOptions): Captured {
  const { global } = meta;
  const { gates, sampleBytes, prtMs } = framing;
  const { segments, cutAt } = segmentsOf(meta, data, framing);
  const sampleMs = 1000 / (global['core:sample_rate'] ?? NaN);
  const total = checkCount(
    'pulses',
    segments.reduce((sum, { pulses }) => sum + pulses, 0) || 1,
    LIMITS.pulses,
  );
  // With a capture to each pulse, every pulse has a time, and is judged like those of any other stream.
  const isPulseByPulse = segments.length > 1 && segments.every(({ pulses }) => pulses <= 1);
  const { isLate, otherPaceMs = NaN } = isPulseByPulse ? { isLate: [] } : judgeTimes(segments, prtMs);
  // Captures that come later than their pulses account for may be bursts with pauses between, unless sampling never stops.
  const isRepaced = otherPaceMs < prtMs || isContinuous(meta, framing, otherPaceMs);
  const disagreement = `Its captures' times make the pulses ${short(otherPaceMs, 5)} ms apart, not ${short(prtMs, 5)} ms`;
  const notes = !otherPaceMs
    ? []
    : [
        isRepaced
          ? `${disagreement}.`
          : `${disagreement}, so a pause was assumed after each. If there is none, set --prt-ms.`,
      ];

  const log = new PulseLog(total);
  const timesMs = new Float64Array(total);
  const angleOf = (key: 'clutterfit:azimuth_deg' | 'clutterfit:elevation_deg', capture?: Capture): number =>
    capture?.[key] ?? global[key] ?? NaN;
  let last: Segment | undefined;
  for (const [i, segment] of segments.entries()) {
    const { capture, pulses, streamIndex } = segment;
    if (!pulses) continue;
    const ownPrtMs = isRepaced ? otherPaceMs : statedPrtMs(meta, capture);
    const stepMs = isRepaced ? otherPaceMs : (options.prtMs ?? ownPrtMs);
    const indexedMs = (streamIndex - (last?.streamIndex ?? NaN)) * sampleMs;
    const skipsSamples =
      Number.isFinite(streamIndex) && !(Math.abs(indexedMs - (last?.pulses ?? NaN) * stepMs) < stepMs / 2);
    const isNewBeam =
      Math.abs(
        turnDeg(angleOf('clutterfit:azimuth_deg', last?.capture), angleOf('clutterfit:azimuth_deg', capture)),
      ) >= NEW_BEAM_DEG;
    const isGap = last && !isPulseByPulse && !isNewBeam && (skipsSamples || (isLate[i] && !isRepaced));
    const firstMs =
      segment.timeMs ||
      timesMs[log.length - 1] + (indexedMs - ((last?.pulses ?? 1) - 1) * (stepMs || 0) || stepMs);
    for (let pulse = 0; pulse < pulses; pulse++) {
      timesMs[log.length] = firstMs + (pulse && pulse * stepMs);
      log.add({
        offset: segment.offset + pulse * gates * sampleBytes,
        counter: 0,
        timeMs: !isPulseByPulse
          ? NaN
          : Number.isFinite(streamIndex * sampleMs)
            ? streamIndex * sampleMs
            : segment.timeMs,
        azimuthDeg: angleOf('clutterfit:azimuth_deg', capture),
        elevationDeg: angleOf('clutterfit:elevation_deg', capture),
        prtMs: ownPrtMs,
        gates,
        flags: (pulse === 0 && isGap ? GAP : 0) | horizontalFlag(options.alternating, log.length, false),
      });
    }
    last = segment;
  }
  if (cutAt !== undefined) log.addCut(cutAt);
  return { log, startMs: (entry) => timesMs[entry], notes };
}
