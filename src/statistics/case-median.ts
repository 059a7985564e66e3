import jStat from 'jstat';
import { fromDb, toDb } from '../decibels.js';
import { valuesAt } from '../fitting/gate-table.js';
import type { PooledGates } from '../fitting/pool.js';
import type { Method } from '../fitting/options.js';
import { dFromR, dnFromR, type DnDefinition, type VelocityGrid } from '../model/dc.js';
import { shapeFromParabola, shapeFromSlopes, type AcShape } from '../model/shape.js';
import { resamplingBlocks } from './blocks.js';
import { geometricMedian } from './geometric-median.js';
import { percentileInterval, standardDeviation, type Interval } from './interval.js';
import { drawMethodError } from './method-error.js';
import type { Random } from './random.js';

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
}

export interface CaseMedian {
  values: CaseValues;
  /** The median parabola never reaches P0, so S was set to 0 and f is only an upper bound. */
  rootClamped: boolean;
  /** Absent when there are too few gates to resample. */
  intervals?: Record<CaseParameter, Interval>;
  errors?: CaseErrors;
}

export interface MedianOptions {
  method: Method;
  dnDefinition: DnDefinition;
  /** The grid that d refers to. */
  grid: VelocityGrid;
}

const RESAMPLES = 600;
const MIN_BLOCKS = 5;

/**
 * Coordinates in which gates scatter about evenly: ln b, the tail, c and the density reading of d_n. The tail is S,
 * or for the paper's method, where S is often not real, the pure number aP0/b².
 */
function coordinates(table: PooledGates, rows: readonly number[], method: Method): Float64Array[] {
  const { a, b, P0 } = table;
  const tail =
    method === 'paper'
      ? Float64Array.from(rows, (row) => (a[row] * P0[row]) / b[row] ** 2)
      : valuesAt(table.S, rows);
  return [
    valuesAt(b, rows).map(Math.log),
    tail,
    valuesAt(table.c, rows),
    valuesAt(table.R, rows).map((R) => toDb(1 + R)),
  ];
}

function valuesOf(
  point: ArrayLike<number>,
  kneeDb: number,
  options: MedianOptions,
  tailShare = 0,
): CaseValues {
  const b = Math.exp(point[0]);
  const c = point[2];
  const P0 = kneeDb - c;
  const R = Math.max(0, fromDb(point[3]) - 1);
  const paper = options.method === 'paper';
  const tail = paper ? shapeFromParabola((point[1] * b * b) / P0, b, P0).S : point[1];
  const { a, f, S, v0 } = shapeFromSlopes(b, Math.min(tail + tailShare * b, 0), P0);
  const { dnDefinition, grid } = options;
  return {
    a: paper ? (point[1] * b * b) / P0 : a,
    b,
    f,
    S,
    P0,
    v0,
    c,
    R,
    d: dFromR(R, grid),
    dn: dnFromR(R, dnDefinition, grid),
  };
}

/** The geometric median of some gates, with 95% intervals from resampling blocks of them. */
export function caseMedian(
  table: PooledGates,
  rows: readonly number[],
  options: MedianOptions,
  random: Random,
): CaseMedian {
  const { centre, weights, influence } = geometricMedian(coordinates(table, rows, options.method));
  // This is q0, unless noise-limited gates needed a higher knee.
  const kneeDb = rows.reduce((sum, row, i) => sum + weights[i] * (table.P0[row] + table.c[row]), 0);
  const values = valuesOf(centre, kneeDb, options);
  const result = { values, rootClamped: options.method === 'paper' && centre[1] < -0.5 };
  const blocks = resamplingBlocks(valuesAt(table.azimuthDeg, rows), valuesAt(table.gate, rows));
  const n = blocks.length;
  if (n < MIN_BLOCKS || Number.isNaN(influence[0][0])) return result;

  // A resample's median is taken to first order, as the sum of its blocks' influences.
  const shifts = blocks.map((block) =>
    influence.map((column) => block.reduce((sum, i) => sum + column[i], 0)),
  );
  // Resampling a few blocks understates the spread, and takes no account of how poorly the spread is known.
  const unbiased = Math.sqrt(n / (n - 1));
  const widened = (unbiased * jStat.studentt.inv(0.975, n - 1)) / 1.96;
  const plain: CaseValues[] = [];
  const wide: CaseValues[] = [];
  const shift = new Float64Array(centre.length);
  const moved = (factor: number): number[] => [0, 1, 2, 3].map((j) => centre[j] + factor * shift[j]);
  for (let resample = 0; resample < RESAMPLES; resample++) {
    shift.fill(0);
    for (let i = 0; i < n; i++) {
      const block = shifts[random.integer(n)];
      for (let j = 0; j < shift.length; j++) shift[j] += block[j];
    }
    plain.push(valuesOf(moved(unbiased), kneeDb, options));
    const bias = drawMethodError(options.method, random);
    const point = moved(widened);
    point[0] += bias.bShare;
    point[2] += bias.cDb;
    point[3] += bias.dnDb + bias.dnShare * centre[3];
    wide.push(valuesOf(point, kneeDb, options, bias.tailShareOfB));
  }
  const error = (of: (draw: CaseValues) => number): number =>
    standardDeviation(new Float64Array(plain.map(of)));
  const intervals = CASE_PARAMETERS.map((name) => [name, percentileInterval(wide.map((draw) => draw[name]))]);
  return {
    ...result,
    intervals: Object.fromEntries(intervals) as Record<CaseParameter, Interval>,
    errors: {
      f: error((x) => x.f),
      S: error((x) => x.S),
      dn: error((x) => x.dn),
      cPlusDn: error((x) => x.c + x.dn),
    },
  };
}
