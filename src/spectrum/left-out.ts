import { folded, spectrumAt, type Bands, type SpectrumSet } from './bands.js';
import { HANN_VARIANCE_BINS2, independentBins } from './window.js';

// Bands that leave some bins out, as they do those of a spur.

/** The same bands without the bins marked in `leftOut`, nor those that they already left out. */
export function withoutBins(bands: Bands, leftOut: Uint8Array): Bands {
  const all = leftOut.map((mark, bin) => mark | (bands.leftOut?.[bin] ?? 0));
  const [weights, centres, spreads, independent] = [
    bands.weights,
    bands.centres,
    bands.spreads,
    bands.independent,
  ].map((column) => column.slice());
  for (let band = 0; band < bands.count; band++) {
    let [bins, sum, squares] = [0, 0, 0];
    for (let bin = bands.edges[band]; bin < bands.edges[band + 1]; bin++) {
      if (all[bin]) continue;
      bins++;
      sum += bin;
      squares += bin * bin;
    }
    weights[band] = bins;
    if (!bins) continue;
    centres[band] = sum / bins;
    spreads[band] = Math.sqrt(HANN_VARIANCE_BINS2 + squares / bins - centres[band] ** 2);
    independent[band] = independentBins(bins);
  }
  return { ...bands, weights, centres, spreads, independent, leftOut: all };
}

/** Gives each band with no bin left a value on the line, in dB, between its nearest neighbours that have some. */
export function fillEmptyBands(spectra: SpectrumSet): void {
  const { count, weights, centres } = spectra.bands;
  for (let band = 0; band < count; band++) {
    if (weights[band]) continue;
    const below = weights.findLastIndex((weight, other) => other < band && weight > 0);
    const above = weights.findIndex((weight, other) => other > band && weight > 0);
    const [from, to] = [below < 0 ? above : below, above < 0 ? below : above];
    if (from < 0) return;
    const along = from === to ? 0 : (centres[band] - centres[from]) / (centres[to] - centres[from]);
    for (let index = 0; index < spectra.zeroBins.length; index++) {
      const spectrum = spectrumAt(spectra, index);
      const level = folded(spectrum, from) ** (1 - along) * folded(spectrum, to) ** along;
      for (let at = band; at < 3 * count; at += count) spectrum.values[at] = level;
    }
  }
}
