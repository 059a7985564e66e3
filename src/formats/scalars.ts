import { memo } from '../memo.js';

const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  u64: BigUint64Array,
  f16: Uint16Array,
  f32: Float32Array,
  f64: Float64Array,
};

export type ScalarType = keyof typeof ARRAYS;

export function scalarType(kind: string, bytes: number): ScalarType | undefined {
  const name = `${kind}${8 * bytes}`;
  return Object.hasOwn(ARRAYS, name) ? (name as ScalarType) : undefined;
}

export function scalarBytes(type: ScalarType): number {
  return ARRAYS[type].BYTES_PER_ELEMENT;
}

function halfPrecision(word: number): number {
  const [sign, exponent, mantissa] = [word >> 15 ? -1 : 1, (word >> 10) & 31, word & 1023];
  if (exponent === 31) return mantissa ? NaN : sign * Infinity;
  return sign * (exponent ? (1024 + mantissa) * 2 ** (exponent - 25) : mantissa * 2 ** -24);
}

/** The value of each half-precision float, for which Node 20 has no array. */
const halfTable = memo<void, Float32Array>(() =>
  Float32Array.from({ length: 65536 }, (_, word) => halfPrecision(word)),
);

/** Aligned bytes as numbers. Big-endian bytes are swapped in place; like WebAssembly, this takes a little-endian host. */
export function scalarsOf(bytes: Uint8Array, type: ScalarType, littleEndian: boolean): ArrayLike<number> {
  const width = scalarBytes(type);
  const length = Math.floor(bytes.length / width);
  const buffer = bytes.buffer as ArrayBuffer;
  if (!littleEndian && width > 1) {
    Buffer.from(buffer, bytes.byteOffset, length * width)[
      width === 2 ? 'swap16' : width === 4 ? 'swap32' : 'swap64'
    ]();
  }
  const values = new ARRAYS[type](buffer, bytes.byteOffset, length);
  if (values instanceof BigInt64Array || values instanceof BigUint64Array)
    return Float64Array.from(values, Number);
  if (type !== 'f16') return values;
  const table = halfTable();
  return new Float32Array(values).map((word) => table[word]);
}

/** Evenly spaced ranges, or none when the spacing is not known. */
export function evenRanges(firstM: number, spacingM: number, gates: number): number[] | undefined {
  if (!(spacingM > 0 && Number.isFinite(firstM + spacingM))) return undefined;
  return Array.from({ length: gates }, (_, gate) => firstM + gate * spacingM);
}

/** Formats mark a missing value by 0, −9999 or NaN. */
export function positive(value: number | undefined): number | undefined {
  return value !== undefined && value > 0 && value < Infinity ? value : undefined;
}

/** A single-precision header value as the decimal that was meant: 0.8, not 0.79999998. */
export function asWritten(value: number): number {
  return Number(value.toPrecision(7));
}

/** A name's words, in lower case and with a space on either side: " data re " for dataRe or data_re. */
function wordsOf(name: string): string {
  return ` ${name.replace(/([a-z])([A-Z])|[^A-Za-z]+/g, '$1 $2').toLowerCase()} `;
}

/**
 * Which of a record's two named members is the real part, and which the imaginary. An "i" could be either, so the other
 * name decides; if neither does, the first is real. Undefined if they are a magnitude and a phase.
 */
export function placesOfParts(firstName: string, secondName: string): [number, number] | undefined {
  const [first, second] = [wordsOf(firstName), wordsOf(secondName)];
  const isPhase = (words: string): boolean => /(?<! in| quad| quadrature) (phase|phi|arg|angle) /.test(words);
  if (isPhase(first) !== isPhase(second)) return undefined;
  const leaning = (words: string): number =>
    Number(/^ q| (imag\w*|im|q|quad\w*) /.test(words)) - Number(/ (real\w*|re|r|in ?phase) /.test(words));
  return leaning(first) > leaning(second) ? [1, 0] : [0, 1];
}
