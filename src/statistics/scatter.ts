import { factor, solve } from './cholesky.js';
import { groupBy } from './order.js';
import type { Random } from './random.js';

/**
 * Why cases lie off a curve: their sampling error, which is known; true scatter between cases; and error in the
 * logged wind. A handful of cases fixes the last two only loosely, so every size is weighed by its restricted
 * likelihood on a grid that is even in the logarithm. With true scatter alone, that gives Student's t interval.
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
  /** Cases with the same number may share one wind reading, and so one error. */
  occasion: number;
}

/** Curves that share one size of true scatter, and the range of sizes to consider. */
export interface ScatterFamily {
  curves: ScatterPoint[][];
  sizes: [least: number, most: number];
}

export interface ScatterDraw {
  /** Standard deviation of ln(logged wind / true wind). */
  windError: number;
  windShared: boolean;
  /** One for each family. */
  sizes: number[];
}

const WIND_ERRORS: [number, number] = [0.003, 0.4];
const WIND_STEPS = 12;
const SIZE_STEPS = 16;

function logGrid([least, most]: [number, number], steps: number): number[] {
  return Array.from({ length: steps }, (_, i) => least * (most / least) ** (i / (steps - 1)));
}

/** Restricted log-likelihood of one curve. Each group's wind error is a rank-one term (Sherman–Morrison). */
function logLikelihood(groups: ScatterPoint[][], size: number, windError: number): number {
  const terms = groups[0][0].design.length;
  const normal = new Float64Array(terms * terms);
  const right = new Float64Array(terms);
  const shared = new Float64Array(terms);
  let deviance = 0;
  const add = (design: ArrayLike<number>, residual: number, weight: number): void => {
    deviance += weight * residual * residual;
    for (let j = 0; j < terms; j++) {
      right[j] += weight * design[j] * residual;
      for (let k = 0; k <= j; k++) normal[j * terms + k] += weight * design[j] * design[k];
    }
  };
  for (const group of groups) {
    let gain = 1;
    let sharedResidual = 0;
    shared.fill(0);
    for (const { design, residual, samplingError, scatterScale, byLogWind } of group) {
      const weight = 1 / (samplingError ** 2 + (size * scatterScale) ** 2);
      const wind = windError * byLogWind;
      add(design, residual, weight);
      deviance -= Math.log(weight);
      gain += weight * wind * wind;
      sharedResidual += weight * wind * residual;
      for (let j = 0; j < terms; j++) shared[j] += weight * wind * design[j];
    }
    add(shared, sharedResidual, -1 / gain);
    deviance += Math.log(gain);
  }
  // A step-like curve has two derivatives that are nearly the same; the ridge keeps the matrix invertible.
  for (let j = 0; j < terms; j++) normal[j * (terms + 1)] = normal[j * (terms + 1)] * (1 + 1e-9) + 1e-30;
  if (!factor(normal, terms)) return -Infinity;
  for (let j = 0; j < terms; j++) deviance += 2 * Math.log(normal[j * (terms + 1)]);
  return -(deviance - solve(normal, terms, right)) / 2;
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
  const options = [false, true].flatMap((windShared) => {
    const grouped = families.map(({ curves }) =>
      curves.map((points) => [...groupBy(points, (point) => (windShared ? point.occasion : point)).values()]),
    );
    return logGrid(WIND_ERRORS, WIND_STEPS).map((windError) => {
      const weigh = (curves: ScatterPoint[][][], size: number): number =>
        curves.reduce((sum, groups) => sum + logLikelihood(groups, size, windError), 0);
      const bySize = grouped.map((curves, i) => runningSums(grids[i].map((size) => weigh(curves, size))));
      return { windError, windShared, bySize };
    });
  });
  const { sums } = runningSums(
    options.map(({ bySize }) => bySize.reduce((sum, each) => sum + each.logTotal, 0)),
  );
  return (random) => {
    const { windError, windShared, bySize } = options[random.pick(sums)];
    return { windError, windShared, sizes: bySize.map((each, i) => grids[i][random.pick(each.sums)]) };
  };
}
