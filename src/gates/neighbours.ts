import { blank } from '../arrays.js';
import { fromDb } from '../decibels.js';
import { median, robustSpread } from '../statistics/descriptive.js';
import { BACKGROUND } from '../spectrum/background/thresholds.js';
import type { FirstLook } from './first-look.js';
import { GATE } from './thresholds.js';

// No real spectrum follows a formula, so a gate is compared with the other gates of its recording. A pedestal that they
// all have is the clutter's or the transmitter's. One that a gate has alone is another echo, such as a shower.

/** The levels at which a skirt is measured, under the bins beside the DC line. */
const LEVELS = [10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60].map((db) => fromDb(-db));

/** What the gates of a recording are usually like. */
export interface Neighbours {
  /** The median of `reachesOf` at each level that enough gates show. */
  reaches: number[];
  /** The median of the gates' farthest reach beyond those, and its spread. */
  usualExcess: number;
  excessSpread: number;
  usualAsymmetrySigma: number;
}

/** The logarithm of the highest speed at which a spectrum exceeds each level, for the levels that are clear of its floor. */
export function reachesOf({ own, near, underNear, folded }: FirstLook): number[] {
  const lowest = 1 + GATE.meetingLevel + fromDb(BACKGROUND.ceilingDb) * (underNear - 1);
  let levels = 0;
  while (levels < LEVELS.length && near * LEVELS[levels] > lowest) levels++;
  const reaches = blank(levels);
  for (let level = levels - 1, band = own.length - 1; level >= 0; level--) {
    while (band > 0 && !(own[band] > near * LEVELS[level])) band--;
    reaches[level] = Math.log(folded.bands.edges[band + 1] * folded.binMps);
  }
  return reaches;
}

/** The most and the least by which a gate's reaches exceed the usual ones. */
function excessOver(usual: readonly number[], reaches: readonly number[]): { most: number; least: number } {
  let most = -Infinity;
  let least = Infinity;
  for (let level = 0; level < Math.min(usual.length, reaches.length); level++) {
    most = Math.max(most, reaches[level] - usual[level]);
    least = Math.min(least, reaches[level] - usual[level]);
  }
  return { most, least };
}

/** Undefined if the gates, which all have a skirt, are too few to say what is usual. */
export function neighboursOf(
  gates: readonly { look: FirstLook; farAsymmetrySigma: number }[],
): Neighbours | undefined {
  const all = gates.map(({ look }) => reachesOf(look)).filter((reaches) => reaches.length);
  if (all.length < GATE.leastNeighbours) return undefined;
  const reaches = LEVELS.map((_, level) => all.flatMap((own) => own[level] ?? []))
    .filter((shown) => shown.length >= GATE.leastNeighbours)
    .map(median);
  const excesses = Float64Array.from(all, (own) => excessOver(reaches, own).most);
  const usualExcess = median(excesses);
  return {
    reaches,
    usualExcess,
    excessSpread: robustSpread(excesses, usualExcess),
    usualAsymmetrySigma: median(gates.map((gate) => gate.farAsymmetrySigma)),
  };
}

/** Whether a spectrum reaches further than its neighbours' by so many of their spreads, and is not just a wider copy. */
export function hasOwnPedestal(look: FirstLook, neighbours: Neighbours, sigmas: number): boolean {
  const { most, least } = excessOver(neighbours.reaches, reachesOf(look));
  const limit = Math.max(sigmas * neighbours.excessSpread, Math.log(GATE.leastReachRatio));
  return most > neighbours.usualExcess + limit && most - least > Math.log(GATE.otherShapeRatio);
}
