import type { ByteSource } from '../byte-source.js';
import type { RecordWindow } from '../simd/host.js';
import type { PulseLog } from './log.js';

/** A file that is a plain run of records, most of them pulses. */
export interface PulseStream {
  readonly source: ByteSource;
  readonly window: RecordWindow;
  /** Where the first record starts. */
  readonly start: number;
  /** By how many bytes the length of a pulse's record may vary from one to the next. */
  readonly slackBytes: number;
  /** Where records vary in length, the length of one that is no pulse and must not be skimmed over. */
  readonly otherRecordBytes?: number;
  /** Logs the pulse or the damage at an offset, or takes in the metadata there. Returns where the next record starts. */
  step(log: PulseLog, offset: number): number;
  /** Where a whole, sound pulse starts: at this offset or, if records vary in length, within half a stride of it. */
  pulseNear(offset: number, strideBytes: number): number | undefined;
  /** All that has been learned of the file beyond its log, as text that changes when more is learned. */
  findings(): string;
}

/** Puts the first `gates` gates of a logged pulse into `target`, from index `at`. */
export type Decode = (log: PulseLog, entry: number, gates: number, target: Float32Array, at: number) => void;

/** With records longer than this, it is cheaper to fetch each header on its own than to read the samples between. */
const LONG_RECORD_BYTES = 8192;

/**
 * Takes the next record of a walk that is to end when the log has `last` entries, and reads ahead no further than that.
 * Returns where the record after it starts.
 */
export function stepOn(
  stream: PulseStream,
  log: PulseLog,
  offset: number,
  last: number,
  wantsSamples: boolean,
): number {
  const entry = log.length;
  const next = stream.step(log, offset);
  const bytes = next - offset;
  if (log.length > entry)
    stream.window.readAheadTo =
      wantsSamples || bytes < LONG_RECORD_BYTES ? offset + (last - entry) * (bytes + stream.slackBytes) : 0;
  return next;
}

/** Reads every header from an offset on, until the log has grown by so many pulses. Returns where the next record starts. */
export function walk(stream: PulseStream, log: PulseLog, from: number, pulses = Infinity): number {
  const last = log.length + pulses;
  let offset = from;
  stream.window.readAheadTo = 0;
  while (offset < stream.source.size && log.length < last) offset = stepOn(stream, log, offset, last, false);
  stream.window.readAheadTo = 0;
  return offset;
}
