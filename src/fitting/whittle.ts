import { DB_PER_LN } from '../decibels.js';
import type { Shape } from '../model/shapes/shape.js';
import type { FoldedSpectrum } from './folded.js';

// The Whittle likelihood, −Σ (ln μ + P/μ), of any shape plus a floor, in double precision.

/** The fitted coordinates are ln(AC peak), ln(floor), and then the shape's parameters, the positive ones as logarithms. */
export const PEAK = 0;
export const FLOOR = 1;
export const FIRST_OF_SHAPE = 2;

export function shapeValues({ parameters }: Shape, coordinates: readonly number[]): number[] {
  return parameters.map(({ positive }, i) =>
    positive ? Math.exp(coordinates[FIRST_OF_SHAPE + i]) : coordinates[FIRST_OF_SHAPE + i],
  );
}

/** The model in each band. */
export interface BandModel {
  expected: number[];
  /** The derivatives of ln(expected), as [coordinate][band]. */
  gradients: number[][];
}

/** Minus the log-likelihood, less its least possible value, with minus its gradient and its Fisher information. */
export interface Sums {
  objective: number;
  score: number[];
  /** Row by row. Only the lower triangle is filled. */
  information: number[];
}

/** One spectrum's likelihood. Its sums count each pair of bins at ±v once. */
export interface Likelihood {
  model(coordinates: readonly number[]): BandModel;
  sums(coordinates: readonly number[]): Sums;
}

const MAX_LIFT_LN = 4;
/** Far under any floor, but finite where a formula gives zero power. */
const LEAST_LEVEL_LN = -500;

/**
 * A curve of unit peak as the bands show it, linear.
 *
 * The window and a band's width both average the spectrum, which lifts a steep slope. The curve is taken at one
 * standard deviation of that averaging on either side: their mean gives the level, and half their difference, δ,
 * gives a lift of δ²/2. Without this, b and c would depend on the dwell's length.
 */
export function bandLevels(
  curveDb: (speedMps: number) => number,
  { bands, binMps }: Pick<FoldedSpectrum, 'bands' | 'binMps'>,
): number[] {
  const levelAt = (bin: number): number => Math.max(curveDb(bin * binMps) / DB_PER_LN, LEAST_LEVEL_LN);
  const levels: number[] = [];
  for (let band = 0; band < bands.count; band++) {
    const inner = levelAt(bands.centres[band] - bands.spreads[band]);
    const outer = levelAt(bands.centres[band] + bands.spreads[band]);
    const delta = (inner - outer) / 2;
    // Past δ = 2 the lift grows only linearly, as it must for a window of finite width.
    const lift = delta < 2 ? (delta * delta) / 2 : 2 * delta - 2;
    // A band cannot exceed its inner edge by more than the window's reach allows.
    levels.push(Math.exp(Math.min(outer + delta + lift, inner + MAX_LIFT_LN)));
  }
  return levels;
}

const DERIVATIVE_STEP = 1e-6;

function modelOf(shape: Shape, spectrum: FoldedSpectrum, coordinates: readonly number[]): BandModel {
  const levelsAt = (at: readonly number[]): number[] =>
    bandLevels(shape.curveDb(shapeValues(shape, at)), spectrum);
  const [peak, floor] = [Math.exp(coordinates[PEAK]), Math.exp(coordinates[FLOOR])];
  const levels = levelsAt(coordinates);
  const movedLevels = shape.parameters.map((_, i) =>
    levelsAt(coordinates.with(FIRST_OF_SHAPE + i, coordinates[FIRST_OF_SHAPE + i] + DERIVATIVE_STEP)),
  );
  const expected = levels.slice();
  const gradients = coordinates.map(() => levels.slice());
  for (let band = 0; band < levels.length; band++) {
    expected[band] = peak * levels[band] + floor;
    gradients[PEAK][band] = (peak * levels[band]) / expected[band];
    gradients[FLOOR][band] = floor / expected[band];
    for (let i = 0; i < movedLevels.length; i++)
      gradients[FIRST_OF_SHAPE + i][band] =
        (peak * (movedLevels[i][band] - levels[band])) / (DERIVATIVE_STEP * expected[band]);
  }
  return { expected, gradients };
}

/** One bin's term of the objective, for its power over the model's. It is 0 where they agree. */
export function binObjective(ratio: number): number {
  return ratio - 1 - Math.log(Math.max(ratio, 1e-30));
}

function sumsOf({ bands, power }: FoldedSpectrum, { expected, gradients }: BandModel): Sums {
  const size = gradients.length;
  const sums = {
    objective: 0,
    score: Array<number>(size).fill(0),
    information: Array<number>(size * size).fill(0),
  };
  for (let band = 0; band < bands.count; band++) {
    const ratio = power[band] / expected[band];
    sums.objective += bands.weights[band] * binObjective(ratio);
    for (let row = 0; row < size; row++) {
      const weighted = bands.weights[band] * gradients[row][band];
      sums.score[row] += weighted * (ratio - 1);
      for (let column = 0; column <= row; column++)
        sums.information[row * size + column] += weighted * gradients[column][band];
    }
  }
  return sums;
}

export function plainLikelihood(shape: Shape, spectrum: FoldedSpectrum): Likelihood {
  // An optimiser asks several times about each point.
  let last: { coordinates: number[]; model: BandModel } | undefined;
  const model = (coordinates: readonly number[]): BandModel => {
    if (!last?.coordinates.every((value, i) => value === coordinates[i]))
      last = { coordinates: [...coordinates], model: modelOf(shape, spectrum, coordinates) };
    return last.model;
  };
  return { model, sums: (coordinates) => sumsOf(spectrum, model(coordinates)) };
}
