/** Copies a column into the start of a wider one, and returns that. */
export function grown<T extends { set(values: T): void }>(wider: T, column: T): T {
  wider.set(column);
  return wider;
}
