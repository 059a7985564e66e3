import FFT from 'fft.js';
import { fromDb } from '../decibels.js';
import { memo } from '../memo.js';
import { filterBank, type Responses } from './bank.js';
import { suppressionDb } from './suppression.js';
import { FILTER } from './thresholds.js';

/** What a filter does to weather with a Gaussian spectrum 2 m/s wide. */
export interface FilterCost {
  /** The power that such weather loses at zero velocity. */
  weatherLossDb: number;
  /** The mean speed above which it loses under 1 dB, moving either way. NaN if it loses more at the Nyquist velocity. */
  passbandMps: number;
}

/** Each filter's response at even steps around the circle of frequencies. */
function aroundCircle({ pulses, symmetric, at }: Responses): Float64Array[] {
  const points = Math.max(128, 2 ** Math.ceil(Math.log2(2 * pulses)));
  const steps: Float64Array[] = [];
  for (let k = 0; k < points; k++)
    steps.push(symmetric && k > points / 2 ? steps[points - k] : at(k / points));
  return Array.from(steps[0], (_, filter) => new Float64Array(points).map((_, k) => steps[k][filter]));
}

function costsOf(responses: Float64Array[], nyquistMps: number): FilterCost[] {
  const points = responses[0].length;
  const fft = new FFT(points);
  const [byLag, bySpeed] = [new Float64Array(2 * points), new Float64Array(2 * points)];
  const correlation = byLag.map((_, i) => {
    const lag = Math.min(i >> 1, points - (i >> 1));
    return Math.exp(-0.5 * ((Math.PI * FILTER.weatherWidthMps * lag) / nyquistMps) ** 2);
  });
  const enough = fromDb(-FILTER.passbandLossDb);
  return responses.map((response) => {
    // Convolving the response with the weather's spectrum is multiplying by its autocorrelation.
    fft.realTransform(byLag, response);
    fft.completeSpectrum(byLag);
    for (let i = 0; i < byLag.length; i++) byLag[i] *= correlation[i];
    fft.inverseTransform(bySpeed, byLag);
    const kept = (k: number): number => Math.min(bySpeed[2 * k], bySpeed[2 * ((points - k) % points)]);
    let k = points / 2;
    while (k >= 0 && kept(k) >= enough) k--;
    const edge = k === points / 2 ? NaN : k < 0 ? 0 : k + (enough - kept(k)) / (kept(k + 1) - kept(k));
    return {
      weatherLossDb: suppressionDb(Math.max(kept(0), 0)),
      passbandMps: (2 * nyquistMps * edge) / points,
    };
  });
}

export function filterCosts(responses: Responses, nyquistMps: number): FilterCost[] {
  return costsOf(aroundCircle(responses), nyquistMps);
}

/** For some pulses and then a Nyquist velocity, the cost of each filter of the bank. */
export const bankCosts = memo((pulses: number) => {
  const responses = aroundCircle(filterBank(pulses));
  return memo((nyquistMps: number): readonly FilterCost[] => costsOf(responses, nyquistMps));
});
