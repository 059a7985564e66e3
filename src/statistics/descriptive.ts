import { group, mode } from 'd3-array';

// d3-array's own quantile and mean read through an iterator, which on typed arrays takes three to eight times as
// long as these, and its quantile turns an infinite value into NaN.

/** Interpolated quantiles. NaN when there are no values. Infinite values are allowed. */
export function quantiles(values: ArrayLike<number>, ps: readonly number[]): number[] {
  if (!values.length) return ps.map(() => NaN);
  const sorted = new Float64Array(values).sort();
  return ps.map((p) => {
    const place = (sorted.length - 1) * p;
    const low = sorted[Math.floor(place)];
    const high = sorted[Math.ceil(place)];
    return low === high || low === -Infinity ? low : low + (place - Math.floor(place)) * (high - low);
  });
}

export function quantile(values: ArrayLike<number>, p: number): number {
  return quantiles(values, [p])[0];
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

export function mean(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

/** The median absolute deviation, scaled to equal the standard deviation of normal values. */
export function robustSpread(values: Float64Array, centre: number): number {
  return 1.4826 * median(values.map((value) => Math.abs(value - centre)));
}

/** The value that occurs most often; the first of them on a tie. Undefined and NaN are not counted. */
export function commonest<T>(values: Iterable<T>): T | undefined {
  // d3-array declares `mode` for numbers alone, but it counts values of any type.
  return mode(values as Iterable<number>) as T | undefined;
}

/** Items by key, in the order in which each key first occurs. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  return group(items, (item) => keyOf(item));
}
