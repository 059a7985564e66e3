/** Copies a column into the start of a wider one, and returns that. */
export function grown<T extends { set(values: T): void }>(wider: T, column: T): T {
  wider.set(column);
  return wider;
}

/** Adds `weight` times some values to a sum of the same length. */
export function addScaled(sum: Float64Array, values: Float64Array, weight = 1): void {
  for (let at = 0; at < sum.length; at++) sum[at] += weight * values[at];
}
