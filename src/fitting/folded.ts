import { fromDb, toDb } from '../decibels.js';
import type { Outline } from '../model/shapes/shape.js';
import { FIRST_AC_BIN, type Bands } from '../spectrum/bands.js';
import { FITTING } from './thresholds.js';

/** One gate's periodogram as the fits see it: +v and −v averaged, in bands. */
export interface FoldedSpectrum {
  bands: Bands;
  /** Independent periodograms that it is the mean of. */
  averages: number;
  binMps: number;
  /** Linear, over a first estimate of the floor, so that the floor is near 1 whatever the samples' units. */
  power: readonly number[];
  /** What is known to lie under the clutter besides a level floor, in the same units. Absent if there is nothing. */
  background?: readonly number[];
}

/** Powers of neighbouring Hann bins correlate by 4/9 and 1/36, which raises the variance of a long sum this much. */
export const VARIANCE_INFLATION = 1 + 8 / 9 + 1 / 18;

/** The variance of ln(power) that one pair of bins at ±v contributes to a long sum. */
export function dispersionOf({ averages }: FoldedSpectrum): number {
  return VARIANCE_INFLATION / (2 * averages);
}

/** The mean of the first four bands, which are the four bins on each side of the DC line. */
export function nearLevel(power: ArrayLike<number>): number {
  return (power[0] + power[1] + power[2] + power[3]) / 4;
}

/** The bin at which the spectrum has fallen to a level. Counting the bins above it is hardly moved by single fades. */
export function crossingBin({ bands, power, background }: FoldedSpectrum, level: number): number {
  let bins = FIRST_AC_BIN;
  for (let band = 0, below = 0; band < bands.count && below < 4; band++) {
    const isAbove = power[band] > level + (background ? FITTING.clearOfBackground * background[band] : 0);
    if (isAbove) bins += bands.widths[band];
    below = isAbove ? 0 : below + 1;
  }
  return bins;
}

/** How far the background lifts the floor where the clutter comes down to it, in dB. It hides what lies under that. */
export function liftDb(spectrum: FoldedSpectrum): number {
  const { bands, background } = spectrum;
  if (!background) return 0;
  const bin = crossingBin(spectrum, FITTING.clearOfBackground);
  let band = 0;
  while (band < bands.count - 1 && bands.edges[band + 1] <= bin) band++;
  return toDb(1 + background[band]);
}

/** A falling spectrum's mean over bins 2 to 5 is its level at about this bin. */
const NEAR_BIN = 3;

export function outlineOf(spectrum: FoldedSpectrum): Outline {
  return {
    heightDb: Math.max(toDb(nearLevel(spectrum.power)), 10),
    nearMps: NEAR_BIN * spectrum.binMps,
    speedAt: (heightDb) =>
      Math.max(crossingBin(spectrum, 1 + fromDb(heightDb)), NEAR_BIN + 1) * spectrum.binMps,
  };
}
