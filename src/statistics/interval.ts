import { quantiles } from './descriptive.js';

/** A 95% interval. An end that the data do not bound is infinite. */
export type Interval = [low: number, high: number];

const UNLIMITED: Readonly<Interval> = [-Infinity, Infinity];

/** The middle 95% of some draws, kept within the `limits` of the quantity that they are draws of. */
export function percentileInterval(draws: ArrayLike<number>, limits = UNLIMITED): Interval {
  const ends = quantiles(draws, [0.025, 0.975]);
  return ends.map((end) => Math.min(Math.max(end, limits[0]), limits[1])) as Interval;
}
