import { cross } from 'd3-array';
import { factor, whiten } from '../statistics/cholesky.js';
import { groupBy, mean } from '../statistics/descriptive.js';
import type { Random } from '../statistics/random.js';

/**
 * Cases lie off a curve for three reasons: their sampling error, which is known; true scatter between cases; and error
 * in the logged wind, which grows with the spread of a wind log. A handful of cases fixes the last two only loosely, so
 * each possible size is weighted by its restricted likelihood, on a grid that is even in the logarithm. With true
 * scatter alone, that gives Student's t interval.
 */
export interface ScatterPoint {
  residual: number;
  /** Derivatives of the curve by its constants. */
  design: number[];
  samplingError: number;
  /** True scatter is this times a size common to all points. */
  scatterScale: number;
  /** Derivative of the curve by ln(wind). */
  byLogWind: number;
  /** Standard deviation of ln(wind) in the wind log about this case's time; 0 without a log. */
  windSpread: number;
  /** Cases with the same number may share one wind reading, and so one error. */
  occasion: number;
}

/** Curves that share one size of true scatter, and the range of sizes to consider. */
export interface ScatterFamily {
  curves: ScatterPoint[][];
  sizes: [least: number, most: number];
}

/** The error of ln(wind) has a part of one size in all cases, and a share of each case's own spread. */
export interface WindError {
  common: number;
  shareOfSpread: number;
}

export function windVariance({ common, shareOfSpread }: WindError, windSpread: number): number {
  return common ** 2 + (shareOfSpread * windSpread) ** 2;
}

export interface ScatterDraw {
  wind: WindError;
  windShared: boolean;
  /** One for each family. */
  sizes: number[];
}

const WIND_ERRORS: [number, number] = [0.003, 0.4];
const WIND_STEPS = 12;
/** From a case that averages over many gusts and lulls, to one that catches a single one. */
const SHARES_OF_SPREAD = [0.25, 0.5, 1];
const SIZE_STEPS = 16;

function logGrid([least, most]: [number, number], steps: number): number[] {
  return Array.from({ length: steps }, (_, i) => least * (most / least) ** (i / (steps - 1)));
}

/** The normal equations of one curve at one size of true scatter, with no wind error. */
interface Weighted {
  terms: number;
  /** The lower triangle of the normal matrix, then the right-hand side, then the deviance. */
  sums: Float64Array;
  /** For each group, weighted sums of byLogWind: times the design, times the residual, and times itself. */
  winds: Float64Array;
  /** For each group. */
  windSpreads: number[];
}

/** Adds one equation, which is the design and then the residual in `row` from `at` on. */
function addEquation(sums: Float64Array, terms: number, row: Float64Array, at: number, weight: number): void {
  const residual = row[at + terms];
  for (let j = 0; j < terms; j++) {
    const weighted = weight * row[at + j];
    for (let k = 0; k <= j; k++) sums[j * terms + k] += weighted * row[at + k];
    sums[terms * terms + j] += weighted * residual;
  }
  sums[sums.length - 1] += weight * residual * residual;
}

function weigh(groups: ScatterPoint[][], size: number): Weighted {
  const terms = groups[0][0].design.length;
  const sums = new Float64Array(terms * (terms + 1) + 1);
  const winds = new Float64Array(groups.length * (terms + 2));
  const row = new Float64Array(terms + 2);
  groups.forEach((group, index) => {
    for (const { design, residual, samplingError, scatterScale, byLogWind } of group) {
      const weight = 1 / (samplingError ** 2 + (size * scatterScale) ** 2);
      row.set(design);
      row[terms] = residual;
      row[terms + 1] = byLogWind;
      addEquation(sums, terms, row, 0, weight);
      sums[sums.length - 1] -= Math.log(weight);
      for (let j = 0; j < row.length; j++) winds[index * row.length + j] += weight * byLogWind * row[j];
    }
  });
  return {
    terms,
    sums,
    winds,
    windSpreads: groups.map((group) => mean(group.map((point) => point.windSpread))),
  };
}

/** Restricted log-likelihood of one curve. Each group's wind error is a rank-one term (Sherman–Morrison). */
function logLikelihood({ terms, sums: plain, winds, windSpreads }: Weighted, wind: WindError): number {
  const sums = plain.slice();
  let deviance = 0;
  for (let group = 0; group < windSpreads.length; group++) {
    const at = group * (terms + 2);
    const variance = windVariance(wind, windSpreads[group]);
    const gain = 1 + variance * winds[at + terms + 1];
    if (gain === 1) continue;
    addEquation(sums, terms, winds, at, -variance / gain);
    deviance += Math.log(gain);
  }
  // A step-like curve has two derivatives that are nearly the same; the ridge keeps the matrix invertible.
  for (let j = 0; j < terms; j++) sums[j * (terms + 1)] = sums[j * (terms + 1)] * (1 + 1e-9) + 1e-30;
  if (!factor(sums, terms)) return -Infinity;
  for (let j = 0; j < terms; j++) deviance += 2 * Math.log(sums[j * (terms + 1)]);
  const explained = whiten(sums, terms, sums.slice(terms * terms, -1));
  return -(deviance + sums[sums.length - 1] - explained) / 2;
}

function runningSums(logWeights: number[]): { sums: number[]; logTotal: number } {
  const most = Math.max(-Number.MAX_VALUE, ...logWeights);
  let total = 0;
  const sums = logWeights.map((logWeight) => (total += Math.exp(logWeight - most)));
  return { sums, logTotal: most + Math.log(total) };
}

/** Returns a function that draws sizes of scatter in proportion to how well they explain the residuals. */
export function scatterSampler(families: readonly ScatterFamily[]): (random: Random) => ScatterDraw {
  const grids = families.map((family) => logGrid(family.sizes, SIZE_STEPS));
  const anySpread = families.some(({ curves }) => curves.flat().some((point) => point.windSpread > 0));
  const windErrors = cross(
    logGrid(WIND_ERRORS, WIND_STEPS),
    anySpread ? SHARES_OF_SPREAD : [0],
    (common, shareOfSpread) => ({ common, shareOfSpread }),
  );
  const options = [false, true].flatMap((windShared) => {
    const weighted = families.map(({ curves }, i) => {
      const grouped = curves.map((points) => [
        ...groupBy(points, (point) => (windShared ? point.occasion : point)).values(),
      ]);
      return grids[i].map((size) => grouped.map((groups) => weigh(groups, size)));
    });
    return windErrors.map((wind) => {
      const total = (curves: Weighted[]): number =>
        curves.reduce((sum, curve) => sum + logLikelihood(curve, wind), 0);
      return { wind, windShared, bySize: weighted.map((sizes) => runningSums(sizes.map(total))) };
    });
  });
  const { sums } = runningSums(
    options.map(({ bySize }) => bySize.reduce((sum, each) => sum + each.logTotal, 0)),
  );
  return (random) => {
    const { wind, windShared, bySize } = options[random.pick(sums)];
    return { wind, windShared, sizes: bySize.map((each, i) => grids[i][random.pick(each.sums)]) };
  };
}
