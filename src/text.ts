/** "1 gate", "2 gates". */
export function count(n: number, noun: string): string {
  return `${n} ${noun}${n === 1 ? '' : 's'}`;
}

/** A number to so many significant digits, without trailing zeros; empty when there is none. */
export function short(value: number | null | undefined, digits = 4): string {
  return value == null || !Number.isFinite(value) ? '' : String(Number(value.toPrecision(digits)));
}

/** "a, b and c", cut to `most` items. */
export function list(items: readonly string[], most = 8): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}
