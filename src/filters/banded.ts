import { UsageError } from '../errors.js';
import { memo } from '../memo.js';
import { likelihoodBands, type Bands } from '../spectrum/bands.js';
import { HANN_VARIANCE_BINS2 } from '../spectrum/window.js';
import { filterBank, type Filter, type FilterBank } from './bank.js';

/** A periodogram resolves a filter's notch only if it has this many points for each of the filter's pulses. */
export const LEAST_POINTS_PER_PULSE = 4;

/** Turns a banded Hann periodogram into the power that each filter leaves. */
export interface BandTable {
  filters: readonly Filter[];
  bands: Bands;
  /** The share of a steady line that each filter leaves. */
  dcShares: Float64Array;
  /** For each filter, a weight for the folded level of each band. */
  weights: Float64Array[];
}

/**
 * The window, and the mean over a band, each move power outward, to where a filter passes more. Smoothing the spectrum
 * gives the same sum as smoothing the response would, so the weights are the response with that smoothing undone.
 * Smoothing by a variance V adds V/2 times the second derivative, which over a band is a difference of slopes.
 */
function makeTable(bank: FilterBank, bands: Bands): BandTable {
  const { points, count, edges, widths } = bands;
  const at = (bin: number): Float64Array => bank.at(bin / points);
  const [dcShares, atBinOne] = [at(0), at(1)];
  const slopes = Array.from(edges, (edge) => {
    const before = at(edge - 1);
    return at(edge).map((share, filter) => share - before[filter]);
  });
  // Averaging the spectrum and summing the response each smooth by a band's variance, here taken at its edges.
  const variances = Array.from(edges, (_, i) => (i && i < count ? (widths[i - 1] * widths[i] - 1) / 12 : 0));
  const sums = Array.from(widths, (width, band) => {
    // A wide band is sampled at a few places in each of the filter's own bins.
    const places = Math.min(width, 3 + Math.ceil((2 * bank.pulses * width) / points));
    const sum = new Float64Array(bank.filters.length);
    for (let i = 0; i < places; i++) {
      const shares = at(edges[band] - 0.5 + ((i + 0.5) * width) / places);
      for (let filter = 0; filter < sum.length; filter++) sum[filter] += (shares[filter] * width) / places;
    }
    return sum;
  });
  const weights = bank.filters.map((_, filter) =>
    widths.map((_, band) => {
      const [inner, outer, sum] = [slopes[band][filter], slopes[band + 1][filter], sums[band][filter]];
      const byWindow = ((HANN_VARIANCE_BINS2 / 2) * (outer - inner)) / sum;
      const byBand = (variances[band + 1] * outer - variances[band] * inner) / sum;
      // The square is the next term for a response that rises exponentially. Dividing keeps every weight positive.
      return sum && (2 * sum) / (1 + byWindow) / (1 + byBand + 0.4 * byBand ** 2);
    }),
  );
  // The DC line hides the AC part in bins −1 to 1, so the first band stands in for it.
  weights.forEach((own, filter) => {
    own[0] += Math.max(
      0,
      2 * (atBinOne[filter] - dcShares[filter]) - HANN_VARIANCE_BINS2 * slopes[0][filter],
    );
  });
  return { filters: bank.filters, bands, dcShares, weights };
}

const tables = memo((pulses: number) =>
  memo((points: number) => makeTable(filterBank(pulses), likelihoodBands(points))),
);

/** The table for filters on some pulses, and periodograms of some points in the likelihood's bands. It is made once. */
export function bandTable(pulses: number, points: number): BandTable {
  if (points < LEAST_POINTS_PER_PULSE * filterBank(pulses).pulses)
    throw new UsageError(
      `Spectra of ${points} points are too coarse to score a filter on ${pulses} pulses. Use at most ${Math.floor(points / LEAST_POINTS_PER_PULSE)} pulses.`,
    );
  return tables(pulses)(points);
}

/**
 * The share of a gate's power that each filter leaves. `centre` is the sum of bins −1, 0 and 1, and `levels` holds the
 * mean of +v and −v in each band, in the same unit. Levels may be negative where a background has been subtracted.
 * It reads up to 1 dB high where the AC part falls by 10 dB in each bin, and under 0.3 dB where by 6.
 */
export function sharesLeft(
  { bands, dcShares, weights }: BandTable,
  centre: number,
  levels: ArrayLike<number>,
): Float64Array {
  const { count, widths } = bands;
  let total = centre;
  for (let band = 0; band < count; band++) total += 2 * widths[band] * levels[band];
  const shares = new Float64Array(weights.length);
  for (let filter = 0; filter < shares.length; filter++) {
    const own = weights[filter];
    let left = dcShares[filter] * centre;
    for (let band = 0; band < count; band++) left += own[band] * levels[band];
    shares[filter] = left / total;
  }
  return shares;
}
