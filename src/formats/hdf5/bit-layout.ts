import { InputError } from '../../errors.js';
import { corruptHdf5 } from './library.js';

// Which bits of a stored number count. h5wasm neither tells this nor applies it, so it is read from the dataset's
// datatype message, as the HDF5 File Format Specification lays it out.

/** Classes of datatype. */
export const [INTEGER, FLOAT, COMPOUND, COMPLEX] = [0, 1, 6, 11];

/** An integer that fills only some of its bytes, as from a 12-bit converter. */
export interface BitField {
  offsetBits: number;
  bits: number;
  signed: boolean;
}

const HEAD_BYTES = 8;
/** By a float's size in bytes, IEEE 754's bits of exponent and of mantissa. */
const IEEE: Record<number, number[] | undefined> = { 2: [5, 10], 4: [8, 23], 8: [11, 52] };
const VAX_ORDER = 0x40;

const classOf = (type: Buffer): number => type[0] & 15;
const sizeOf = (type: Buffer): number => type.readUInt32LE(4);

/** The integer or float type that starts at a place in a message. */
function numberAt(message: Buffer, at: number): Buffer {
  const length = HEAD_BYTES + (classOf(message.subarray(at)) === INTEGER ? 4 : 12);
  if (!(at + length <= message.length)) throw corruptHdf5('a datatype is too short');
  return message.subarray(at, at + length);
}

/** The types of the one or two numbers in an element. */
function numbersOf(message: Buffer): Buffer[] {
  if (classOf(message) === COMPLEX) return [numberAt(message, HEAD_BYTES)];
  if (classOf(message) !== COMPOUND) return [numberAt(message, 0)];
  const version = message[0] >> 4;
  // Between a member's name and its type lie its offset and, in version 1, its dimensions.
  const betweenBytes =
    version === 1 ? 32 : version === 2 ? 4 : 1 + Math.floor(Math.log2(sizeOf(message)) / 8);
  let at = HEAD_BYTES;
  return Array.from({ length: message.readUInt16LE(1) }, () => {
    const nameBytes = message.indexOf(0, at) + 1 - at;
    at += (version < 3 ? 8 * Math.ceil(nameBytes / 8) : nameBytes) + betweenBytes;
    const member = numberAt(message, at);
    at += member.length;
    return member;
  });
}

function isIeee(float: Buffer): boolean {
  const [exponentBits = NaN, mantissaBits = NaN] = IEEE[sizeOf(float)] ?? [];
  const [exponentAt, ownExponentBits, mantissaAt, ownMantissaBits] = float.subarray(12, 16);
  return (
    !(float[1] & VAX_ORDER) &&
    String([exponentAt, ownExponentBits, mantissaAt, ownMantissaBits, float.readUInt32LE(16)]) ===
      String([mantissaBits, exponentBits, 0, mantissaBits, 2 ** (exponentBits - 1) - 1])
  );
}

/** Undefined if the numbers of the dataset `name` can be taken as they are stored. Throws if they cannot be read at all. */
export function bitFieldOf(name: string, message: Buffer): BitField | undefined {
  const [first, second = first] = numbersOf(message);
  if (classOf(first) === FLOAT) {
    if (isIeee(first) && isIeee(second)) return undefined;
    throw new InputError(
      `${name} holds floats that are not laid out as in IEEE 754, such as bfloat16 or those of a reduced precision, which cannot be read here. Save it again as float32.`,
    );
  }
  if (!first.subarray(HEAD_BYTES).equals(second.subarray(HEAD_BYTES)))
    throw new InputError(
      `${name} has I and Q in different bits of their bytes. Save it again as plain integers.`,
    );
  const [offsetBits, bits] = [first.readUInt16LE(8), first.readUInt16LE(10)];
  return bits < 8 * sizeOf(first) ? { offsetBits, bits, signed: Boolean(first[1] & 8) } : undefined;
}

/** Returns a function from a stored integer, padding and all, to the value of its field. */
export function fieldReader({ offsetBits, bits, signed }: BitField): (stored: number) => number {
  const [unit, range] = [2 ** offsetBits, 2 ** bits];
  const least = signed ? -range / 2 : 0;
  return (stored) => {
    const shifted = Math.floor(stored / unit);
    return shifted - range * Math.floor((shifted - least) / range);
  };
}
