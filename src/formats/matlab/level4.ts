import { despiteDamage } from '../arrays/cube-recording.js';
import { packedStorage } from '../arrays/packed.js';
import { stridesOf } from '../arrays/region.js';
import { arrayFile, StoredArray } from '../arrays/stored-array.js';
import { damagedVariable, matlabRecording } from './cube.js';
import type { Reader } from '../recording.js';
import { scalarBytes, type ScalarType } from '../scalars.js';

// MATLAB's files of version 4: matrices one after another, each behind five integers and its name.

const TYPES: ScalarType[] = ['f64', 'f32', 'i32', 'i16', 'u16', 'u8'];
const FIXED_BYTES = 20;
const MAX_NAME_BYTES = 64;

interface Header {
  name: string;
  shape: number[];
  complex: boolean;
  /** Not text, and not sparse. */
  numeric: boolean;
  type: ScalarType;
  littleEndian: boolean;
  bytes: number;
}

/** The format has no signature, so a file is known by a header in which every field makes sense. */
export function level4Header(bytes: Buffer): Header | undefined {
  if (bytes.length < FIXED_BYTES) return undefined;
  const littleEndian = bytes.readUInt32LE(0) < 1000;
  const [code, rows, columns, imaginary, nameBytes] = [0, 4, 8, 12, 16].map((at) =>
    littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at),
  );
  // The code's digits are the byte order, a zero, the type, and whether it is numbers, text or sparse.
  const digits = code - (littleEndian ? 0 : 1000);
  const type = TYPES[Math.floor(digits / 10)];
  const name = bytes.toString('latin1', FIXED_BYTES, FIXED_BYTES + Math.min(nameBytes, MAX_NAME_BYTES));
  if (
    !type ||
    digits % 10 > 2 ||
    imaginary > 1 ||
    name.length !== nameBytes ||
    !/^[A-Za-z]\w*\0+$/.test(name)
  )
    return undefined;
  return {
    name: name.split('\0')[0],
    shape: [rows, columns],
    complex: imaginary === 1,
    numeric: digits % 10 === 0,
    type,
    littleEndian,
    bytes: FIXED_BYTES + nameBytes,
  };
}

export const read: Reader = (source, context) => {
  const arrays: StoredArray[] = [];
  const damage: string[] = [];
  for (let offset = 0; offset < source.size;) {
    const header = level4Header(source.peek(offset, FIXED_BYTES + MAX_NAME_BYTES));
    let end = Infinity;
    if (header) {
      const { name, shape, complex, type, littleEndian } = header;
      const partBytes = shape[0] * shape[1] * scalarBytes(type);
      const real = {
        offset: offset + header.bytes,
        type,
        littleEndian,
        strides: stridesOf(shape, 1, true),
        parts: [0],
      };
      const layouts = complex
        ? [real, { ...real, offset: real.offset + partBytes, parts: [undefined, 0] }]
        : [real];
      // Version 4 has only the class double, whatever type it stores.
      if (header.numeric)
        arrays.push(
          new StoredArray({
            name,
            shape,
            complex,
            type: 'f64',
            storage: () => packedStorage(source, layouts),
          }),
        );
      end = real.offset + layouts.length * partBytes;
    }
    if (end > source.size) damage.push(damagedVariable(offset));
    offset = end;
  }
  return despiteDamage(damage, () => matlabRecording('MATLAB 4', arrayFile(arrays), context));
};
