import { toDb } from '../decibels.js';
import { median, quantile } from '../statistics/order.js';

export const NOISE_SOURCES = {
  given: 'given by the user',
  empty_gates: 'the median power of the gates with no echo',
  floors: 'the floor that weak and strong echoes share',
  unknown: 'not measurable from these gates',
} as const;
export type NoiseSource = keyof typeof NOISE_SOURCES;

export interface ReceiverNoise {
  /** Linear. When the source is `unknown`, this is only an upper bound: the lowest floor. */
  power: number;
  source: NoiseSource;
}

export interface GateLevels {
  white: boolean;
  power: number;
  floor: number;
}

/** A gate has an echo unless it is white, all zeros or not finite. */
export function hasEcho({ white, power }: Pick<GateLevels, 'white' | 'power'>): boolean {
  return !white && power > 0 && power < Infinity;
}

/** Floors within this factor (1 dB) are one level, given the scatter of a single gate's floor. */
const SAME_LEVEL = 1.26;
/** Phase noise follows the echo, so a floor that stays put while echoes differ by this much is the receiver's. */
const ECHO_SPREAD_DB = 10;
const MIN_SUPPORT = 3;

function isLive(gate: GateLevels): boolean {
  return gate.floor > 0 && gate.power < Infinity;
}

/** Measures a recording's receiver noise from its own gates, since few files record it in the samples' units. */
export function measureNoise(gates: readonly GateLevels[]): ReceiverNoise {
  const live = gates.filter(isLive);
  const empty = live.filter((gate) => gate.white).map((gate) => gate.power);
  const emptyPower = median(empty);
  // White gates that stand above most floors hold interference, not the receiver's own noise.
  const limit = emptyPower / SAME_LEVEL ** 2;
  if (empty.length > live.filter((gate) => gate.floor < limit).length)
    return { power: emptyPower, source: 'empty_gates' };

  const floors = live.map((gate) => gate.floor);
  const low = quantile(floors, 0.02);
  const level = live.filter((gate) => gate.floor > low / SAME_LEVEL && gate.floor < low * SAME_LEVEL);
  const powers = level.map((gate) => gate.power);
  const spreadDb = toDb(quantile(powers, 0.9) / quantile(powers, 0.1));
  const piledUp = level.length >= Math.max(MIN_SUPPORT, 0.08 * live.length);
  if (piledUp && spreadDb > ECHO_SPREAD_DB)
    return { power: median(level.map((gate) => gate.floor)), source: 'floors' };
  return { power: low, source: 'unknown' };
}
