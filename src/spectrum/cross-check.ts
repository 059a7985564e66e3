import { addToBands, emptySpectrum, spectrumAt, type SpectrumSet } from './bands.js';
import { SPECTRUM } from './thresholds.js';

/** The SIMD transform disagrees with fft.js. The fault is the program's or the computer's, so the run must stop. */
export class FastPathError extends Error {
  override name = 'FastPathError';
}

/** A gate's whole periodogram from fft.js, its mean power, and its name in a message. */
export interface ReferenceGate {
  whole: Float64Array;
  power: number;
  place: string;
}

/** Throws unless the bands of one of the spectra are those of the same gate's whole periodogram. */
export function checkBands(
  spectra: SpectrumSet,
  index: number,
  { whole, power, place }: ReferenceGate,
  skippedBands: ReadonlySet<number>,
): void {
  const { bands, averages } = spectra;
  const [fast, reference] = [spectrumAt(spectra, index), emptySpectrum(bands, averages)];
  addToBands(reference, whole, 1);
  const compare = (found: number, expected: number, what: string): void => {
    const slack =
      SPECTRUM.engineTolerance * Math.sqrt(expected) +
      SPECTRUM.engineRounding * Math.sqrt(power * bands.points);
    if (Math.abs(Math.sqrt(found) - Math.sqrt(expected)) <= slack) return;
    throw new FastPathError(
      `The fast transform gives ${found} in ${what} of ${place}, where fft.js gives ${expected}. Its results cannot be trusted on this computer: run again with --engine reference, and please report this.`,
    );
  };
  compare(fast.zeroBin, reference.zeroBin, 'the zero bin');
  compare(spectra.sideBins[index], whole[1] + whole[whole.length - 1], 'bins −1 and 1');
  for (let at = 0; at < 2 * bands.count; at++)
    if (bands.weights[at % bands.count] && !skippedBands.has(at % bands.count))
      compare(fast.values[at], reference.values[at], 'a band');
}
