import { toDb } from '../decibels.js';
import { median, quantile } from '../statistics/descriptive.js';
import { rowsWith, valuesAt, type GateTable } from './table.js';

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

/** One beam's gates, by column. `white` is 1 or 0. */
export interface GateLevels {
  white: Uint8Array;
  power: Float64Array;
  floor: Float64Array;
}

/** Floors within this factor (1 dB) are one level, given the scatter of a single gate's floor. */
const SAME_LEVEL = 1.26;
/** Phase noise follows the echo, so a floor that stays put while echoes differ by this much is the receiver's. */
const ECHO_SPREAD_DB = 10;
const MIN_SUPPORT = 3;

/** Appends a beam's gates that are neither blank nor infinite, from `to` on. Returns where they end. */
function appendLive({ white, power, floor }: GateLevels, live: GateLevels, to: number): number {
  for (let gate = 0; gate < white.length; gate++) {
    if (!(floor[gate] > 0 && power[gate] < Infinity)) continue;
    live.white[to] = white[gate];
    live.power[to] = power[gate];
    live.floor[to++] = floor[gate];
  }
  return to;
}

function liveGates(beams: readonly GateLevels[]): GateLevels {
  const most = beams.reduce((sum, beam) => sum + beam.white.length, 0);
  const live = { white: new Uint8Array(most), power: new Float64Array(most), floor: new Float64Array(most) };
  const end = beams.reduce((to, beam) => appendLive(beam, live, to), 0);
  return {
    white: live.white.subarray(0, end),
    power: live.power.subarray(0, end),
    floor: live.floor.subarray(0, end),
  };
}

function whitePowers({ white, power }: GateLevels): Float64Array {
  const powers = new Float64Array(white.length);
  let found = 0;
  for (let gate = 0; gate < white.length; gate++) if (white[gate]) powers[found++] = power[gate];
  return powers.subarray(0, found);
}

function countBelow(values: Float64Array, limit: number): number {
  let below = 0;
  for (let i = 0; i < values.length; i++) below += values[i] < limit ? 1 : 0;
  return below;
}

/** Measures a recording's receiver noise from its own gates, since few files record it in the samples' units. */
export function measureNoise(beams: readonly GateLevels[]): ReceiverNoise {
  const live = liveGates(beams);
  const empty = whitePowers(live);
  const emptyPower = median(empty);
  // White gates that stand above most floors hold interference, not the receiver's own noise.
  if (empty.length > countBelow(live.floor, emptyPower / SAME_LEVEL ** 2))
    return { power: emptyPower, source: 'empty_gates' };

  const low = quantile(live.floor, 0.02);
  const isLevel = (floor: number): boolean => floor > low / SAME_LEVEL && floor < low * SAME_LEVEL;
  const powers = live.power.filter((_, gate) => isLevel(live.floor[gate]));
  const spreadDb = toDb(quantile(powers, 0.9) / quantile(powers, 0.1));
  const piledUp = powers.length >= Math.max(MIN_SUPPORT, 0.08 * live.floor.length);
  if (piledUp && spreadDb > ECHO_SPREAD_DB)
    return { power: median(live.floor.filter(isLevel)), source: 'floors' };
  return { power: low, source: 'unknown' };
}

const MIN_CERTAIN_GATES = 10;

/**
 * If the receiver noise is unknown, it may or may not set the floor of the gates near the lowest floor. They are marked
 * as limited by it if their median c is over 1 dB lower than that of the gates with higher floors.
 */
export function markDoubtfulFloors(table: GateTable, bound: ReceiverNoise, minFloorDb: number): void {
  const limitDb = toDb(bound.power) + minFloorDb;
  const rows = rowsWith(table, 'ok');
  const doubtful = rows.filter((row) => table.floorDb[row] < limitDb);
  const certain = rows.filter((row) => table.floorDb[row] >= limitDb);
  if (certain.length < MIN_CERTAIN_GATES) return;
  const shortfallDb = median(valuesAt(table.c, certain)) - median(valuesAt(table.c, doubtful));
  if (shortfallDb > 1) for (const row of doubtful) table.floorIsNoise[row] = 1;
}
