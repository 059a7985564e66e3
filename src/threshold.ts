/** A number that decides something. Each science folder lists its own in its thresholds.ts. */
export interface Threshold {
  value: number;
  /** Empty for a count or a pure number. */
  unit: string;
  /** `derived` follows from an equation or a probability; `tuned` was chosen on simulated data. */
  origin: 'paper' | 'derived' | 'tuned';
  meaning: string;
}

/** A table's values alone, by name, for the code that applies them. */
export function valuesOf<Name extends string>(table: Record<Name, Threshold>): Record<Name, number> {
  const entries = Object.entries<Threshold>(table).map(([name, { value }]) => [name, value]);
  return Object.fromEntries(entries) as Record<Name, number>;
}
