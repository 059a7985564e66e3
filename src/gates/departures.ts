import { DB_PER_LN, toDb } from '../decibels.js';
import { VARIANCE_INFLATION, type FoldedSpectrum } from '../fitting/folded.js';
import { memo } from '../memo.js';
import type { BandedSpectrum, Bands } from '../spectrum/bands.js';

// How far one spectrum departs from symmetry, from falling steadily, and from a fitted model.

// No real spectrum is exact. Without an allowance, a long enough dwell would reject every gate.
const MISFIT_ALLOWANCE_LN = 0.5 / DB_PER_LN;
const ASYMMETRY_ALLOWANCE_LN = 0.2 / DB_PER_LN;
/** The logarithm of a mean of fewer bins than this is too far from normal to test. */
const MIN_BUMP_BINS = 8;

/** Room for a deviation in each band, and for the running sums of those and of the bins. */
const workspace = memo((count: number) => ({
  deviations: new Float64Array(count),
  sums: new Float64Array(count + 1),
  bins: new Float64Array(count + 1),
}));

/**
 * The largest departure from zero, in standard deviations, of the mean deviation over any run of 1, 2, 4, … bands.
 * Short runs find a moving target and long ones find rain. `variance` is that of one bin's deviation.
 */
function largestRun(
  { count, weights }: Bands,
  deviations: Float64Array,
  variance: number,
  allowance: number,
): number {
  const { sums, bins } = workspace(count);
  for (let band = 0; band < count; band++) {
    sums[band + 1] = sums[band] + weights[band] * deviations[band];
    bins[band + 1] = bins[band] + weights[band];
  }
  let worst = 0;
  for (let run = 1; run < count; run *= 2) {
    for (let first = 0; first < count; first += (run + 1) >> 1) {
      const end = Math.min(first + run, count);
      const sum = sums[end] - sums[first];
      const n = bins[end] - bins[first];
      const spread = n * (variance * VARIANCE_INFLATION + allowance * allowance * n);
      if (sum * sum > worst * spread) worst = (sum * sum) / spread;
    }
  }
  return Math.sqrt(worst);
}

/** How lopsided the spectrum is, in standard deviations. It needs no model. */
export function asymmetrySigma({ bands, averages, values }: BandedSpectrum): number {
  const { deviations } = workspace(bands.count);
  for (let band = 0; band < bands.count; band++) {
    const sum = values[band] + values[bands.count + band];
    // The log of the ratio for small differences, but bounded, so that one faded bin cannot condemn a gate.
    deviations[band] = sum > 0 ? (2 * (values[band] - values[bands.count + band])) / sum : 0;
  }
  return largestRun(bands, deviations, 2 / averages, ASYMMETRY_ALLOWANCE_LN);
}

/** How far the folded spectrum departs from a fitted one, in standard deviations. */
export function misfitSigma({ bands, averages, power }: FoldedSpectrum, expected: ArrayLike<number>): number {
  const { deviations } = workspace(bands.count);
  // The cube root makes a mean of exponential values nearly normal (Wilson and Hilferty, 1931).
  for (let band = 0; band < bands.count; band++)
    deviations[band] =
      3 * (Math.cbrt(power[band] / expected[band]) - 1) + 1 / (6 * averages * bands.independent[band]);
  return largestRun(bands, deviations, 0.5 / averages, MISFIT_ALLOWANCE_LN);
}

/** The largest rise of the folded spectrum over its lowest level nearer zero, in standard deviations. It needs no model. */
export function bumpSigma({ bands, averages, power }: FoldedSpectrum): number {
  let worst = 0;
  let lowest = Infinity;
  let lowestVariance = 0;
  let sum = 0;
  let bins = 0;
  for (let band = 0; band < bands.count; band++) {
    sum += bands.weights[band] * power[band];
    bins += bands.weights[band];
    if (bins < MIN_BUMP_BINS) continue;
    const level = sum / bins;
    const variance = VARIANCE_INFLATION / (2 * averages * bins) + MISFIT_ALLOWANCE_LN ** 2;
    if (level < lowest) {
      lowest = level;
      lowestVariance = variance;
    } else
      worst = Math.max(
        worst,
        (2 * (level - lowest)) / (level + lowest) / Math.sqrt(variance + lowestVariance),
      );
    sum = bins = 0;
  }
  return worst;
}

/** The most prominent bin over a fitted spectrum, whose unit is `unit` in the periodogram's. */
export function lineDb({ bands, values }: BandedSpectrum, expected: ArrayLike<number>, unit: number): number {
  let highest = 0;
  // A band's highest bin lies at its inner edge, so the band before sets the level to expect.
  for (let band = 0; band < bands.count; band++)
    highest = Math.max(highest, values[2 * bands.count + band] / expected[Math.max(band - 1, 0)]);
  return toDb(highest / unit);
}
