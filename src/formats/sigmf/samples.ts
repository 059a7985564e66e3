import { bytesOf, type ByteSource } from '../byte-source.js';
import type { ReadPulses } from '../pulses/group.js';
import type { PulseLog } from '../pulses/log.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';

/** How samples are stored. The channels are interleaved, sample by sample. */
export interface Storage {
  type: ScalarType;
  littleEndian: boolean;
  channels: number;
  /** The stored number that stands for zero. */
  zero: number;
}

const STRETCH_BYTES = 1 << 18;

export function pulseReader(
  source: ByteSource,
  log: PulseLog,
  storage: Storage,
  channel: number,
): ReadPulses {
  const { type, littleEndian, channels, zero } = storage;
  const readStretch = (offset: number, target: Float32Array): void => {
    if (type === 'f32' && littleEndian && channels === 1) return source.readInto(offset, bytesOf(target));
    const values = scalarsOf(
      source.read(offset, target.length * channels * scalarBytes(type)),
      type,
      littleEndian,
    );
    for (let to = 0, from = 2 * channel; to < target.length; to += 2, from += 2 * channels) {
      target[to] = values[from] - zero;
      target[to + 1] = values[from + 1] - zero;
    }
  };
  return (first, step, pulses, gates, target) => {
    const pulseBytes = 2 * gates * channels * scalarBytes(type);
    const offsetOf = (row: number): number => log.offset[first + row * step];
    // Pulses that lie one after the other are read together.
    for (let start = 0, end = 1; start < pulses; start = end++) {
      while (
        end < pulses &&
        offsetOf(end) - offsetOf(end - 1) === pulseBytes &&
        (end - start) * pulseBytes < STRETCH_BYTES
      )
        end++;
      readStretch(offsetOf(start), target.subarray(2 * gates * start, 2 * gates * end));
    }
  };
}
