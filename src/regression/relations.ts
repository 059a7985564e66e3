import { dnCurve, fCurve } from '../model/constants.js';
import type { SamplingErrors } from '../cases/results.js';
import type { CasePoint, Needs } from './case-point.js';
import { decayFitter, type DecayFit } from './decay.js';
import { fitLine } from '../statistics/line.js';
import type { MethodError } from '../cases/method-error.js';
import { mean } from '../statistics/descriptive.js';

export type RelationName = 'b' | 'c' | 'dn' | 'f' | 'q0' | 'P0';
export type ConstantName = 'b0' | 'b1' | 'c0' | 'd0' | 'd1' | 'd2' | 'f0' | 'f1' | 'q0' | 'c0_minus_q0';

/** One of the regressions of eq 4 of Curtis, Zrnić and Yu (2009). Its name is that of the quantity that it gives. */
export interface Relation {
  constants: readonly ConstantName[];
  /** The floor belongs to the radar. Everything above it, the knee included, belongs to the clutter. */
  describes: 'clutter' | 'radar';
  /** The label that each fit is made for; all cases together if none. */
  by?: 'foliage' | 'terrain';
  x: 'windMph' | 'f' | 'dn';
  curve(values: number[], x: number): number;
  /** The curve's derivatives by its constants. */
  design(values: number[], x: number): number[];
  /** Its derivative by ln(wind). */
  byLogWind(values: number[], x: number): number;
  /** Prepares least squares at fixed x, to be run on many y. */
  fitter(x: number[]): (y: Float64Array) => DecayFit;
  /** Which of a case's errors moves it off the curve. */
  samplingError: keyof SamplingErrors;
  /** True scatter between cases is this scale times one size, which is sought within `scatterSizes`. */
  scatterScale(point: CasePoint): number;
  scatterSizes: [least: number, most: number];
  /** How far a bias of the fitting method moves a case off the curve. */
  bias(error: MethodError, point: CasePoint, values: number[]): number;
  needs: Needs;
  needsDnDefinition: boolean;
}

function straight(x: number[]): (y: Float64Array) => DecayFit {
  const fixed = Float64Array.from(x);
  return (y) => ({ values: fitLine(fixed, y) });
}

/** A relation with one constant, which is the mean over the cases of `sign` × (y − `slope` × d_n). */
function level(
  slope: number,
  sign = 1,
): Pick<Relation, 'x' | 'curve' | 'design' | 'byLogWind' | 'fitter' | 'scatterScale' | 'scatterSizes'> {
  return {
    x: 'dn',
    curve: (values, dn) => sign * values[0] + slope * dn,
    design: () => [sign],
    byLogWind: () => 0,
    fitter: (dn) => {
      const offset = slope * mean(dn);
      return (y) => ({ values: [sign * (mean(y) - offset)] });
    },
    scatterScale: () => 1,
    scatterSizes: [0.02, 20],
  };
}

function fBias(error: MethodError, point: CasePoint): number {
  return ((error.bShare + error.tailShareOfB) * point.b + (error.tailOffset ?? 0)) / 2;
}

function dnBias(error: MethodError, point: CasePoint): number {
  return error.dnDb + error.dnShare * Math.max(point.dn, 0);
}

export const RELATIONS: Record<RelationName, Relation> = {
  b: {
    constants: ['b0', 'b1'],
    describes: 'clutter',
    x: 'f',
    curve: (values, f) => values[0] + values[1] * f,
    design: (_, f) => [1, f],
    byLogWind: () => 0,
    fitter: straight,
    // b = 2f − S, so what moves a case off a line of slope near 2 is the error of S.
    samplingError: 'S',
    scatterScale: () => 1,
    scatterSizes: [0.03, 30],
    bias: (error, point, values) => error.bShare * point.b - values[1] * fBias(error, point),
    // Straight lines all have f = 0 whatever their b, so they cannot show how b goes with f.
    needs: { knee: true },
    needsDnDefinition: false,
  },
  c: {
    constants: ['c0'],
    describes: 'radar',
    ...level(-1),
    samplingError: 'cPlusDn',
    bias: (error) => error.cDb,
    needs: { floor: true, dcLine: true },
    needsDnDefinition: true,
  },
  dn: {
    constants: ['d0', 'd1', 'd2'],
    describes: 'clutter',
    by: 'terrain',
    x: 'windMph',
    curve: dnCurve,
    design: ([d0, d1], s) => [d0 * Math.exp(d1 * s), d0 * s * Math.exp(d1 * s), 1],
    byLogWind: ([d0, d1], s) => d0 * d1 * s * Math.exp(d1 * s),
    fitter: decayFitter,
    samplingError: 'dn',
    scatterScale: () => 1,
    scatterSizes: [0.02, 8],
    bias: dnBias,
    needs: { dcLine: true },
    needsDnDefinition: true,
  },
  f: {
    constants: ['f0', 'f1'],
    describes: 'clutter',
    by: 'foliage',
    x: 'windMph',
    curve: fCurve,
    design: (_, s) => [1, Math.log(s)],
    byLogWind: (values) => values[1],
    fitter: (winds) => straight(winds.map(Math.log)),
    samplingError: 'f',
    // Scatter in f is taken to be in proportion to b/2, which is close to f but, unlike f, never zero.
    scatterScale: (point) => point.b / 2,
    scatterSizes: [0.002, 0.6],
    bias: fBias,
    needs: { slope: true },
    needsDnDefinition: false,
  },
  q0: {
    constants: ['q0'],
    describes: 'radar',
    ...level(0),
    samplingError: 'q0',
    bias: (error) => error.kneeDb + error.cDb,
    needs: { floor: true, knee: true },
    needsDnDefinition: false,
  },
  // P0 = q0 − c and c = c0 − d_n give P0 = d_n − (c0 − q0), in which the floor has no part.
  P0: {
    constants: ['c0_minus_q0'],
    describes: 'clutter',
    ...level(1, -1),
    samplingError: 'dnLessP0',
    bias: (error, point) => error.kneeDb - dnBias(error, point),
    needs: { knee: true, dcLine: true },
    needsDnDefinition: true,
  },
};

export const RELATION_NAMES = Object.keys(RELATIONS) as RelationName[];
