import { DB_PER_LN, toDb } from '../decibels.js';
import { folded, MAX_BANDS, type BandedSpectrum, type Bands } from '../spectrum/bands.js';
import { HANN_VARIANCE_INFLATION } from '../spectrum/window.js';

// No real spectrum follows a model exactly. Without an allowance, a long enough dwell would reject every gate.
const MISFIT_ALLOWANCE_DB = 0.5;
const ASYMMETRY_ALLOWANCE_DB = 0.2;

/** Running sums of width × deviation. */
const sums = new Float64Array(MAX_BANDS + 1);

/**
 * The largest departure from zero, in standard deviations, of the mean deviation over any run of 1, 2, 4, …
 * bands. Short runs find a moving target and long ones find rain. `variance` is that of one bin's deviation.
 */
function scan({ count, edges }: Bands, variance: number, allowanceDb: number): number {
  const allowance = (allowanceDb / DB_PER_LN) ** 2;
  let worst = 0;
  for (let run = 1; run < count; run *= 2) {
    for (let first = 0; first < count; first += (run + 1) >> 1) {
      const end = Math.min(first + run, count);
      const bins = edges[end] - edges[first];
      const sum = sums[end] - sums[first];
      const square = (sum * sum) / (bins * (variance * HANN_VARIANCE_INFLATION + allowance * bins));
      if (square > worst) worst = square;
    }
  }
  return Math.sqrt(worst);
}

/** How lopsided a spectrum is, in standard deviations. It needs no model. */
export function asymmetrySigma({ values, bands, averages }: BandedSpectrum): number {
  for (let band = 0; band < bands.count; band++) {
    const above = values[band];
    const below = values[bands.count + band];
    // The log of the ratio for small differences, but bounded, so that one faded bin cannot condemn a gate.
    sums[band + 1] = sums[band] + bands.widths[band] * ((2 * (above - below)) / (above + below) || 0);
  }
  return scan(bands, 2 / averages, ASYMMETRY_ALLOWANCE_DB);
}

/** How far the folded spectrum departs from its expected values, in standard deviations. */
export function misfitSigma(spectrum: BandedSpectrum, expected: Float64Array): number {
  const { bands, averages } = spectrum;
  for (let band = 0; band < bands.count; band++) {
    // The cube root makes a mean of exponential values nearly normal (Wilson and Hilferty, 1931).
    const centre = 1 - 1 / (18 * averages * bands.independent[band]);
    const deviation = 3 * (Math.cbrt(folded(spectrum, band) / expected[band]) - centre);
    sums[band + 1] = sums[band] + bands.widths[band] * deviation;
  }
  return scan(bands, 0.5 / averages, MISFIT_ALLOWANCE_DB);
}

/** Height of the most prominent bin above the model, dB. */
export function lineDb({ values, bands }: BandedSpectrum, expected: Float64Array): number {
  let highest = 0;
  // A band's highest bin lies at its inner edge, so the band before sets the level to expect.
  for (let band = 0; band < bands.count; band++) {
    highest = Math.max(highest, values[2 * bands.count + band] / expected[Math.max(band - 1, 0)]);
  }
  return toDb(highest);
}
