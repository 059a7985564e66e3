/** At most `most` items, evenly spread through a list. */
export function evenSample<T>(items: readonly T[], most: number): T[] {
  const n = Math.min(most, items.length);
  return Array.from({ length: n }, (_, i) => items[Math.floor(((i + 0.5) * items.length) / n)]);
}
