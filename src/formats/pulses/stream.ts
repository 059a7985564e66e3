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
  /** Logs the pulse or the damage at an offset, or takes in the metadata there. Returns where the next record starts. */
  step(log: PulseLog, offset: number): number;
  /** Where a whole, sound pulse starts: at this offset or, if records vary in length, within half a stride of it. */
  pulseNear(offset: number, strideBytes: number): number | undefined;
  /** All that has been learned of the file beyond its log, as text that changes when more is learned. */
  findings(): string;
}

/** Puts the first `gates` gates of a logged pulse into `target`, from index `at`. */
export type Decode = (log: PulseLog, entry: number, gates: number, target: Float32Array, at: number) => void;

export interface WalkOptions {
  /** The walk ends when the log has grown by so many pulses. */
  pulses?: number;
  /** Called with each new entry while its record is still at hand. */
  onPulse?: (entry: number) => void;
}

/** With records longer than this, it is cheaper to fetch each header on its own than to read the samples between. */
const LONG_RECORD_BYTES = 8192;

/** Reads every header from an offset on. Returns where the next record starts. */
export function walk(stream: PulseStream, log: PulseLog, from: number, options: WalkOptions = {}): number {
  const { pulses = Infinity, onPulse } = options;
  const { window } = stream;
  const last = log.length + pulses;
  let offset = from;
  window.readAheadTo = 0;
  while (offset < stream.source.size && log.length < last) {
    const entry = log.length;
    const next = stream.step(log, offset);
    if (log.length > entry) {
      const bytes = next - offset;
      window.readAheadTo = onPulse || bytes < LONG_RECORD_BYTES ? offset + (last - entry) * bytes : 0;
      onPulse?.(entry);
    }
    offset = next;
  }
  window.readAheadTo = 0;
  return offset;
}
