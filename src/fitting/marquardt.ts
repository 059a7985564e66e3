import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { dispersionOf } from './folded.js';
import { strain, type Problem } from './problem.js';
import { binObjective } from './whittle.js';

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

/** One step of Levenberg–Marquardt. The library goes on after a step uphill, so it is given one step at a time. */
export function marquardtStep(problem: Problem, from: number[], damping: number): number[] {
  const here = devianceResiduals(problem, from);
  const x = [...here.values.keys()];
  const residuals = (coordinates: number[]): ((index: number) => number) => {
    const moved = coordinates.some((value, i) => value !== from[i]);
    const { values } = moved ? devianceResiduals(problem, coordinates) : here;
    return (index) => values[index];
  };
  try {
    return levenbergMarquardt({ x, y: x.map(() => 0) }, residuals, {
      initialValues: from,
      jacobianFunction: () => here.gradient,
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
