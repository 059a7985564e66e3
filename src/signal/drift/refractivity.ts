import { changeSpectra } from './gain-and-phase-spectra.js';
import { bandPower, powerLess, surprise, weightedSum, type SharedBand } from './shared-power.js';
import type { Sharing } from './slow-and-white-parts.js';
import { SIGNAL } from '../thresholds.js';

// The air's refractivity turns an echo's phase in proportion to its range. In each band, this fits the references'
// changes of phase with a line in range, by weighted least squares, and keeps the slope.

function slopeInBand(spectra: readonly number[][], bins: number[], gates: readonly number[]): SharedBand {
  let precisions = spectra.map((own) => 1 / bandPower(own, bins));
  for (let round = 0; ; round++) {
    const total = precisions.reduce((x, y) => x + y);
    const centre = precisions.reduce((sum, own, i) => sum + own * gates[i], 0) / total;
    const spread = precisions.reduce((sum, own, i) => sum + own * (gates[i] - centre) ** 2, 0);
    const weights = precisions.map((own, i) => (own * (gates[i] - centre)) / spread);
    const slope = weightedSum(spectra, weights, bins, 0, gates.length);
    if (round === SIGNAL.slopeRefinements) {
      const error = 1 / spread;
      const power = slope.reduce((sum, value) => sum + value * value, 0) / bins.length;
      // A power scatters twice as much as the product of two independent estimates.
      return { bins, whiteGain: 0, shared: power - error, chanceLevel: 2 * error, weights, error };
    }
    const level = weightedSum(
      spectra,
      precisions.map((own) => own / total),
      bins,
      0,
      gates.length,
    );
    // A gate's own power is its distance from the line that the others give.
    precisions = precisions.map((own, i) => {
      const gap = gates[i] - centre;
      const leverage = own / total + weights[i] * gap;
      const line = level.map((value, at) => value + gap * slope[at]);
      return (1 - leverage) ** 2 / powerLess(spectra[i], bins, 1, line, 1);
    });
  }
}

/** The phase that each further gate adds. None of it is the oscillator's white noise. */
export function sharingByRange(
  series: readonly Float32Array[],
  gates: readonly number[],
  bands: readonly number[][],
): Sharing {
  const spectra = series.map((iq) => changeSpectra(iq, true).phase);
  const slopes = bands.map((bins) => slopeInBand(spectra, bins, gates));
  const isCertain = surprise(slopes, 0) > SIGNAL.certainSurprise;
  return {
    channel: 'phase',
    points: series[0].length / 2,
    bands: slopes,
    whitePower: 0,
    whiteError: 0,
    isCertain,
  };
}
