// Spectra with no noise, by direct convolution with the Hann window's response.
import { likelihoodBands } from '../../src/spectrum/bands.ts';

export const BIN_MPS = 58.75 / 4096;

const response = (x) => (Math.sin(Math.PI * x) / (Math.PI * x * (1 - x * x))) ** 2 / 1.5;
const OFFSETS = Array.from({ length: 120 }, (_, i) => (i - 59.5) / 10).map((x) => [x, 0.1 * response(x)]);

/** One bin of an AC shape of unit peak, c dB over its floor, in units of that floor. */
export function meanBin(acPower, c, bin) {
  return (
    1 +
    10 ** (c / 10) *
      OFFSETS.reduce((sum, [x, share]) => sum + share * acPower(Math.abs(bin + x) * BIN_MPS), 0)
  );
}

/** The folded spectrum that very many periodograms of it would average to. */
export function noiseFree(acPower, c) {
  const bands = likelihoodBands(4096);
  const power = Array.from(bands.widths, (width, band) => {
    const bins = Array.from({ length: width }, (_, i) => meanBin(acPower, c, bands.edges[band] + i));
    return bins.reduce((x, y) => x + y) / width;
  });
  return { bands, averages: 1000, binMps: BIN_MPS, power };
}
