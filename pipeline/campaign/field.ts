import { UsageError } from '../../src/errors.js';
import { list, short } from '../../src/text.js';

/** A value that the user can give. The key `prtMs` is the column `prt_ms` and the flag `--prt-ms`. */
export interface Field {
  meaning: string;
  /** Set for a number: the plausible values. */
  range?: [least: number, most: number];
  whole?: boolean;
  unit?: Unit;
  choices?: readonly string[];
  /** Throws a UsageError for a value that the above allow but is still wrong. */
  check?(value: never): unknown;
}

/** For each unit, the spellings that a column's title may end in, and the factor that converts each to that unit. */
// prettier-ignore
export const UNITS = {
  mph: {
    mph: 1, mih: 1, milesperhour: 1, mps: 1 / 0.44704, ms: 1 / 0.44704, ms1: 1 / 0.44704, msec: 1 / 0.44704,
    kt: 1852 / 1609.344, kts: 1852 / 1609.344, kn: 1852 / 1609.344, knot: 1852 / 1609.344, knots: 1852 / 1609.344,
    kmh: 1 / 1.609344, kmh1: 1 / 1.609344, kph: 1 / 1.609344, kmph: 1 / 1.609344, kmhr: 1 / 1.609344,
  },
  ms: { ms: 1, msec: 1, us: 0.001, usec: 0.001, s: 1000, sec: 1000 },
  cm: { cm: 1, mm: 0.1, m: 100 },
  km: { km: 1, m: 0.001 },
  m: { m: 1, km: 1000 },
  deg: { deg: 1, degrees: 1 },
  db: { db: 1 },
  min: { min: 1, minutes: 1 },
} satisfies Record<string, Record<string, number>>;
export type Unit = keyof typeof UNITS;

export const WIND: Field = { meaning: 'wind speed', range: [0.01, 150], unit: 'mph' };

export function fail(why: string): never {
  throw new UsageError(why);
}

export function columnName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

export function flagName(key: string): string {
  return columnName(key).replaceAll('_', '-');
}

/** An object with its keys spelt as columns, as JSON files have them. */
export function withColumnNames(values: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [columnName(key), value]));
}

export function inRange({ range = [-Infinity, Infinity] }: Field, value: number): boolean {
  return value >= range[0] && value <= range[1];
}

/** Returns a sound value, and throws a UsageError that says what is wrong with any other. */
export function checkField<T extends string | number>(field: Field, value: T): T {
  if (typeof value === 'number' && field.range && !inRange(field, value)) {
    const unit = field.unit ? ` ${field.unit === 'db' ? 'dB' : field.unit}` : '';
    const cure =
      field === WIND && value <= 0
        ? 'f is fitted against ln(wind), so give the measured speed or leave the row out'
        : `expected ${field.range[0]} to ${field.range[1]}${unit}${unit ? '; check the unit' : ''}`;
    fail(`${short(value, 7)}${unit} is not plausible: ${cure}`);
  }
  if (field.whole && !Number.isInteger(value)) fail(`${value} is not a whole number`);
  if (field.choices && !field.choices.includes(String(value)))
    fail(`"${value}" is not one of ${list(field.choices)}`);
  field.check?.(value as never);
  return value;
}

/** Those of some fields that were given a value. */
export function given<T>(args: Partial<T>, fields: Record<keyof T, unknown>): Partial<T> {
  const values = new Map(Object.entries(args));
  return Object.fromEntries(
    Object.keys(fields).flatMap((key) => (values.get(key) === undefined ? [] : [[key, values.get(key)]])),
  ) as Partial<T>;
}
