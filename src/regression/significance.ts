import { constantDraws, curveDraws, misfitVariance } from './bootstrap.js';
import { mean, median } from '../statistics/descriptive.js';
import { percentileInterval } from '../statistics/interval.js';
import { NORMAL_95 } from '../statistics/student.js';
import type { Regression } from './regression-result.js';
import { RELATIONS } from './relations.js';

// Bootstrap tests of a regression against a reference. Where the reference is a campaign too, `theirs` brings its draws.

export interface TestResult {
  /** Two-sided. */
  p: number;
  /** Half the width of the 95% interval of the difference, without the part that our misfit of eq 3 gives it. */
  halfWidth: number;
  /** The size of the reference's value, to judge that width by. */
  size: number;
}

const CURVE_POINTS = 9;

/** Our draws less the reference's. Two draws that are both unbounded do not differ. */
function differenceDraws(ours: Float64Array, theirs: Float64Array | number): Float64Array {
  const gaps = new Float64Array(ours.length);
  for (let i = 0; i < ours.length; i++)
    gaps[i] = ours[i] - (typeof theirs === 'number' ? theirs : theirs[i]) || 0;
  return gaps;
}

function countWithin(draws: Float64Array, low: number, high: number): number {
  let count = 0;
  for (let i = 0; i < draws.length; i++) if (draws[i] >= low && draws[i] <= high) count++;
  return count;
}

function without(halfWidth: number, variance: number): number {
  return Math.sqrt(Math.max(0, halfWidth ** 2 - NORMAL_95 ** 2 * variance));
}

export function testConstant(
  ours: Regression,
  theirs: Regression | undefined,
  index: number,
  reference: number,
): TestResult {
  const gaps = differenceDraws(constantDraws(ours, index), theirs ? constantDraws(theirs, index) : reference);
  const beyond = Math.min(countWithin(gaps, 0, Infinity), countWithin(gaps, -Infinity, 0));
  const [low, high] = percentileInterval(gaps);
  const p = Math.min(1, (2 * beyond + 1) / (gaps.length + 1));
  const ofMisfit = misfitVariance(ours, (values) => values[index]);
  return { p, halfWidth: without((high - low) / 2, ofMisfit), size: Math.abs(reference) };
}

function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return Math.sqrt(sum / (values.length - 1));
}

/** The largest standardised gap between two curves over some winds, against the same in the replicates. */
export function testCurve(
  ours: Regression,
  theirs: Regression | undefined,
  { fitted, reference }: Record<'fitted' | 'reference', number[]>,
  [lowMph, highMph]: [number, number],
): TestResult {
  const relation = RELATIONS[ours.relation];
  const largest = new Float64Array(ours.draws.length);
  const points = Array.from({ length: CURVE_POINTS }, (_, step) => {
    const windMph = lowMph * (highMph / lowMph) ** (step / (CURVE_POINTS - 1));
    const level = relation.curve(reference, windMph);
    const gap = relation.curve(fitted, windMph) - level;
    const gaps = differenceDraws(curveDraws(ours, windMph), theirs ? curveDraws(theirs, windMph) : level);
    const spread = standardDeviation(gaps);
    for (let i = 0; i < gaps.length; i++) largest[i] = Math.max(largest[i], Math.abs(gaps[i] - gap) / spread);
    const halfWidth = without(
      NORMAL_95 * spread,
      misfitVariance(ours, (values) => relation.curve(values, windMph)),
    );
    return { level, halfWidth, standardGap: Math.abs(gap) / spread };
  });
  const observed = Math.max(...points.map((point) => point.standardGap));
  return {
    p: (countWithin(largest, observed, Infinity) + 1) / (largest.length + 1),
    halfWidth: median(points.map((point) => point.halfWidth)),
    size: mean(points.map((point) => Math.abs(point.level))),
  };
}

/** Holm's step-down adjustment, which holds however the comparisons are correlated. */
export function holm(ps: readonly number[]): number[] {
  const adjusted = [...ps];
  let highest = 0;
  [...ps.keys()]
    .sort((i, j) => ps[i] - ps[j])
    .forEach((index, rank) => {
      highest = Math.max(highest, (ps.length - rank) * ps[index]);
      adjusted[index] = Math.min(1, highest);
    });
  return adjusted;
}
