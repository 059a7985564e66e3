import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { fromDb, toDb } from '../decibels.js';
import { parabolaDb, shapeFromSlopes } from '../model/shape.js';
import { FIRST_AC_BIN, type BandedSpectrum } from '../spectrum/bands.js';
import { decibelLevels } from './decibel-levels.js';
import { fitLikelihood } from './likelihood.js';

/** The peak is linear, in the periodogram's units. b is in dB per bin and a in dB per bin². */
export interface ParabolaFit {
  peak: number;
  a: number;
  b: number;
  converged: boolean;
}

/**
 * The number of AC bins on each side that lie above floor + q0, judged from the smooth likelihood curve. A range
 * read off the noisy bins themselves tends to end on a high one, which bends the parabola and biases f upward.
 */
export function binsAboveKnee(spectrum: BandedSpectrum, q0Db: number): number {
  const fit = fitLikelihood(spectrum, q0Db);
  const { v0 } = shapeFromSlopes(fit.b, fit.S, q0Db - toDb(fit.peak / fit.floor));
  return Math.min(Math.floor(v0) + 1, spectrum.bands.points / 2) - FIRST_AC_BIN;
}

/** The paper's method: eq 2 by least squares in dB over the first `count` AC bins. */
export function fitParabola(bins: BandedSpectrum, count: number): ParabolaFit | undefined {
  const levels = decibelLevels(bins, count);
  if (!levels) return undefined;
  // Velocity is scaled to at most 1, so that one damping suits all the terms.
  const span = FIRST_AC_BIN + count;
  const x = levels.bins.map((bin) => bin / span);
  const y = levels.decibels;
  const curve =
    ([peakDb, b, a]: number[]) =>
    (v: number) =>
      peakDb + parabolaDb(a, b, v);
  const { parameterValues } = levenbergMarquardt({ x, y }, curve, {
    initialValues: [y[0], 0, 0],
    jacobianFunction: () => (v) => [1, -v, (v * v) / 2],
    damping: 1e-7,
    errorTolerance: 0,
    // The problem is linear: the first step solves it, and the second removes what the damping left.
    maxIterations: 2,
  });
  // The library has no flag for convergence. At the minimum, the residuals are orthogonal to every term.
  const fitted = curve(parameterValues);
  const slopes = [0, 1, 2].map((n) => x.reduce((sum, v, i) => sum + (y[i] - fitted(v)) * v ** n, 0));
  const [peakDb, b, a] = parameterValues;
  return {
    peak: fromDb(peakDb),
    a: a / (span * span),
    b: b / span,
    converged: slopes.every((slope) => Math.abs(slope) < 1e-4 * x.length),
  };
}
