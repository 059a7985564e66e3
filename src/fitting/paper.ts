import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { fromDb } from '../decibels.js';
import { parabolaDb } from '../model/shape.js';
import { decibelLevels, type SingleBins } from './single-bins.js';

/** The peak is linear, in the periodogram's units. */
export interface ParabolaFit {
  peak: number;
  a: number;
  b: number;
  converged: boolean;
}

/** The paper's method: eq 2 by least squares in dB, over the AC bins out to a speed. */
export function fitParabola(spectrum: SingleBins, limitMps: number): ParabolaFit | undefined {
  const levels = decibelLevels(spectrum, limitMps);
  if (!levels) return undefined;
  // Speed is scaled to at most 1, so that one damping suits all the terms.
  const span = levels.speedsMps[levels.speedsMps.length - 1];
  const x = levels.speedsMps.map((speedMps) => speedMps / span);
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
