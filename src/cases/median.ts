import { fromDb, toDb } from '../decibels.js';
import type { Method } from '../fitting/options.js';
import { binMps, dFromR, dnFromR, type DnDefinition, type VelocityGrid } from '../model/dc.js';
import { shapeFromParabola, shapeFromSlopes, type AcShape } from '../model/shape.js';
import { geometricMedian, type GeometricMedian } from '../statistics/geometric-median.js';
import type { Interval } from '../statistics/interval.js';
import { logStretch, profileOf } from './profile.js';
import type { RangeShift } from './ranges.js';
import type { Knee, SamplingErrors, SizeError, SizeErrors, ValueShift } from './results.js';
import { CASE } from './thresholds.js';
import type { Jackknife } from './jackknife.js';
import { METHOD_ERROR } from './method-error.js';
import type { GateTable } from '../gates/table.js';

export interface CaseValues extends AcShape {
  c: number;
  d: number;
  dn: number;
  R: number;
}

export const CASE_PARAMETERS = ['a', 'b', 'c', 'd', 'dn', 'f'] as const;
export type CaseParameter = (typeof CASE_PARAMETERS)[number];

export interface CaseMedian {
  values: CaseValues;
  /** The median parabola never reaches P0, so S was set to 0 and f is only an upper bound. */
  rootClamped: boolean;
  knee: Knee;
  /** The DC line was removed before recording, so d, d_n and R are not results. */
  dcRemoved?: boolean;
  /** Absent when there are too few gates to resample. */
  intervals?: Record<CaseParameter, Interval> & Partial<Record<'P0' | 'q0', Interval>>;
  errors?: SamplingErrors;
  sizeErrors?: SizeErrors;
  /** What the misfit of eq 3 can do to the values: one independent bias for each range that it was fitted over. */
  misfitShifts?: ValueShift[];
}

export interface MedianOptions {
  method: Method;
  /** Set if the knee is tied to the floor. */
  q0Db: number | null;
  dnDefinition: DnDefinition;
  /** The grid that d refers to. */
  grid: VelocityGrid;
  knee: Knee;
  /** The standard deviation of a further bias in P0, which moves S with it. */
  kneeBiasDb?: number;
  /** How far the fit moves over other ranges of the spectrum. */
  ranges?: readonly RangeShift[];
  /** Added to the median's four coordinates, and then to c. */
  shift?: readonly number[];
}

/** `usable` are the rows that give the shape, and that `jackknife` was made with. `forFloor` are those that give c. */
export interface MedianRows {
  usable: readonly number[];
  forFloor: readonly number[];
  jackknife: Jackknife;
}

/**
 * The geometric median of b, the tail, P0 and the DC ratio R. The tail is S, or for the paper's method, where S is often
 * not real, the pure number aP0/b². Cells differ in b, S and R by factors, and a geometric median leans toward the long
 * side of a skewed coordinate, so it is taken in their logarithms.
 */
export function centreOf(
  { a, b, S, P0, R }: GateTable,
  rows: readonly number[],
  method: Method,
): Pick<GeometricMedian, 'centre' | 'influence'> {
  const column = (valueAt: (row: number) => number): Float64Array => new Float64Array(rows.map(valueAt));
  const isPaper = method === 'paper';
  const median = geometricMedian([
    column((row) => Math.log(b[row])),
    column((row) => (isPaper ? (a[row] * P0[row]) / b[row] ** 2 : Math.log(CASE.smallTailSlope - S[row]))),
    column((row) => P0[row]),
    column((row) => Math.log(CASE.smallDcMps + R[row])),
  ]);
  const plain = ([logB, tail, knee, dc]: number[]): number[] => [
    logB,
    isPaper ? tail : CASE.smallTailSlope - Math.exp(tail),
    knee,
    toDb(1 + Math.exp(dc) - CASE.smallDcMps),
  ];
  const centre = plain(median.centre);
  const influence = (points: readonly number[]): number[] =>
    plain(median.influence(points).map((shift, j) => median.centre[j] + shift)).map(
      (moved, j) => moved - centre[j],
    );
  return { centre, influence };
}

/** A case's parameters, from the median's four coordinates followed by c. */
function valuesOf([logB, tail, P0, dnDensity, measuredC]: number[], options: MedianOptions): CaseValues {
  const { method, q0Db, dnDefinition, grid } = options;
  const b = Math.exp(logB);
  const R = Math.max(0, fromDb(dnDensity) - 1);
  const c = q0Db === null ? measuredC : q0Db - P0;
  const { a, f, S, v0 } =
    method === 'paper' ? shapeFromParabola((tail * b * b) / P0, b, P0) : shapeFromSlopes(b, tail, P0);
  return { a, b, f, S, P0, v0, c, R, d: dFromR(R, grid), dn: dnFromR(R, dnDefinition, grid) };
}

/** For each of the method's biases, how far one standard deviation of it moves the four coordinates and c. */
function biasShifts(
  centre: readonly number[],
  { method, q0Db, grid, kneeBiasDb = 0 }: MedianOptions,
): number[][] {
  const { bShare, cDb, dnDb, dnShare, kneeDb } = METHOD_ERROR[method];
  const peakDb = CASE.peakBiasShare * Math.exp(centre[0]) * binMps(grid);
  return [
    [peakDb * CASE.bSharePerDb, 0, -peakDb, -peakDb, peakDb],
    [bShare, 0, 0, 0, 0],
    [0, 0, q0Db === null ? kneeDb : cDb, 0, 0],
    [0, 0, 0, Math.hypot(dnDb, dnShare * centre[3]), 0],
    [0, 0, 0, 0, cDb],
    [0, kneeBiasDb * CASE.tailSharePerDb * centre[1], kneeBiasDb, 0, 0],
  ];
}

/** The same for a misfit. */
function misfitShifts(centre: readonly number[], { method, ranges = [] }: MedianOptions): number[][] {
  const R = Math.max(0, fromDb(centre[3]) - 1);
  return ranges.map(({ logB, S, P0, peakDb }) => {
    // The DC line and the floor stay where they are, so R and c follow the peak. The paper's method fits no tail.
    const dn = toDb(1 + R / fromDb(peakDb)) - toDb(1 + R);
    return method === 'paper' ? [logB, 0, -peakDb, dn, peakDb] : [logB, S, P0, dn, peakDb];
  });
}

function valueShift(from: CaseValues, to: CaseValues): ValueShift {
  const [b, c, dn, f, P0] = (['b', 'c', 'dn', 'f', 'P0'] as const).map((name) => to[name] - from[name]);
  return { b, c, dn, f, P0, q0: P0 + c };
}

/** The values that each quantity can take at all. */
function rangeOf(name: CaseParameter | 'P0' | 'q0', { dnDefinition, grid }: MedianOptions): Interval {
  if (name === 'dn') return [dnFromR(0, dnDefinition, grid), Infinity];
  if (name === 'P0') return [-Infinity, 0];
  return [['b', 'c', 'd'].includes(name) ? 0 : -Infinity, Infinity];
}

/** The geometric median of some gates, with 95% intervals from a jackknife that leaves out one block at a time. */
export function caseMedian(
  table: GateTable,
  { usable, forFloor, jackknife }: MedianRows,
  options: MedianOptions,
): CaseMedian {
  const { method, knee } = options;
  const median = centreOf(table, usable, method);
  const floor = jackknife.medianOf(table.c, forFloor);
  const centre = [...median.centre, floor.value].map((value, j) => value + (options.shift?.[j] ?? 0));
  const movedBy = (shift: number[]): CaseValues =>
    valuesOf(
      centre.map((value, j) => value + shift[j]),
      options,
    );
  const values = valuesOf(centre, options);
  const misfitted = misfitShifts(centre, options).map(movedBy);
  const result = {
    values,
    rootClamped: method === 'paper' && centre[1] < -0.5,
    knee,
    ...(misfitted.length > 0 && { misfitShifts: misfitted.map((each) => valueShift(values, each)) }),
  };
  // The median without a block is taken to first order, from that block's influence.
  const shifts = jackknife.blocks.map((block, i) => [
    ...median.influence(block).map((shift) => -shift),
    floor.shifts[i],
  ]);
  if (!jackknife.hasEnoughBlocks || Number.isNaN(shifts[0][0])) return result;

  type Quantity = (each: CaseValues) => number;
  const changes = (moved: CaseValues[], of: Quantity): number[] => {
    const own = of(values);
    return moved.map((each) => of(each) - own);
  };
  const without = shifts.map(movedBy);
  const ofMethod = biasShifts(centre, options).map(movedBy);
  const biased = [...ofMethod, ...misfitted];
  const error = (of: Quantity): number => jackknife.errorOf(changes(without, of));
  // The root for S is far from linear near zero, so the paper's f also moves as the ends of the tail's interval do.
  const tailReach =
    method === 'paper' ? jackknife.halfWidth(jackknife.errorOf(shifts.map((shift) => shift[1]))) : 0;
  const rootError =
    Math.max(...[-1, 1].map((side) => Math.abs(movedBy([0, side * tailReach, 0, 0, 0]).f - values.f))) /
    jackknife.halfWidth(1);
  const errors: SamplingErrors = {
    f: Math.max(
      error((x) => x.f),
      rootError,
    ),
    S: Math.max(
      error((x) => x.S),
      2 * rootError,
    ),
    dn: error((x) => x.dn),
    cPlusDn: error((x) => x.c + x.dn),
    ...(knee === 'measured' && { q0: error((x) => x.P0 + x.c), dnLessP0: error((x) => x.dn - x.P0) }),
  };

  const names = [...CASE_PARAMETERS, ...(knee === 'measured' ? (['P0', 'q0'] as const) : [])];
  const intervals = names.map((name) => {
    const of: Quantity = (x) => (name === 'q0' ? x.P0 + x.c : x[name]);
    const tailBias = name === 'f' ? (METHOD_ERROR[method].tailShareOfB * values.b) / 2 : 0;
    const reach = jackknife.halfWidth(
      name === 'f' ? errors.f : error(of),
      Math.hypot(...changes(biased, of), tailBias),
    );
    const [least, most] = rangeOf(name, options);
    return [name, [Math.max(of(values) - reach, least), Math.min(of(values) + reach, most)]];
  });
  const byName = Object.fromEntries(intervals) as Required<CaseMedian>['intervals'];
  // The tail never rises, so f, which is (b + S)/2, cannot exceed b/2.
  byName.f[1] = Math.min(byName.f[1], byName.b[1] / 2);

  const sizeError = (of: Quantity, biases: CaseValues[]): SizeError => {
    const [sampling, bias] = [error(of), Math.hypot(...changes(biases, of))];
    return { sampling, bias, reach: jackknife.halfWidth(sampling, bias) };
  };
  const sizeErrors = {
    // A width has the residual added back, so a misfit does not bias it.
    width: sizeError((x) => logStretch(profileOf(x), values), ofMethod),
    dn: sizeError((x) => x.dn, biased),
  };
  return { ...result, intervals: byName, errors, sizeErrors };
}
