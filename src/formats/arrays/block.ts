import type { Region } from './region.js';

/** Some pulses of one beam, as a part of an array. */
export interface Block {
  /** The first element's index on each axis. */
  start: number[];
  pulseAxis: number;
  /** −1 when the array has no gate axis. */
  gateAxis: number;
  pulses: number;
  gates: number;
}

/** A block, bound for [pulse][gate][I, Q]. */
export function regionOf(
  { start, pulseAxis, gateAxis, pulses, gates }: Block,
  target: Float32Array,
  part: number,
): Region {
  return {
    start,
    count: start.map((_, axis) => (axis === pulseAxis ? pulses : axis === gateAxis ? gates : 1)),
    strides: start.map((_, axis) => (axis === pulseAxis ? 2 * gates : 2)),
    target: target.subarray(part),
  };
}
