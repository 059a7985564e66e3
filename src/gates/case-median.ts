import jStat from 'jstat';
import { fromDb, toDb } from '../decibels.js';
import { valuesAt } from './table.js';
import type { PooledGates } from './pool.js';
import type { Method } from '../fitting/options.js';
import { memo } from '../memo.js';
import { dFromR, dnFromR, type DnDefinition, type VelocityGrid } from '../model/dc.js';
import { shapeFromParabola, shapeFromSlopes, type AcShape } from '../model/shape.js';
import type { Knee } from './case-results.js';
import { resamplingBlocks } from './blocks.js';
import { geometricMedian, type FourColumns } from '../statistics/geometric-median.js';
import type { Interval } from '../statistics/interval.js';
import { METHOD_ERROR } from '../statistics/method-error.js';
import { mean } from '../statistics/descriptive.js';

export interface CaseValues extends AcShape {
  c: number;
  d: number;
  dn: number;
  R: number;
}

export const CASE_PARAMETERS = ['a', 'b', 'c', 'd', 'dn', 'f'] as const;
export type CaseParameter = (typeof CASE_PARAMETERS)[number];

/** Sampling standard errors of what the regressions use. */
export interface CaseErrors {
  f: number;
  S: number;
  dn: number;
  cPlusDn: number;
  /** Of P0 + c, and of d_n − P0, where the knee was measured. */
  q0?: number;
  dnLessP0?: number;
}

export interface CaseMedian {
  values: CaseValues;
  /** The median parabola never reaches P0, so S was set to 0 and f is only an upper bound. */
  rootClamped: boolean;
  knee: Knee;
  /** Absent when there are too few gates to resample. */
  intervals?: Record<CaseParameter, Interval> & Partial<Record<'P0' | 'q0', Interval>>;
  errors?: CaseErrors;
}

export interface MedianOptions {
  method: Method;
  dnDefinition: DnDefinition;
  /** The grid that d refers to. */
  grid: VelocityGrid;
}

const MIN_BLOCKS = 5;
const NORMAL_95 = 1.96;

const student95 = memo((degrees: number) => jStat.studentt.inv(0.975, degrees));

/**
 * Coordinates in which gates scatter about evenly: ln b, the tail, c and the density reading of d_n. The tail is S,
 * or for the paper's method, where S is often not real, the pure number aP0/b².
 */
function coordinates(
  { a, b, c, S, P0, R }: PooledGates,
  rows: readonly number[],
  method: Method,
): FourColumns {
  const column = (): Float64Array => new Float64Array(rows.length);
  const columns = [column(), column(), column(), column()] as const;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    columns[0][i] = Math.log(b[row]);
    columns[1][i] = method === 'paper' ? (a[row] * P0[row]) / b[row] ** 2 : S[row];
    columns[2][i] = c[row];
    columns[3][i] = toDb(1 + R[row]);
  }
  return columns;
}

/** The knee's height under the median's own weights. It is q0, unless noise-limited gates needed a higher one. */
function kneeOf({ P0, c }: PooledGates, rows: readonly number[], weights: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < rows.length; i++) sum += weights[i] * (P0[rows[i]] + c[rows[i]]);
  // Rounded, because the gates' single precision would otherwise show as a q0 of 15.000001.
  return Math.round((1e4 * sum) / (mean(weights) * rows.length)) / 1e4;
}

function valuesOf(
  [logB, tail, c, dnDensity]: number[],
  kneeDb: number,
  { method, dnDefinition, grid }: MedianOptions,
): CaseValues {
  const b = Math.exp(logB);
  const P0 = kneeDb - c;
  const R = Math.max(0, fromDb(dnDensity) - 1);
  const { a, f, S, v0 } =
    method === 'paper' ? shapeFromParabola((tail * b * b) / P0, b, P0) : shapeFromSlopes(b, tail, P0);
  return { a, b, f, S, P0, v0, c, R, d: dFromR(R, grid), dn: dnFromR(R, dnDefinition, grid) };
}

/** The geometric median of some gates, with 95% intervals from a jackknife that leaves out one block at a time. */
export function caseMedian(table: PooledGates, rows: readonly number[], options: MedianOptions): CaseMedian {
  const paper = options.method === 'paper';
  const median = geometricMedian(coordinates(table, rows, options.method));
  const { centre } = median;
  const kneeDb = kneeOf(table, rows, median.weights);
  const movedBy = (shift: number[]): CaseValues =>
    valuesOf(
      centre.map((value, j) => value + shift[j]),
      kneeDb,
      options,
    );
  const values = valuesOf(centre, kneeDb, options);
  const result = { values, rootClamped: paper && centre[1] < -0.5, knee: 'tied' as const };
  const blocks = resamplingBlocks(valuesAt(table.azimuthDeg, rows), valuesAt(table.gate, rows));
  // The median without a block is taken to first order, from that block's influence.
  const shifts = blocks.map((block) => median.influence(block).map((shift) => -shift));
  const n = blocks.length;
  if (n < MIN_BLOCKS || Number.isNaN(shifts[0][0])) return result;

  const spreadOf = (changes: number[]): number => Math.hypot(...changes) * Math.sqrt(n / (n - 1));
  const without = shifts.map(movedBy);
  const error = (of: (each: CaseValues) => number): number =>
    spreadOf(without.map((each) => of(each) - of(values)));
  const errors = {
    f: error((x) => x.f),
    S: error((x) => x.S),
    dn: error((x) => x.dn),
    cPlusDn: error((x) => x.c + x.dn),
  };
  const student = student95(n - 1);
  const bias = METHOD_ERROR[options.method];
  const biased = [
    [bias.bShare, 0, 0, 0],
    [0, 0, bias.cDb, 0],
    [0, 0, 0, Math.hypot(bias.dnDb, bias.dnShare * centre[3])],
  ].map(movedBy);
  // The root for S is far from linear near zero, so the paper's f also moves as the ends of the tail's interval do.
  const tailReach = paper ? student * spreadOf(shifts.map((shift) => shift[1])) : 0;
  const rootReach = Math.max(
    ...[-1, 1].map((side) => Math.abs(movedBy([0, side * tailReach, 0, 0]).f - values.f)),
  );
  errors.f = Math.max(errors.f, rootReach / student);
  errors.S = Math.max(errors.S, (2 * rootReach) / student);

  const intervals = CASE_PARAMETERS.map((name): [CaseParameter, Interval] => {
    const sampling = name === 'f' ? errors.f : error((x) => x[name]);
    const own = Math.hypot(
      ...biased.map((each) => each[name] - values[name]),
      name === 'f' ? (bias.tailShareOfB * values.b) / 2 : 0,
    );
    const reach = Math.hypot(student * sampling, NORMAL_95 * own);
    return [name, [values[name] - reach, values[name] + reach]];
  });
  return { ...result, intervals: Object.fromEntries(intervals) as Record<CaseParameter, Interval>, errors };
}
