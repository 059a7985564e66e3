import { DB_PER_LN } from '../decibels.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { Shape } from '../model/shapes/shape.js';
import type { EngineName } from '../spectrum/engine.js';
import { whiten } from '../statistics/cholesky.js';
import { outlineOf, type FoldedSpectrum } from './folded.js';
import { overdispersion, plainOptimum, STOPPING } from './optimum.js';
import { restraintsOf, strain, type Restraint } from './problem.js';
import { simdOptimum } from './simd/host.js';
import { FIRST_OF_SHAPE, FLOOR, PEAK, plainLikelihood, shapeValues } from './whittle.js';

/** Levels are linear, in the units of the folded spectrum. */
export interface ShapeFit {
  peak: number;
  floor: number;
  /** In the order of the shape's parameters. */
  values: number[];
  /** The fitted spectrum in each band, floor included. */
  expected: readonly number[];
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

/** Maximises the Whittle likelihood of a shape plus a floor, starting from the spectrum alone. */
export function fitShape(shape: Shape, spectrum: FoldedSpectrum, options: ShapeFitOptions = {}): ShapeFit {
  const { engine, knee } = options;
  const own = restraintsOf(shape);
  const restraints = knee ? [...own, kneeRestraint(knee)] : own;
  const start = startOf(shape, spectrum, knee);
  const optimum =
    engine === 'simd' && shape === QUADRATIC
      ? simdOptimum(spectrum, restraints, start)
      : plainOptimum({ spectrum, likelihood: plainLikelihood(shape, spectrum), restraints }, start);
  const { objective, promised, expected, lower, medianBias } = optimum;
  const converged = promised <= STOPPING.stalledTolerance * overdispersion(objective, spectrum);
  const coordinates = optimum.coordinates.map((value, i) => value + (converged ? medianBias[i] : 0));
  return {
    peak: Math.exp(coordinates[PEAK]),
    floor: Math.exp(coordinates[FLOOR]),
    values: shapeValues(shape, coordinates),
    expected,
    deviance: 2 * objective,
    converged,
    atLimit: own.some(
      (restraint) => restraint.side !== 0 && strain(restraint, optimum.coordinates) !== undefined,
    ),
    errorOf(derivatives) {
      const gradient = coordinates.map((_, i) => (i < FIRST_OF_SHAPE ? 0 : derivatives[i - FIRST_OF_SHAPE]));
      return converged ? Math.sqrt(whiten(lower, gradient.length, gradient)) : NaN;
    },
  };
}
