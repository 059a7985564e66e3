import { DB_PER_LN, toDb } from '../decibels.js';
import { VARIANCE_INFLATION, type FoldedSpectrum } from '../fitting/folded.js';
import { memo } from '../memo.js';
import type { Colour } from '../spectrum/background/colour.js';
import { GATE } from './thresholds.js';
import type { BandedSpectrum, Bands } from '../spectrum/bands.js';

// How far one spectrum departs from symmetry, and from a fitted model.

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

/** How lopsided the spectrum is from some bin outward, in standard deviations. The background's own part is left out. */
export function asymmetrySigma(
  { bands, averages, values }: BandedSpectrum,
  colour: Colour | undefined,
  fromBin: number,
): number {
  const { count, edges } = bands;
  const { deviations } = workspace(count);
  for (let band = 0; band < count; band++) {
    const difference = values[band] - values[count + band];
    const allowed = colour ? colour.ceiling[difference > 0 ? band : count + band] : 0;
    const excess = Math.sign(difference) * Math.max(0, Math.abs(difference) - allowed);
    // The log of the ratio for small differences, but bounded, so that one faded bin cannot condemn a gate.
    deviations[band] =
      excess && edges[band] >= fromBin ? (2 * excess) / (values[band] + values[count + band]) : 0;
  }
  return largestRun(bands, deviations, 2 / averages, GATE.asymmetryAllowanceDb / DB_PER_LN);
}

/** How far the folded spectrum departs from a fitted one, in standard deviations. */
export function misfitSigma({ bands, averages, power }: FoldedSpectrum, expected: ArrayLike<number>): number {
  const { deviations } = workspace(bands.count);
  // The cube root makes a mean of exponential values nearly normal (Wilson and Hilferty, 1931).
  for (let band = 0; band < bands.count; band++)
    deviations[band] =
      3 * (Math.cbrt(power[band] / expected[band]) - 1) + 1 / (6 * averages * bands.independent[band]);
  return largestRun(bands, deviations, 0.5 / averages, GATE.misfitAllowanceDb / DB_PER_LN);
}

/** The most prominent bin over a fitted spectrum, whose unit is `unit` in the periodogram's. */
export function lineDb(
  { bands, values }: BandedSpectrum,
  colour: Colour | undefined,
  expected: ArrayLike<number>,
  unit: number,
): number {
  const { count } = bands;
  let highest = 0;
  for (let band = 0; band < count; band++) {
    const inner = Math.max(band - 1, 0);
    const outer = Math.min(band + 1, count - 1);
    // A band's highest bin lies at its inner edge, so the band before sets the level to expect. Where the bands on both
    // sides stand over the fit, the excess is broad and no line.
    const beside = Math.min(
      Math.max(values[inner], values[count + inner]),
      Math.max(values[outer], values[count + outer]),
    );
    const background = colour ? Math.max(colour.ceiling[band], colour.ceiling[count + band]) : 0;
    highest = Math.max(
      highest,
      values[2 * count + band] / Math.max(unit * expected[inner] + background, beside),
    );
  }
  return toDb(highest);
}
