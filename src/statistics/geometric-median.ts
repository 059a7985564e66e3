import { factor, solve } from './cholesky.js';
import { median, robustSpread } from './order.js';

export interface GeometricMedian {
  centre: Float64Array;
  /** The centre is the mean of the points under these weights, which sum to 1. */
  weights: Float64Array;
  /** [coordinate][point]: how far one more copy of a point would move the centre, to first order. */
  influence: Float64Array[];
}

const MAX_ITERATIONS = 1000;
/** In robust standard deviations. */
const TOLERANCE = 1e-9;
/** Keeps a point that the centre lands on from taking an infinite weight. */
const SOFTENING = 1e-9;

/**
 * The point with the least summed distance to the given ones, by Weiszfeld's iteration. `columns` is
 * [coordinate][point]. Each coordinate is divided by its robust spread first, so that its unit does not matter.
 */
export function geometricMedian(columns: readonly Float64Array[]): GeometricMedian {
  const size = columns.length;
  const n = columns[0].length;
  const origins = columns.map(median);
  // Over half of a coordinate's values can be equal, as on a bound. Their range then gives the scale.
  const scales = columns.map(
    (column, j) =>
      robustSpread(column, origins[j]) ||
      column.reduce((most, x) => Math.max(most, Math.abs(x - origins[j])), 0) ||
      1,
  );
  const points = new Float64Array(n * size);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < n; i++) points[i * size + j] = (columns[j][i] - origins[j]) / scales[j];
  }

  const centre = new Float64Array(size);
  const weights = new Float64Array(n);
  let total = 0;
  for (let iteration = 0, moved = Infinity; moved > TOLERANCE && iteration < MAX_ITERATIONS; iteration++) {
    const before = centre.slice();
    total = reweight(points, centre, weights);
    moved = Math.hypot(...centre.map((value, j) => value - before[j]));
  }
  const influence = influences(points, centre, weights);
  return {
    centre: centre.map((value, j) => origins[j] + value * scales[j]),
    weights: weights.map((weight) => weight / total),
    influence: influence.map((column, j) => column.map((value) => value * scales[j])),
  };
}

/** One step: weights each point by its inverse distance and moves the centre to their mean. Returns their sum. */
function reweight(points: Float64Array, centre: Float64Array, weights: Float64Array): number {
  const size = centre.length;
  const sum = new Float64Array(size);
  let total = 0;
  for (let i = 0; i < weights.length; i++) {
    let square = SOFTENING * SOFTENING;
    for (let j = 0; j < size; j++) {
      const offset = points[i * size + j] - centre[j];
      square += offset * offset;
    }
    total += weights[i] = 1 / Math.sqrt(square);
    for (let j = 0; j < size; j++) sum[j] += weights[i] * points[i * size + j];
  }
  for (let j = 0; j < size; j++) centre[j] = sum[j] / total;
  return total;
}

/** H⁻¹u for each point, where u is its direction from the centre and H the curvature of the summed distance. */
function influences(
  points: Float64Array,
  centre: Float64Array,
  inverseDistances: Float64Array,
): Float64Array[] {
  const size = centre.length;
  const n = inverseDistances.length;
  const directions = points.map(
    (value, at) => (value - centre[at % size]) * inverseDistances[Math.floor(at / size)],
  );
  // One point very near the centre would dominate the curvature and make the median look far too certain.
  const limit = 3 * median(inverseDistances);
  const curvature = new Float64Array(size * size);
  for (let i = 0; i < n; i++) {
    const weight = Math.min(inverseDistances[i], limit);
    for (let j = 0; j < size; j++) {
      for (let k = 0; k <= j; k++) {
        curvature[j * size + k] +=
          weight * (Number(j === k) - directions[i * size + j] * directions[i * size + k]);
      }
    }
  }
  const result = Array.from(centre, () => new Float64Array(n).fill(NaN));
  if (!factor(curvature, size)) return result;
  const vector = new Float64Array(size);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < size; j++) vector[j] = directions[i * size + j];
    solve(curvature, size, vector);
    for (let j = 0; j < size; j++) result[j][i] = vector[j];
  }
  return result;
}
