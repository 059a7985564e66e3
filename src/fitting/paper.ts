import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { DB_PER_LN, fromDb, toDb } from '../decibels.js';
import { parabolaDb, shapeFromSlopes } from '../model/shape.js';
import { FIRST_AC_BIN, type BandedSpectrum } from '../spectrum/bands.js';
import { decibelBias } from '../statistics/gamma.js';
import { fitLikelihood } from './likelihood.js';

/** The peak is linear, in the periodogram's units. b is in dB per bin and a in dB per bin². */
export interface ParabolaFit {
  peak: number;
  a: number;
  b: number;
  converged: boolean;
}

const MIN_BINS = 4;

/**
 * The number of AC bins on each side that lie above floor + q0, judged from the smooth likelihood curve. A range
 * read off the noisy bins themselves tends to end on a high one, which bends the parabola and biases f upward.
 */
export function binsAboveKnee(spectrum: BandedSpectrum, floor: number, q0Db: number): number {
  const fit = fitLikelihood(spectrum, floor, q0Db);
  const { v0 } = shapeFromSlopes(fit.b, fit.S, q0Db - toDb(fit.peak / fit.floor));
  return Math.min(Math.floor(v0) + 1, spectrum.bands.points / 2) - FIRST_AC_BIN;
}

/**
 * Least squares in dB over the first `count` AC bins of a spectrum with one bin to a band. With 3 terms this is
 * the paper's method, eq 2; with 2 it is Billingsley's straight line.
 */
export function fitDecibels(bins: BandedSpectrum, count: number, terms: 2 | 3): ParabolaFit | undefined {
  if (!(count >= MIN_BINS)) return undefined;
  // Velocity is scaled to at most 1, so that one damping suits all the terms.
  const span = FIRST_AC_BIN + count;
  const biasDb = DB_PER_LN * decibelBias(bins.averages);
  const x: number[] = [];
  const y: number[] = [];
  for (let band = 0; band < count; band++) {
    for (const power of [bins.values[band], bins.values[bins.bands.count + band]]) {
      if (!(power > 0)) continue;
      x.push((FIRST_AC_BIN + band) / span);
      y.push(toDb(power) - biasDb);
    }
  }
  if (x.length < MIN_BINS) return undefined;
  const curve =
    ([peakDb, b, a = 0]: number[]) =>
    (v: number) =>
      peakDb + parabolaDb(a, b, v);
  const partials = (v: number): number[] => [1, -v, (v * v) / 2].slice(0, terms);
  const { parameterValues } = levenbergMarquardt({ x, y }, curve, {
    initialValues: [y[0], 0, 0].slice(0, terms),
    jacobianFunction: () => partials,
    damping: 1e-7,
    errorTolerance: 0,
    // The problem is linear: the first step solves it, and the second removes what the damping left.
    maxIterations: 2,
  });
  // The library has no flag for convergence. At the minimum, the residuals are orthogonal to every term.
  const fitted = curve(parameterValues);
  const slopes = [0, 1, 2]
    .slice(0, terms)
    .map((n) => x.reduce((sum, v, i) => sum + (y[i] - fitted(v)) * v ** n, 0));
  const [peakDb, b, a = 0] = parameterValues;
  return {
    peak: fromDb(peakDb),
    a: a / (span * span),
    b: b / span,
    converged: slopes.every((slope) => Math.abs(slope) < 1e-4 * x.length),
  };
}
