import { InputError } from '../../errors.js';
import { scalarBytes, type ScalarType } from '../scalars.js';

// What stored numbers mean, by the NetCDF attribute conventions, which HDF5 files borrow.

export type Attribute = string | number[] | undefined;

export interface Coding {
  scale: number;
  offset: number;
  /** Stored values that mark a missing one. */
  missing: number[];
  /** Stored values outside these are missing too. */
  least: number;
  most: number;
  /** Added to a negative value, where unsigned counts are stored in a signed type. */
  wrap: number;
  unsigned: boolean;
}

/** A scale or an offset, which must hold for the whole array. */
function soleValue(title: string, values: readonly number[], usual: number): number {
  const [first = usual] = values;
  if (values.every((value) => value === first && Number.isFinite(value))) return first;
  throw new InputError(
    `${title} is not one finite number, so the stored values cannot be decoded. Apply it yourself, and save the result without it.`,
  );
}

/** `unwritten` is what the format leaves where nothing was written. */
export function codingOf(
  { name: array, type, bits }: { name: string; type: ScalarType; bits: number },
  attribute: (name: string) => Attribute,
  unwritten?: number,
): Coding {
  const numbers = (name: string): number[] => {
    const value = attribute(name) ?? [];
    return typeof value === 'string' ? (value.match(/[^\s,]+/g) ?? []).map(Number) : value;
  };
  const wraps = type.startsWith('i') && /^true$/i.test(String(attribute('_Unsigned')));
  const wrap = wraps ? 2 ** bits : 0;
  // An attribute may be of a wider type than the values that it is compared with.
  const stored = (name: string): number[] =>
    numbers(name).map((value) => (type === 'f32' ? Math.fround(value) : value < 0 ? value + wrap : value));
  const fills = stored('_FillValue');
  // Zero is a common sample, and so is any value of a single byte, so these are missing only if declared to be.
  if (!fills.length && unwritten && scalarBytes(type) > 1 && !wraps) fills.push(unwritten);
  const scale = soleValue(`The scale_factor of ${array}`, numbers('scale_factor'), 1);
  const offset = soleValue(`The add_offset of ${array}`, numbers('add_offset'), 0);
  // Writers disagree on whether the valid range of packed values is in counts or in their unit.
  const limits = (name: string): number[] => (scale === 1 && offset === 0 ? stored(name) : []);
  const [least = limits('valid_min')[0] ?? -Infinity, most = limits('valid_max')[0] ?? Infinity] =
    limits('valid_range');
  const missing = [...fills, ...stored('missing_value')].filter((value) => !Number.isNaN(value));
  return { scale, offset, missing, least, most, wrap, unsigned: wraps || type.startsWith('u') };
}

/** Whether the stored numbers are the values themselves. */
export function isPlain({ scale, offset, missing, least, most, wrap }: Coding): boolean {
  return scale === 1 && offset === 0 && !missing.length && least === -Infinity && most === Infinity && !wrap;
}

/** The value that a stored number stands for; NaN if it is missing. */
export function decode(stored: number, coding: Coding): number {
  const value = stored < 0 ? stored + coding.wrap : stored;
  if (value < coding.least || value > coding.most) return NaN;
  for (let i = 0; i < coding.missing.length; i++) if (value === coding.missing[i]) return NaN;
  return value * coding.scale + coding.offset;
}

/**
 * The count that stands for no signal: the middle of the type's range, unless some of the `counts` show that a
 * narrower converter filled only the low bits, as one of 12 bits does about 2048.
 */
export function midScale(bits: number, counts: readonly number[]): number {
  const full = 2 ** (bits - 1);
  const most = counts.reduce((x, y) => Math.max(x, y), 0);
  if (!counts.length || most >= full / 2) return full;
  const mean = counts.reduce((x, y) => x + y) / counts.length;
  let middle = 1;
  while (2 * middle <= most || mean > 1.5 * middle) middle *= 2;
  return middle;
}
