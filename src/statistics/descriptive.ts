import { group, mode } from 'd3-array';

// d3-array's quantile, quickselect and mean take three to eight times as long on typed arrays as these, and medians
// are a large part of pooling a case. Its quantile also turns an infinite value into NaN.

/** Moves the kth smallest of values[from…] to place k, with nothing larger before it (Hoare's selection). */
function select(values: Float64Array, k: number, from: number): number {
  for (let left = from, right = values.length - 1; left < right;) {
    const pivot = values[k];
    let i = left;
    let j = right;
    while (i <= j) {
      while (values[i] < pivot) i++;
      while (pivot < values[j]) j--;
      if (i > j) break;
      const swapped = values[i];
      values[i++] = values[j];
      values[j--] = swapped;
    }
    if (j < k) left = i;
    if (k < i) right = j;
  }
  return values[k];
}

/** Reorders `values`. Those before place `from` must already be no larger than the rest, nor than the quantile. */
function quantileInPlace(values: Float64Array, p: number, from: number): number {
  if (!values.length) return NaN;
  const place = (values.length - 1) * p;
  const below = Math.floor(place);
  const low = select(values, below, from);
  if (place === below || low === -Infinity) return low;
  const high = select(values, below + 1, below + 1);
  return low === high ? low : low + (place - below) * (high - low);
}

/** Interpolated quantiles, for ps in rising order. NaN when there are no values. Infinite values are allowed. */
export function quantiles(values: ArrayLike<number>, ps: readonly number[]): number[] {
  const copy = new Float64Array(values);
  return ps.map((p, i) => quantileInPlace(copy, p, i && Math.floor((copy.length - 1) * ps[i - 1])));
}

export function quantile(values: ArrayLike<number>, p: number): number {
  return quantileInPlace(new Float64Array(values), p, 0);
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
