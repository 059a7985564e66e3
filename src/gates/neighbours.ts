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

interface Usual {
  median: number;
  spread: number;
}

/** What the gates of a recording are usually like. */
export interface Neighbours {
  /** The median of `reachesOf` at each level that enough gates show. */
  reaches: number[];
  /** Of the gates' `farthest` and `unevenness`. */
  farthest: Usual;
  unevenness: Usual;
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

/** The most by which a gate's reaches exceed the usual ones, and how far that is above the least. */
function excessOver(
  usual: readonly number[],
  reaches: readonly number[],
): { farthest: number; unevenness: number } {
  let farthest = -Infinity;
  let least = Infinity;
  for (let level = 0; level < Math.min(usual.length, reaches.length); level++) {
    farthest = Math.max(farthest, reaches[level] - usual[level]);
    least = Math.min(least, reaches[level] - usual[level]);
  }
  return { farthest, unevenness: farthest - least };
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
  const excesses = all.map((own) => excessOver(reaches, own));
  const usual = (key: 'farthest' | 'unevenness'): Usual => {
    const values = Float64Array.from(excesses, (each) => each[key]);
    const middle = median(values);
    return { median: middle, spread: robustSpread(values, middle) };
  };
  return {
    reaches,
    farthest: usual('farthest'),
    unevenness: usual('unevenness'),
    usualAsymmetrySigma: median(gates.map((gate) => gate.farAsymmetrySigma)),
  };
}

/**
 * Whether a spectrum reaches further than its neighbours' and is not just a wider copy of them, and in one of those
 * respects lies so many of their spreads from what is usual.
 */
export function hasOwnPedestal(look: FirstLook, neighbours: Neighbours, sigmas: number): boolean {
  const { farthest, unevenness } = excessOver(neighbours.reaches, reachesOf(look));
  const standsOut = (value: number, usual: Usual): boolean => value > usual.median + sigmas * usual.spread;
  return (
    farthest > neighbours.farthest.median + Math.log(GATE.leastReachRatio) &&
    unevenness > Math.log(GATE.otherShapeRatio) &&
    (standsOut(farthest, neighbours.farthest) || standsOut(unevenness, neighbours.unevenness))
  );
}
