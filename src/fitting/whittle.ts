import { areEqual, blank, zeros } from '../arrays.js';
import { DB_PER_LN } from '../decibels.js';
import { memo } from '../memo.js';
import type { Shape } from '../model/shapes/shape.js';
import type { FoldedSpectrum } from './folded.js';

// The Whittle likelihood, −Σ (ln μ + P/μ), of any shape plus a floor and a known background, in double precision.

/** The fitted coordinates are ln(AC peak), ln(floor), and then the shape's parameters, the positive ones as logarithms. */
export const PEAK = 0;
export const FLOOR = 1;
export const FIRST_OF_SHAPE = 2;

const areLogarithms = memo(({ parameters }: Shape) =>
  Uint8Array.from(parameters, ({ positive }) => Number(positive ?? false)),
);

export function shapeValues(shape: Shape, coordinates: readonly number[]): number[] {
  const isLogarithm = areLogarithms(shape);
  const values = blank(isLogarithm.length);
  for (let i = 0; i < values.length; i++) {
    const coordinate = coordinates[FIRST_OF_SHAPE + i];
    values[i] = isLogarithm[i] ? Math.exp(coordinate) : coordinate;
  }
  return values;
}

export function coordinatesOf(
  shape: Shape,
  peakLn: number,
  floorLn: number,
  values: readonly number[],
): number[] {
  const isLogarithm = areLogarithms(shape);
  const coordinates = blank(FIRST_OF_SHAPE + values.length);
  coordinates[PEAK] = peakLn;
  coordinates[FLOOR] = floorLn;
  for (let i = 0; i < values.length; i++)
    coordinates[FIRST_OF_SHAPE + i] = isLogarithm[i] ? Math.log(values[i]) : values[i];
  return coordinates;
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
  const levels = blank(bands.count);
  for (let band = 0; band < bands.count; band++) {
    const centre = bands.centres[band];
    const spread = bands.spreads[band];
    const inner = Math.max(curveDb((centre - spread) * binMps) / DB_PER_LN, LEAST_LEVEL_LN);
    const outer = Math.max(curveDb((centre + spread) * binMps) / DB_PER_LN, LEAST_LEVEL_LN);
    const delta = (inner - outer) / 2;
    // Past δ = 2 the lift grows only linearly, as it must for a window of finite width.
    const lift = delta < 2 ? (delta * delta) / 2 : 2 * delta - 2;
    // A band cannot exceed its inner edge by more than the window's reach allows.
    levels[band] = Math.exp(Math.min(outer + delta + lift, inner + MAX_LIFT_LN));
  }
  return levels;
}

const DERIVATIVE_STEP = 1e-6;

function modelOf(shape: Shape, spectrum: FoldedSpectrum, coordinates: readonly number[]): BandModel {
  const peak = Math.exp(coordinates[PEAK]);
  const floor = Math.exp(coordinates[FLOOR]);
  const levels = bandLevels(shape.curveDb(shapeValues(shape, coordinates)), spectrum);
  const expected = blank(levels.length);
  const gradients = [blank(levels.length), blank(levels.length)];
  for (let band = 0; band < levels.length; band++) {
    expected[band] = peak * levels[band] + floor + (spectrum.background?.[band] ?? 0);
    gradients[PEAK][band] = (peak * levels[band]) / expected[band];
    gradients[FLOOR][band] = floor / expected[band];
  }
  for (let i = FIRST_OF_SHAPE; i < coordinates.length; i++) {
    const moved = coordinates.slice();
    moved[i] += DERIVATIVE_STEP;
    const gradient = bandLevels(shape.curveDb(shapeValues(shape, moved)), spectrum);
    for (let band = 0; band < levels.length; band++)
      gradient[band] = (peak * (gradient[band] - levels[band])) / (DERIVATIVE_STEP * expected[band]);
    gradients.push(gradient);
  }
  return { expected, gradients };
}

/** One bin's term of the objective, for its power over the model's. It is 0 where they agree. */
export function binObjective(ratio: number): number {
  return ratio - 1 - Math.log(Math.max(ratio, 1e-30));
}

/** Each pair of bins at ±v counts once. */
function sumsOf({ bands, power }: FoldedSpectrum, { expected, gradients }: BandModel): Sums {
  const size = gradients.length;
  const score = zeros(size);
  const information = zeros(size * size);
  let objective = 0;
  for (let band = 0; band < bands.count; band++) {
    const ratio = power[band] / expected[band];
    objective += bands.weights[band] * binObjective(ratio);
    for (let row = 0; row < size; row++) {
      const weighted = bands.weights[band] * gradients[row][band];
      score[row] += weighted * (ratio - 1);
      for (let column = 0; column <= row; column++)
        information[row * size + column] += weighted * gradients[column][band];
    }
  }
  return { objective, score, information };
}

/** One spectrum's likelihood. It remembers the last point, since an optimiser asks several times about each. */
export class Likelihood {
  private lastCoordinates: readonly number[] = blank(1);
  private lastModel?: BandModel;

  constructor(
    private readonly shape: Shape,
    private readonly spectrum: FoldedSpectrum,
  ) {}

  model(coordinates: readonly number[]): BandModel {
    if (!this.lastModel || !areEqual(coordinates, this.lastCoordinates)) {
      this.lastCoordinates = coordinates.slice();
      this.lastModel = modelOf(this.shape, this.spectrum, coordinates);
    }
    return this.lastModel;
  }

  sums(coordinates: readonly number[]): Sums {
    return sumsOf(this.spectrum, this.model(coordinates));
  }
}
