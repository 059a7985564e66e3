import { DB_PER_LN } from '../decibels.js';
import type { BandedSpectrum, Bands, SpectrumSet } from '../spectrum/bands.js';
import { kernelFor, kernelOn } from './simd/host.js';

// The likelihood method. Its arithmetic is in kernel/, starting from scoring.as.ts.

/** Levels are linear, in the periodogram's units. Slopes are in dB per bin. */
export interface LikelihoodFit {
  peak: number;
  b: number;
  S: number;
  floor: number;
  misfitSigma: number;
  converged: boolean;
  atBound: boolean;
}

/** Puts a first estimate of the floor in `floors`, for each gate that `echo` gives a place in the set. */
export function findFloors({ bands, values }: SpectrumSet, echo: Int32Array, floors: Float64Array): void {
  const kernel = kernelFor(bands);
  const found = kernel.copy(floors);
  kernel.calls.findFloors(kernel.copy(values), bands.count, kernel.copy(echo), echo.length, found);
  floors.set(kernel.doubles(found, floors.length));
}

/** Maximises the Whittle likelihood of eq 3 plus a floor, with the knee `kneeDb` above that floor. */
export function fitLikelihood(spectrum: BandedSpectrum, kneeDb: number): LikelihoodFit {
  const { count } = spectrum.bands;
  const kernel = kernelOn(spectrum);
  kernel.calls.fitLikelihood(count, spectrum.averages, kernel.calls.floorOf(count), kneeDb);
  const [peak, b, S, floor, misfitSigma, converged, atBound] = kernel.doubles('fit', 7);
  return { peak, b, S, floor, misfitSigma, converged: converged === 1, atBound: atBound === 1 };
}

/** The model of unit peak with its floor, as the window and the bands show it. Slopes are in dB per bin. */
export function expectedBands(
  bands: Bands,
  { b, S, c, P0 }: Record<'b' | 'S' | 'c' | 'P0', number>,
): Float32Array {
  const kernel = kernelFor(bands);
  kernel.calls.evaluate(0, b / DB_PER_LN, S / DB_PER_LN, -c / DB_PER_LN, (P0 + c) / DB_PER_LN, bands.count);
  return kernel.singles('expected', bands.count).slice();
}
