const ARRAYS = {
  i8: Int8Array,
  u8: Uint8Array,
  i16: Int16Array,
  u16: Uint16Array,
  i32: Int32Array,
  u32: Uint32Array,
  i64: BigInt64Array,
  u64: BigUint64Array,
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
  return values;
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

/** Whether the first of a complex number's two named members is its imaginary part. A lone "i" could be either, and is I. */
export function imaginaryFirst(firstName: string): boolean {
  return /^(imag|im$|q)/i.test(firstName);
}
