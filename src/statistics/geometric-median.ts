import { factor, solve } from './cholesky.js';
import { median, robustSpread } from './descriptive.js';

export interface GeometricMedian {
  centre: number[];
  /** The centre is the mean of the points under these weights, which are not normalised. */
  weights: Float64Array;
  /** How far one more copy of some points would move the centre, to first order. NaN if the points lie on a line. */
  influence(points: readonly number[]): number[];
}

/** Gates have four coordinates, and a loop over them would take several times as long. */
export type FourColumns = readonly [Float64Array, Float64Array, Float64Array, Float64Array];
const SIZE = 4;

const MAX_ITERATIONS = 2000;
/** In robust standard deviations. */
const TOLERANCE = 1e-6;
/** Keeps a point that the centre lands on from taking an infinite weight. */
const SOFTENING = 1e-18;

function rescale(column: Float64Array, origin: number, scale: number): void {
  for (let i = 0; i < column.length; i++) column[i] = (column[i] - origin) / scale;
}

/** Centres a column on its median and divides it by its robust spread, in place. */
function standardise(column: Float64Array): { origin: number; scale: number } {
  const origin = median(column);
  // Over half of a coordinate's values can be equal, as on a bound. Their range then gives the scale.
  const scale =
    robustSpread(column, origin) || column.reduce((most, x) => Math.max(most, Math.abs(x - origin)), 0) || 1;
  rescale(column, origin, scale);
  return { origin, scale };
}

/** One step of Weiszfeld's iteration: weights each point by its inverse distance, and returns their mean. */
function reweight([w, x, y, z]: FourColumns, centre: Float64Array, weights: Float64Array): Float64Array {
  const sums = new Float64Array(SIZE + 1);
  for (let i = 0; i < weights.length; i++) {
    const dw = w[i] - centre[0];
    const dx = x[i] - centre[1];
    const dy = y[i] - centre[2];
    const dz = z[i] - centre[3];
    const weight = (weights[i] = 1 / Math.sqrt(dw * dw + dx * dx + dy * dy + dz * dz + SOFTENING));
    sums[0] += weight * w[i];
    sums[1] += weight * x[i];
    sums[2] += weight * y[i];
    sums[3] += weight * z[i];
    sums[4] += weight;
  }
  return sums.subarray(0, SIZE).map((sum) => sum / sums[SIZE]);
}

/** Turns one coordinate of the points into that of their unit vectors from the centre, in place. */
function toDirection(column: Float64Array, centre: number, inverseDistances: Float64Array): void {
  for (let i = 0; i < column.length; i++) column[i] = (column[i] - centre) * inverseDistances[i];
}

/** One element of the curvature of the summed distance, Σ (I − uuᵀ)/r, with 1/r held under `limit`. */
function curvatureOf(
  u: Float64Array,
  v: Float64Array,
  inverseDistances: Float64Array,
  limit: number,
): number {
  const identity = u === v ? 1 : 0;
  let sum = 0;
  for (let i = 0; i < u.length; i++) sum += Math.min(inverseDistances[i], limit) * (identity - u[i] * v[i]);
  return sum;
}

function sumAt(column: Float64Array, points: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < points.length; i++) sum += column[points[i]];
  return sum;
}

/**
 * The point with the least summed distance to the given ones. `columns` is [coordinate][point], and is overwritten.
 * Each coordinate is divided by its robust spread first, so that its unit does not matter.
 */
export function geometricMedian(columns: FourColumns): GeometricMedian {
  const scales = columns.map(standardise);
  const weights = new Float64Array(columns[0].length);
  // Just off the coordinates' medians, which can be a data point, from which the iteration would hardly move.
  let centre: Float64Array = Float64Array.of(0.01, 0.02, 0.03, 0.04);
  for (let iteration = 0, moved = Infinity; moved > TOLERANCE && iteration < MAX_ITERATIONS; iteration++) {
    const before = centre;
    centre = reweight(columns, before, weights);
    moved = Math.hypot(...centre.map((value, j) => value - before[j]));
  }

  columns.forEach((column, j) => toDirection(column, centre[j], weights));
  // One point very near the centre would dominate the curvature and make the median look far too certain.
  const limit = 3 * median(weights);
  const lower = new Float64Array(SIZE * SIZE);
  columns.forEach((u, j) =>
    columns.slice(0, j + 1).forEach((v, k) => (lower[j * SIZE + k] = curvatureOf(u, v, weights, limit))),
  );
  const solvable = factor(lower, SIZE);
  return {
    centre: scales.map(({ origin, scale }, j) => origin + centre[j] * scale),
    weights,
    influence(points) {
      const shift = Float64Array.from(columns, (column) => (solvable ? sumAt(column, points) : NaN));
      solve(lower, SIZE, shift);
      return scales.map(({ scale }, j) => shift[j] * scale);
    },
  };
}
