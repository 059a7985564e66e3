import { memo } from '../memo.js';
import type { Shape } from '../model/shapes/shape.js';
import { factor, whiten } from '../statistics/cholesky.js';
import { dispersionOf, type FoldedSpectrum } from './folded.js';
import { FIRST_OF_SHAPE, FLOOR, type Likelihood } from './whittle.js';

/** A quadratic penalty on a weighted sum of the coordinates. Limits, resting values and a tied knee are all such. */
export interface Restraint {
  terms: readonly { coordinate: number; weight: number }[];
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

/** A limit gives way by this much for each standard deviation that the data pull against it. */
const LIMIT_SPREAD = { positive: 0.01, other: 0.1 };
/** A tail that is still falling at the Nyquist velocity says nothing of the floor, which then stays near its first estimate. */
const FLOOR_SPREAD_LN = 2;

export const restraintsOf = memo((shape: Shape): Restraint[] => [
  { terms: [{ coordinate: FLOOR, weight: 1 }], target: 0, spread: FLOOR_SPREAD_LN, side: 0 },
  ...shape.parameters.flatMap(({ positive, limits, rest }, i) => {
    const on = (value: number, spread: number, side: number): Restraint => ({
      terms: [{ coordinate: FIRST_OF_SHAPE + i, weight: 1 }],
      target: positive ? Math.log(value) : value,
      spread,
      side,
    });
    const give = positive ? LIMIT_SPREAD.positive : LIMIT_SPREAD.other;
    return [
      ...(limits ? [on(limits[0], give, -1), on(limits[1], give, 1)] : []),
      ...(rest ? [on(rest.value, rest.spread, 0)] : []),
    ];
  }),
]);

/** How far a restraint is stretched, in its own spreads; undefined where it is slack. */
export function strain(
  { terms, target, spread, side }: Restraint,
  coordinates: readonly number[],
): number | undefined {
  let offset = -target;
  for (const { coordinate, weight } of terms) offset += weight * coordinates[coordinate];
  return offset * side < 0 ? undefined : offset / spread;
}

export function pointAt({ spectrum, likelihood, restraints }: Problem, coordinates: number[]): Point {
  const sums = likelihood.sums(coordinates);
  const { score, information } = sums;
  const scale = 1 / dispersionOf(spectrum);
  let objective = scale * sums.objective;
  for (let i = 0; i < score.length; i++) score[i] *= scale;
  for (let i = 0; i < information.length; i++) information[i] *= scale;
  for (const restraint of restraints) {
    const z = strain(restraint, coordinates);
    if (z === undefined) continue;
    const { terms, spread } = restraint;
    objective += (z * z) / 2;
    for (const row of terms) {
      score[row.coordinate] -= (z * row.weight) / spread;
      for (const column of terms)
        information[row.coordinate * score.length + column.coordinate] +=
          (row.weight * column.weight) / (spread * spread);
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
