import { zeros } from '../arrays.js';
import { memo } from '../memo.js';
import type { Shape } from '../model/shapes/shape.js';
import { factor, whiten } from '../statistics/cholesky.js';
import { dispersionOf, type FoldedSpectrum } from './folded.js';
import { FIRST_OF_SHAPE, FLOOR, type Likelihood } from './whittle.js';
import { FITTING } from './thresholds.js';

/** A quadratic penalty on a weighted sum of the coordinates. Limits, resting values and a tied knee are all such. */
export interface Restraint {
  /** One for each coordinate. */
  weights: number[];
  target: number;
  spread: number;
  /** 1 if only values above the target are penalised, −1 if only those below, and 0 for both. */
  side: number;
}

/** What an optimiser minimises. */
export interface Problem {
  spectrum: FoldedSpectrum;
  likelihood: Likelihood;
  restraints: readonly Restraint[];
}

/** One point of the search. `objective` is half the deviance, restraints included. */
export interface Point {
  coordinates: number[];
  objective: number;
  score: number[];
  information: number[];
}

/** A restraint on one of a shape's coordinates. */
export function restraintOn(
  shape: Shape,
  coordinate: number,
  target: number,
  spread: number,
  side = 0,
): Restraint {
  const weights = zeros(FIRST_OF_SHAPE + shape.parameters.length);
  weights[coordinate] = 1;
  return { weights, target, spread, side };
}

export const restraintsOf = memo((shape: Shape): Restraint[] => {
  const restraints = [restraintOn(shape, FLOOR, 0, FITTING.floorSpreadLn)];
  shape.parameters.forEach(({ positive, limits, rest }, i) => {
    const on = (value: number, spread: number, side: number): Restraint =>
      restraintOn(shape, FIRST_OF_SHAPE + i, positive ? Math.log(value) : value, spread, side);
    const give = positive ? FITTING.limitSpreadLn : FITTING.limitSpread;
    if (limits) restraints.push(on(limits[0], give, -1), on(limits[1], give, 1));
    if (rest) restraints.push(on(rest.value, rest.spread, 0));
  });
  return restraints;
});

/** How far a restraint is stretched, in its own spreads; undefined where it is slack. */
export function strain(
  { weights, target, spread, side }: Restraint,
  coordinates: readonly number[],
): number | undefined {
  let offset = -target;
  for (let i = 0; i < weights.length; i++) if (weights[i]) offset += weights[i] * coordinates[i];
  return offset * side < 0 ? undefined : offset / spread;
}

export function pointAt({ spectrum, likelihood, restraints }: Problem, coordinates: number[]): Point {
  const sums = likelihood.sums(coordinates);
  const { score, information } = sums;
  const scale = 1 / dispersionOf(spectrum);
  let objective = scale * sums.objective;
  for (let i = 0; i < score.length; i++) score[i] *= scale;
  for (let i = 0; i < information.length; i++) information[i] *= scale;
  for (let i = 0; i < restraints.length; i++) {
    const z = strain(restraints[i], coordinates);
    if (z === undefined) continue;
    const { weights, spread } = restraints[i];
    objective += (z * z) / 2;
    for (let row = 0; row < weights.length; row++) {
      if (!weights[row]) continue;
      score[row] -= (z * weights[row]) / spread;
      for (let column = 0; column <= row; column++)
        information[row * weights.length + column] += (weights[row] * weights[column]) / (spread * spread);
    }
  }
  return { coordinates, objective, score, information };
}

/** The Cholesky factor of a point's information. It is all NaN if there is none. */
export function factored({ information, score }: Point): number[] {
  const lower = information.slice();
  // The small ridge covers rounding.
  for (let i = 0; i < score.length; i++) lower[i * (score.length + 1)] *= 1 + 1e-6;
  return factor(lower, score.length) ? lower : lower.fill(NaN);
}

/** The fall in deviance that a step of Fisher scoring promises. */
export function promisedGain(point: Point): number {
  return whiten(factored(point), point.score.length, point.score.slice());
}
