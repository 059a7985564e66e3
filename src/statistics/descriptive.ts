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

function leastFrom(values: Float64Array, from: number): number {
  let least = Infinity;
  for (let i = from; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

let scratch = new Float64Array(0);

/** Interpolated quantiles, for ps in rising order. NaN when there are no values. Infinite values are allowed. */
export function quantiles(values: ArrayLike<number>, ps: readonly number[]): number[] {
  if (!values.length) return ps.map(() => NaN);
  // A report takes thousands of these, and copying and sorting for each would be a tenth of a run.
  if (scratch.length < values.length) scratch = new Float64Array(2 * values.length);
  const own = scratch.subarray(0, values.length);
  own.set(values);
  let from = 0;
  return ps.map((p) => {
    const place = (own.length - 1) * p;
    const below = Math.floor(place);
    const low = select(own, below, from);
    from = below;
    if (place === below || low === -Infinity) return low;
    const high = leastFrom(own, below + 1);
    return low === high ? low : low + (place - below) * (high - low);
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

function distancesFrom(values: Float64Array, centre: number): Float64Array {
  const distances = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) distances[i] = Math.abs(values[i] - centre);
  return distances;
}

/** The median absolute deviation, scaled to equal the standard deviation of normal values. */
export function robustSpread(values: Float64Array, centre: number): number {
  return 1.4826 * median(distancesFrom(values, centre));
}

/** The value that occurs most often; the first of them on a tie. */
export function commonest<T>(values: Iterable<T>): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, x], [, y]) => y - x)[0]?.[0];
}

/** Items by key, in the order in which each key first occurs. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}
