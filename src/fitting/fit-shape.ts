import { DB_PER_LN } from '../decibels.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { Shape } from '../model/shapes/shape.js';
import type { EngineName } from '../spectrum/engine.js';
import { solve, whiten } from '../statistics/cholesky.js';
import { dispersionOf, outlineOf, VARIANCE_INFLATION, type FoldedSpectrum } from './folded.js';
import { byMarquardt, byScoring, minimise } from './optimisers.js';
import { factored, restraintsOf, strain, type Problem, type Restraint } from './problem.js';
import { simdLikelihood } from './simd/host.js';
import { FIRST_OF_SHAPE, FLOOR, PEAK, plainLikelihood, shapeValues, type BandModel } from './whittle.js';

/** Levels are linear, in the units of the folded spectrum. */
export interface ShapeFit {
  peak: number;
  floor: number;
  /** In the order of the shape's parameters. */
  values: number[];
  /** The fitted spectrum in each band, floor included. */
  expected: ArrayLike<number>;
  deviance: number;
  converged: boolean;
  atLimit: boolean;
  /** The standard error of a quantity, given its derivatives by the shape's fitted coordinates. */
  errorOf(derivatives: readonly number[]): number;
}

/** A level for the knee, over the floor or under the peak, and how far it may stray from it: not at all by default. */
export type HeldKnee = ({ overFloorDb: number } | { P0: number }) & { spreadDb?: number };

export interface ShapeFitOptions {
  /** `simd` accelerates the quadratic shape. Every other is fitted in plain TypeScript whatever this says. */
  engine?: EngineName;
  /** Only for the quadratic shape. */
  knee?: HeldKnee;
}

const KNEE = QUADRATIC.parameters.findIndex(({ name }) => name === 'P0');

function kneeRestraint(knee: HeldKnee): Restraint {
  const own = { coordinate: FIRST_OF_SHAPE + KNEE, weight: 1 };
  const held = { spread: knee.spreadDb ?? 0.01, side: 0 };
  if ('P0' in knee) return { terms: [own], target: knee.P0, ...held };
  const height = [
    { coordinate: PEAK, weight: DB_PER_LN },
    { coordinate: FLOOR, weight: -DB_PER_LN },
  ];
  return { terms: [own, ...height], target: knee.overFloorDb, ...held };
}

function startOf(shape: Shape, spectrum: FoldedSpectrum, knee: HeldKnee | undefined): number[] {
  const outline = outlineOf(spectrum);
  const values = shape.guess(outline);
  const peakDb = outline.heightDb - shape.curveDb(values)(outline.nearMps);
  if (knee) values[KNEE] = 'P0' in knee ? knee.P0 : Math.min(knee.overFloorDb - peakDb, -1);
  const own = values.map((value, i) => (shape.parameters[i].positive ? Math.log(value) : value));
  return [peakDb / DB_PER_LN, 0, ...own];
}

/**
 * The logarithm of a mean of n exponential values has its median 1/(3n) low, and the few bins beside zero fix the
 * peak. Gates are pooled by a median, so this gives the first-order correction, in which leverage stands for 1/n.
 */
function medianBias(spectrum: FoldedSpectrum, { gradients }: BandModel, lower: number[]): number[] {
  const { bands } = spectrum;
  const size = gradients.length;
  const dispersion = dispersionOf(spectrum);
  const shift = gradients.map(() => 0);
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

/** Maximises the Whittle likelihood of a shape plus a floor, starting from the spectrum alone. */
export function fitShape(shape: Shape, spectrum: FoldedSpectrum, options: ShapeFitOptions = {}): ShapeFit {
  const { engine, knee } = options;
  const fast = engine === 'simd' && shape === QUADRATIC;
  const own = restraintsOf(shape);
  const problem: Problem = {
    spectrum,
    likelihood: fast ? simdLikelihood(spectrum) : plainLikelihood(shape, spectrum),
    restraints: knee ? [...own, kneeRestraint(knee)] : own,
  };
  const { point, converged } = minimise(
    problem,
    startOf(shape, spectrum, knee),
    fast ? byScoring : byMarquardt,
  );
  const model = problem.likelihood.model(point.coordinates);
  const lower = converged ? factored(point) : undefined;
  const coordinates = lower
    ? medianBias(spectrum, model, lower).map((shift, i) => point.coordinates[i] + shift)
    : point.coordinates;
  return {
    peak: Math.exp(coordinates[PEAK]),
    floor: Math.exp(coordinates[FLOOR]),
    values: shapeValues(shape, coordinates),
    expected: model.expected,
    deviance: 2 * point.objective,
    converged,
    atLimit: own.some(
      (restraint) => restraint.side !== 0 && strain(restraint, point.coordinates) !== undefined,
    ),
    errorOf(derivatives) {
      const gradient = coordinates.map((_, i) => (i < FIRST_OF_SHAPE ? 0 : derivatives[i - FIRST_OF_SHAPE]));
      return lower ? Math.sqrt(whiten(lower, gradient.length, gradient)) : NaN;
    },
  };
}
