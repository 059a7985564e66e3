import { memo } from './memo.js';

const blankOf = memo((length: number) => Array.from({ length }, () => NaN));

/**
 * A plain array of NaN, to be filled in. Code that runs for every gate makes its short arrays so: they cost far less
 * than typed arrays, and are all of one kind, which those from `map` and `new Array` are not (see docs/architecture.md).
 */
export function blank(length: number): number[] {
  return blankOf(length).slice();
}

export function zeros(length: number): number[] {
  const values = blank(length);
  for (let i = 0; i < length; i++) values[i] = 0;
  return values;
}

/** Copies a column into the start of a wider one, and returns that. */
export function grown<T extends { set(values: T): void }>(wider: T, column: T): T {
  wider.set(column);
  return wider;
}

/** Adds `weight` times some values to a sum of the same length. */
export function addScaled(sum: Float64Array, values: Float64Array, weight = 1): void {
  for (let at = 0; at < sum.length; at++) sum[at] += weight * values[at];
}

export function areEqual(x: readonly number[], y: readonly number[]): boolean {
  for (let i = 0; i < x.length; i++) if (x[i] !== y[i]) return false;
  return x.length === y.length;
}
