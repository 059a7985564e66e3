import { zeros } from '../arrays.js';
import { solve, whiten } from '../statistics/cholesky.js';
import { dispersionOf, VARIANCE_INFLATION, type FoldedSpectrum } from './folded.js';
import { marquardtStep } from './marquardt.js';
import { factored, pointAt, promisedGain, type Problem } from './problem.js';
import { FIRST_OF_SHAPE, FLOOR, PEAK, type BandModel } from './whittle.js';
import { FITTING } from './thresholds.js';

/** Where the search for the likelihood's maximum ended. */
export interface Optimum {
  coordinates: number[];
  /** Half the deviance, restraints included. */
  objective: number;
  /** The fall in deviance that one more step promises. It is the square of that step's length in standard errors. */
  promised: number;
  /** The fitted spectrum in each band. */
  expected: number[];
  /** The Cholesky factor of the information. */
  lower: number[];
  /** What to add to the coordinates, so that their median over many gates is right. */
  medianBias: number[];
}

/**
 * The logarithm of a mean of n exponential values has its median 1/(3n) low, and the few bins beside zero fix the
 * peak. Gates are pooled by a median, so this gives the first-order correction, in which leverage stands for 1/n.
 */
function medianBias(spectrum: FoldedSpectrum, { gradients }: BandModel, lower: number[]): number[] {
  const { bands } = spectrum;
  const size = gradients.length;
  const dispersion = dispersionOf(spectrum);
  const shift = zeros(size);
  const gradient = shift.slice();
  for (let band = 0; band < bands.count; band++) {
    for (let i = 0; i < size; i++) gradient[i] = gradients[i][band];
    const perBin = whiten(lower, size, gradient) / dispersion;
    // A bin that the curve passes right through gains no variance from its neighbours.
    const leverage = (bands.weights[band] * perBin) / (1 + (VARIANCE_INFLATION - 1) * perBin);
    for (let i = 0; i < size; i++) shift[i] += (leverage * gradients[i][band]) / 3;
  }
  solve(lower, size, shift);
  return shift;
}

/** A spectrum that a shape cannot follow scatters more than a periodogram should, which widens the errors this much in variance. */
export function overdispersion(objective: number, { bands }: FoldedSpectrum): number {
  return Math.max(1, (2 * objective) / bands.count);
}

/** The end of a step, drawn back so that neither the peak, the floor nor the shape's first parameter moves too far. */
function shortened(from: readonly number[], to: number[]): number[] {
  const longest = Math.max(...[PEAK, FLOOR, FIRST_OF_SHAPE].map((i) => Math.abs(to[i] - from[i])));
  const share = FITTING.longestStepLn / longest;
  return share < 1 ? to.map((value, i) => from[i] + share * (value - from[i])) : to;
}

/** The optimum for any shape, in double precision. The library has no test of convergence, so it is made here. */
export function plainOptimum(problem: Problem, start: number[]): Optimum {
  const { spectrum, likelihood } = problem;
  let point = pointAt(problem, start);
  let promised = promisedGain(point);
  let damping = 1e-3;
  for (
    let steps = 0;
    !(promised <= FITTING.settledDeviance) && steps < FITTING.mostSteps && damping < 1e4;
    steps++
  ) {
    const trial = pointAt(
      problem,
      shortened(point.coordinates, marquardtStep(problem, point.coordinates, damping)),
    );
    const gain = point.objective - trial.objective;
    if (!(gain > 0)) {
      damping = Math.max(10 * damping, 1e-3);
      continue;
    }
    point = trial;
    promised = promisedGain(point);
    damping /= 6;
    const slack = overdispersion(point.objective, spectrum) ** 2;
    if (gain < slack * FITTING.leastGain && promised <= FITTING.stalledDeviance) break;
  }
  const { coordinates, objective } = point;
  const model = likelihood.model(coordinates);
  const lower = factored(point);
  return {
    coordinates,
    objective,
    promised,
    expected: model.expected,
    lower,
    medianBias: medianBias(spectrum, model, lower),
  };
}
