import { max, sum } from 'd3-array';
import type { CasePoint } from './case-point.js';
import type { DecayFit } from './decay.js';
import { groupBy } from '../statistics/descriptive.js';
import { drawMethodError, type MethodError } from '../cases/method-error.js';
import { Random } from '../statistics/random.js';
import { RELATION_NAMES, RELATIONS, type RelationName } from './relations.js';
import { scatterSampler, windVariance, type ScatterDraw, type ScatterPoint } from './scatter.js';
import { REGRESSION } from './thresholds.js';

// The parametric bootstrap behind the constants' intervals: the campaign is simulated many times about its own
// fitted curves, and each replicate is fitted again.

export interface BootstrapOptions {
  /** Standard deviations of the fitting method's own bias. */
  methodError: MethodError;
  seed: number;
  /** Names the random stream, so that two campaigns under comparison draw independently. */
  stream?: string;
}

/** A curve, and the cases that it was fitted to. */
export interface FittedGroup {
  relation: RelationName;
  label: string;
  cases: readonly CasePoint[];
  fit: DecayFit;
}

/** The errors that all cases of one replicate have in common. */
interface CommonErrors {
  scatter: ScatterDraw;
  bias: MethodError;
  /** A standard normal value for each range over which a misfit was measured. */
  misfit: number[];
}

function scatterPoints({ relation: name, cases, fit }: FittedGroup): ScatterPoint[] {
  const relation = RELATIONS[name];
  const known = cases.map((point) => point.errors?.[relation.samplingError]);
  // A case with too few gates to resample is at least as uncertain as the worst of the others.
  const worst = Math.max(0, ...known.map((error) => error ?? 0));
  const sameWind = groupBy(cases.keys(), (i) => `${cases[i].foliage} ${cases[i].windMph}`);
  return cases.map((point, i) => ({
    residual: point[name] - relation.curve(fit.values, point[relation.x]),
    design: relation.design(fit.values, point[relation.x]),
    samplingError: known[i] ?? worst,
    scatterScale: relation.scatterScale(point),
    byLogWind: relation.byLogWind(fit.values, point[relation.x]),
    // As for a log-normal wind with this mean and standard deviation.
    windSpread: Math.sqrt(Math.log1p(((point.windSpreadMph ?? 0) / point.windMph) ** 2)),
    // The index of the first case that has this foliage and wind.
    occasion: sameWind.get(`${point.foliage} ${point.windMph}`)?.[0] ?? i,
  }));
}

/** Moves each case's wind from the logged value to one that it may really have had. */
function drawTrueWinds(
  winds: Float64Array,
  logged: Float64Array,
  points: readonly ScatterPoint[],
  { wind, windShared }: ScatterDraw,
  random: Random,
): void {
  for (let i = 0; i < winds.length; i++) {
    const { occasion, windSpread } = points[i];
    winds[i] =
      windShared && occasion < i
        ? winds[occasion]
        : logged[i] * Math.exp(Math.sqrt(windVariance(wind, windSpread)) * random.normal());
  }
}

/** Fills `y` with each case's distance from the curve by sampling error and true scatter together. */
function drawResiduals(y: Float64Array, points: readonly ScatterPoint[], size: number, random: Random): void {
  for (let i = 0; i < y.length; i++) {
    const { samplingError, scatterScale } = points[i];
    y[i] = Math.sqrt(samplingError ** 2 + (size * scatterScale) ** 2) * random.normal();
  }
}

/** For each case and range, how far one standard deviation of its misfit moves it off the curve. */
function misfitMoves({ relation: name, cases, fit }: FittedGroup): number[][] {
  const relation = RELATIONS[name];
  const { x } = relation;
  return cases.map((point) =>
    (point.misfitShifts ?? []).map((shift) => {
      const movedX = point[x] + (x === 'windMph' ? 0 : shift[x]);
      return shift[name] - (relation.curve(fit.values, movedX) - relation.curve(fit.values, point[x]));
    }),
  );
}

/** The variance that the cases' misfit alone gives to some function of a curve's constants, to first order. */
export function misfitVariance(
  { fit, ...rest }: Omit<FittedGroup, 'fit'> & { fit?: DecayFit },
  of: (values: number[]) => number,
): number {
  if (!fit) return 0;
  const moves = misfitMoves({ ...rest, fit });
  const ranges = max(moves, (each) => each.length) ?? 0;
  if (!ranges) return 0;
  const relation = RELATIONS[rest.relation];
  const x = rest.cases.map((point) => point[relation.x]);
  const refit = relation.fitter(x);
  const movedAlong = (range: number): number =>
    of(
      refit(Float64Array.from(x, (at, i) => relation.curve(fit.values, at) + (moves[i][range] ?? 0))).values,
    );
  // No case has a move past the last range, so that gives the curve itself.
  const unmoved = movedAlong(ranges);
  return sum(Array.from({ length: ranges }, (_, range) => (movedAlong(range) - unmoved) ** 2));
}

function replicate(
  group: FittedGroup,
  points: readonly ScatterPoint[],
  commonErrors: readonly CommonErrors[],
  random: Random,
): DecayFit[] {
  const { relation: name, cases, fit } = group;
  const relation = RELATIONS[name];
  const moves = misfitMoves(group);
  const family = RELATION_NAMES.indexOf(name);
  const logged = Float64Array.from(cases, (point) => point[relation.x]);
  const refit = relation.fitter([...logged]);
  const [x, y] = [logged.slice(), new Float64Array(cases.length)];
  return commonErrors.map(({ scatter, bias, misfit }) => {
    if (relation.x === 'windMph') drawTrueWinds(x, logged, points, scatter, random);
    drawResiduals(y, points, scatter.sizes[family], random);
    for (let i = 0; i < y.length; i++) {
      y[i] += relation.curve(fit.values, x[i]) + relation.bias(bias, cases[i], fit.values);
      for (let range = 0; range < moves[i].length; range++) y[i] += misfit[range] * moves[i][range];
    }
    return refit(y);
  });
}

/** The refits of every replicate, for each group. Every group needs more cases than its curve has constants. */
export function bootstrap(
  groups: readonly FittedGroup[],
  { methodError, seed, stream = '' }: BootstrapOptions,
): DecayFit[][] {
  if (!groups.length) return [];
  const points = groups.map(scatterPoints);
  const drawScatter = scatterSampler(
    RELATION_NAMES.map((name) => ({
      curves: points.filter((_, i) => groups[i].relation === name),
      sizes: RELATIONS[name].scatterSizes,
    })),
  );
  const random = new Random(seed, stream, 'scatter');
  // A site's spectra depart from eq 3 in much the same way in every case, so no number of cases averages that away.
  const ofMisfit = new Random(seed, stream, 'misfit');
  const ranges = max(groups, ({ cases }) => max(cases, (point) => point.misfitShifts?.length)) ?? 0;
  const commonErrors = Array.from({ length: REGRESSION.replicates }, () => ({
    scatter: drawScatter(random),
    bias: drawMethodError(methodError, random),
    misfit: Array.from({ length: ranges }, () => ofMisfit.normal()),
  }));
  return groups.map((group, i) =>
    replicate(group, points[i], commonErrors, new Random(seed, stream, group.relation, group.label)),
  );
}

interface Drawn {
  relation: RelationName;
  draws: readonly DecayFit[];
}

/** The draws of one constant. Where a replicate shows a step or a straight line, the constant has no bound. */
export function constantDraws(regression: Drawn, index: number): Float64Array {
  const drawn = regression.draws.map(({ values, edge }) => {
    if (!edge) return values[index];
    const unbounded = Math.sign(values[0]) * Infinity;
    return (edge === 'fast' ? [unbounded, -Infinity, values[2]] : [unbounded, 0, -unbounded])[index];
  });
  return new Float64Array(drawn);
}

/** The draws of the curve at one x. */
export function curveDraws(regression: Drawn, x: number): Float64Array {
  const relation = RELATIONS[regression.relation];
  const { draws } = regression;
  const values = new Float64Array(draws.length);
  for (let i = 0; i < draws.length; i++) values[i] = relation.curve(draws[i].values, x);
  return values;
}
