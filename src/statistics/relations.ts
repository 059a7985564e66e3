import { dnCurve, fCurve } from '../model/constants.js';
import type { CaseErrors } from '../gates/case-median.js';
import { decayFitter, polishDecay, type DecayFit } from './decay.js';
import { fitLine } from './line.js';
import type { MethodError } from './method-error.js';
import { mean } from './descriptive.js';

/** What the regressions need to know of one case. */
export interface CasePoint {
  name: string;
  foliage: string;
  terrain: string;
  windMph: number;
  b: number;
  c: number;
  dn: number;
  f: number;
  errors?: CaseErrors;
  cIsLowerBound: boolean;
}

export type RelationName = 'b' | 'c' | 'dn' | 'f';
export type ConstantName = 'b0' | 'b1' | 'c0' | 'd0' | 'd1' | 'd2' | 'f0' | 'f1';

/** One of the regressions of eq 4. */
export interface Relation {
  constants: readonly ConstantName[];
  /** The label that each fit is made for; all cases together if none. */
  by?: 'foliage' | 'terrain';
  x: 'windMph' | 'f' | 'dn';
  curve(values: number[], x: number): number;
  design(values: number[], x: number): number[];
  byLogWind(values: number[], x: number): number;
  fitter(x: number[]): (y: Float64Array) => DecayFit;
  polish?(x: number[], y: number[], values: number[]): number[];
  samplingError: keyof CaseErrors;
  scatterScale(point: CasePoint): number;
  scatterSizes: [least: number, most: number];
  /** How far a bias of the fitting method moves a case off the curve. */
  bias(error: MethodError, point: CasePoint, values: number[]): number;
  /** Whether the result moves with the knee, and so with q0 and with a floor that is only receiver noise. */
  needsFloor: boolean;
  needsDnDefinition: boolean;
}

function straight(x: number[]): (y: Float64Array) => DecayFit {
  const fixed = Float64Array.from(x);
  return (y) => ({ values: fitLine(fixed, y), edge: undefined });
}

function level(dn: number[]): (c: Float64Array) => DecayFit {
  const offset = mean(Float64Array.from(dn));
  return (c) => ({ values: [mean(c) + offset], edge: undefined });
}

function fBias(error: MethodError, point: CasePoint): number {
  return ((error.bShare + error.tailShareOfB) * point.b) / 2;
}

export const RELATIONS: Record<RelationName, Relation> = {
  b: {
    constants: ['b0', 'b1'],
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
    needsFloor: true,
    needsDnDefinition: false,
  },
  c: {
    constants: ['c0'],
    x: 'dn',
    curve: (values, dn) => values[0] - dn,
    design: () => [1],
    byLogWind: () => 0,
    fitter: level,
    samplingError: 'cPlusDn',
    scatterScale: () => 1,
    scatterSizes: [0.02, 20],
    bias: (error) => error.cDb,
    needsFloor: true,
    needsDnDefinition: true,
  },
  dn: {
    constants: ['d0', 'd1', 'd2'],
    by: 'terrain',
    x: 'windMph',
    curve: dnCurve,
    design: ([d0, d1], s) => [d0 * Math.exp(d1 * s), d0 * s * Math.exp(d1 * s), 1],
    byLogWind: ([d0, d1], s) => d0 * d1 * s * Math.exp(d1 * s),
    fitter: decayFitter,
    polish: polishDecay,
    samplingError: 'dn',
    scatterScale: () => 1,
    scatterSizes: [0.02, 8],
    bias: (error, point) => error.dnDb + error.dnShare * Math.max(point.dn, 0),
    needsFloor: false,
    needsDnDefinition: true,
  },
  f: {
    constants: ['f0', 'f1'],
    by: 'foliage',
    x: 'windMph',
    curve: fCurve,
    design: (_, s) => [1, Math.log(s)],
    byLogWind: (values) => values[1],
    fitter: (winds) => straight(winds.map(Math.log)),
    samplingError: 'f',
    // b/2 is close to f but never zero.
    scatterScale: (point) => point.b / 2,
    scatterSizes: [0.002, 0.6],
    bias: fBias,
    needsFloor: true,
    needsDnDefinition: false,
  },
};

export const RELATION_NAMES = Object.keys(RELATIONS) as RelationName[];
