import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { areEqual, blank, zeros } from '../arrays.js';
import { memo } from '../memo.js';
import { dispersionOf } from './folded.js';
import { strain, type Problem } from './problem.js';
import { binObjective } from './whittle.js';

/**
 * Residuals whose squares add up to the deviance, so that least squares maximises the Whittle likelihood. There is one
 * for each band, and then one for each restraint.
 */
function devianceResiduals(
  { spectrum, likelihood, restraints }: Problem,
  coordinates: readonly number[],
): number[] {
  const { bands, power } = spectrum;
  const { expected } = likelihood.model(coordinates);
  const residuals = blank(bands.count + restraints.length);
  for (let band = 0; band < bands.count; band++) {
    const ratio = power[band] / expected[band];
    const root = Math.sign(ratio - 1) * Math.sqrt(2 * Math.max(binObjective(ratio), 0));
    residuals[band] = Math.sqrt(bands.weights[band] / dispersionOf(spectrum)) * root;
  }
  for (let i = 0; i < restraints.length; i++)
    residuals[bands.count + i] = strain(restraints[i], coordinates) ?? 0;
  return residuals;
}

/** The residuals' derivatives, as [residual][coordinate]. */
function jacobianOf(
  { spectrum, likelihood, restraints }: Problem,
  coordinates: readonly number[],
  residuals: readonly number[],
): number[][] {
  const { bands, power } = spectrum;
  const { expected, gradients } = likelihood.model(coordinates);
  const rows: number[][] = [];
  for (let index = 0; index < residuals.length; index++) rows.push(zeros(coordinates.length));
  for (let band = 0; band < bands.count; band++) {
    const weight = bands.weights[band] / dispersionOf(spectrum);
    const excess = power[band] / expected[band] - 1;
    const slope =
      Math.abs(excess) < 1e-5 || !weight ? -Math.sqrt(weight) : (-weight * excess) / residuals[band];
    for (let j = 0; j < coordinates.length; j++) rows[band][j] = slope * gradients[j][band];
  }
  for (let i = 0; i < restraints.length; i++) {
    if (strain(restraints[i], coordinates) === undefined) continue;
    const { weights, spread } = restraints[i];
    for (let j = 0; j < coordinates.length; j++) rows[bands.count + i][j] = weights[j] / spread;
  }
  return rows;
}

/** The library fits a curve to points. Here a point's x is the index of a residual, and its y is 0. */
const pointsFor = memo((residuals: number) => ({
  x: Array.from(zeros(residuals).keys()),
  y: zeros(residuals),
}));

function lookUpIn<T>(values: readonly T[]): (index: number) => T {
  return (index) => values[index];
}

/** One step of Levenberg–Marquardt. The library goes on after a step uphill, so it is given one step at a time. */
export function marquardtStep(problem: Problem, from: number[], damping: number): number[] {
  const here = devianceResiduals(problem, from);
  const jacobian = jacobianOf(problem, from, here);
  const residualsAt = (coordinates: number[]): ((index: number) => number) =>
    lookUpIn(areEqual(coordinates, from) ? here : devianceResiduals(problem, coordinates));
  try {
    return levenbergMarquardt(pointsFor(here.length), residualsAt, {
      initialValues: from,
      jacobianFunction: () => lookUpIn(jacobian),
      // The library adds its damping to the diagonal, whose entries here are some tens.
      damping: Math.max(30 * damping, 1e-9),
      errorTolerance: 0,
      maxIterations: 1,
    }).parameterValues;
  } catch {
    // It throws on a matrix that is singular or not finite. That is a step that failed, and more damping may cure it.
    return from;
  }
}
