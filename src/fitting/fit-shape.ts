import { zeros } from '../arrays.js';
import { DB_PER_LN } from '../decibels.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { Shape } from '../model/shapes/shape.js';
import type { EngineName } from '../spectrum/engine.js';
import { whiten } from '../statistics/cholesky.js';
import { outlineOf, type FoldedSpectrum } from './folded.js';
import { overdispersion, plainOptimum } from './optimum.js';
import { restraintOn, restraintsOf, strain, type Restraint } from './problem.js';
import { simdOptimum } from './simd/host.js';
import { coordinatesOf, FIRST_OF_SHAPE, FLOOR, Likelihood, PEAK, shapeValues } from './whittle.js';
import { FITTING } from './thresholds.js';

/** Levels are linear, in the units of the folded spectrum. */
export interface ShapeFit {
  peak: number;
  floor: number;
  /** In the order of the shape's parameters. */
  values: number[];
  /** The fitted spectrum in each band, floor and background included. */
  expected: readonly number[];
  deviance: number;
  converged: boolean;
  atLimit: boolean;
  /** The Cholesky factor of the information, for `errorOf`. */
  lower: number[];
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
  const target = 'P0' in knee ? knee.P0 : knee.overFloorDb;
  const restraint = restraintOn(QUADRATIC, FIRST_OF_SHAPE + KNEE, target, knee.spreadDb ?? 0.01);
  if ('P0' in knee) return restraint;
  // The knee's height over the floor is P0 plus the peak's.
  restraint.weights[PEAK] = DB_PER_LN;
  restraint.weights[FLOOR] = -DB_PER_LN;
  return restraint;
}

function startOf(shape: Shape, spectrum: FoldedSpectrum, knee: HeldKnee | undefined): number[] {
  const outline = outlineOf(spectrum);
  const values = shape.guess(outline);
  const peakDb = outline.heightDb - shape.curveDb(values)(outline.nearMps);
  if (knee) values[KNEE] = 'P0' in knee ? knee.P0 : Math.min(knee.overFloorDb - peakDb, -1);
  return coordinatesOf(shape, peakDb / DB_PER_LN, 0, values);
}

function isAtLimit(restraints: readonly Restraint[], coordinates: readonly number[]): boolean {
  for (let i = 0; i < restraints.length; i++)
    if (restraints[i].side !== 0 && strain(restraints[i], coordinates) !== undefined) return true;
  return false;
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
      : plainOptimum({ spectrum, likelihood: new Likelihood(shape, spectrum), restraints }, start);
  const { coordinates, objective, promised, expected, lower, medianBias } = optimum;
  const converged = promised <= FITTING.stalledDeviance * overdispersion(objective, spectrum);
  const atLimit = isAtLimit(own, coordinates);
  if (converged) for (let i = 0; i < coordinates.length; i++) coordinates[i] += medianBias[i];
  return {
    peak: Math.exp(coordinates[PEAK]),
    floor: Math.exp(coordinates[FLOOR]),
    values: shapeValues(shape, coordinates),
    expected,
    deviance: 2 * objective,
    converged,
    atLimit,
    lower,
  };
}

/** The standard error of a quantity, given its derivatives by the shape's fitted coordinates. */
export function errorOf({ converged, lower }: ShapeFit, derivatives: readonly number[]): number {
  if (!converged) return NaN;
  const gradient = zeros(FIRST_OF_SHAPE + derivatives.length);
  for (let i = 0; i < derivatives.length; i++) gradient[FIRST_OF_SHAPE + i] = derivatives[i];
  return Math.sqrt(whiten(lower, gradient.length, gradient));
}
