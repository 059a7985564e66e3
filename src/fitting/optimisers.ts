import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { dispersionOf } from './folded.js';
import { pointAt, scoringStep, strain, type Point, type Problem } from './problem.js';
import { binObjective } from './whittle.js';

// Two ways to the same maximum of the likelihood. Each proposes a better point, and `minimise` judges convergence.

export type Stepper = (problem: Problem, from: Point, damping: number) => number[];

/** Fisher scoring, for the SIMD kernel, which sums the information itself. */
export const byScoring: Stepper = (_, from, damping) =>
  scoringStep(from, damping).step.map((change, i) => from.coordinates[i] + change);

/** Residuals whose squares add up to the deviance, so that least squares maximises the Whittle likelihood. */
function devianceResiduals(
  { spectrum, likelihood, restraints }: Problem,
  coordinates: readonly number[],
): { values: number[]; gradient: (index: number) => number[] } {
  const { bands, power } = spectrum;
  const { expected, gradients } = likelihood.model(coordinates);
  const values: number[] = [];
  const slopes: number[] = [];
  for (let band = 0; band < bands.count; band++) {
    const ratio = power[band] / expected[band];
    const scale = Math.sqrt(bands.weights[band] / dispersionOf(spectrum));
    const root = Math.sign(ratio - 1) * Math.sqrt(2 * Math.max(binObjective(ratio), 0));
    values.push(scale * root);
    slopes.push(-scale * (Math.abs(ratio - 1) < 1e-5 ? 1 : (ratio - 1) / root));
  }
  const strains = restraints.map((restraint) => strain(restraint, coordinates));
  return {
    values: values.concat(strains.map((z) => z ?? 0)),
    gradient(index) {
      if (index < bands.count) return gradients.map((byBand) => slopes[index] * byBand[index]);
      const row = coordinates.map(() => 0);
      const { terms, spread } = restraints[index - bands.count];
      if (strains[index - bands.count] !== undefined)
        for (const { coordinate, weight } of terms) row[coordinate] = weight / spread;
      return row;
    },
  };
}

/** Levenberg–Marquardt, for any shape. The library goes on after a step uphill, so it is given one step at a time. */
export const byMarquardt: Stepper = (problem, from, damping) => {
  const here = devianceResiduals(problem, from.coordinates);
  const x = [...here.values.keys()];
  const residuals = (coordinates: number[]): ((index: number) => number) => {
    const moved = coordinates.some((value, i) => value !== from.coordinates[i]);
    const { values } = moved ? devianceResiduals(problem, coordinates) : here;
    return (index) => values[index];
  };
  try {
    return levenbergMarquardt({ x, y: x.map(() => 0) }, residuals, {
      initialValues: from.coordinates,
      jacobianFunction: () => here.gradient,
      // The library adds its damping to the diagonal, whose entries here are some tens.
      damping: Math.max(30 * damping, 1e-9),
      errorTolerance: 0,
      maxIterations: 1,
    }).parameterValues;
  } catch {
    // It throws on a matrix that is singular or not finite. That is a step that failed, and more damping may cure it.
    return from.coordinates;
  }
};

const MAX_STEPS = 80;
/** Converged when a full step would move the parameters less than 0.15 standard errors. */
const TOLERANCE = 0.02;
/** At a corner of the objective, such as a limit, steps stop gaining before that. Within one standard error will do. */
const LEAST_GAIN = 0.002;
const STALLED_TOLERANCE = 1;

export function minimise(
  problem: Problem,
  start: number[],
  stepper: Stepper,
): { point: Point; converged: boolean } {
  let point = pointAt(problem, start);
  let { promised } = scoringStep(point);
  let damping = 1e-3;
  for (let steps = 0; !(promised <= TOLERANCE) && steps < MAX_STEPS && damping < 1e4; steps++) {
    const trial = pointAt(problem, stepper(problem, point, damping));
    const gain = point.objective - trial.objective;
    if (!(gain > 0)) {
      damping = Math.max(10 * damping, 1e-3);
      continue;
    }
    point = trial;
    ({ promised } = scoringStep(point));
    damping /= 6;
    if (gain < LEAST_GAIN && promised <= STALLED_TOLERANCE) break;
  }
  // A spectrum that the shape cannot follow scatters more than a periodogram should, which widens its errors.
  const misfit = Math.max(1, (2 * point.objective) / problem.spectrum.bands.count);
  return { point, converged: promised <= STALLED_TOLERANCE * misfit };
}
