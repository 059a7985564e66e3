import { InputError } from '../../errors.js';
import type { Tagged } from '../arrays/deflated.js';
import { bytesAt, type Bytes } from '../arrays/packed.js';
import { product, stridesOf } from '../arrays/region.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';

// The elements of MATLAB's Level 5 files (saved with -v6 or -v7): each is a tag and its data, and may hold others.

// prettier-ignore
const TYPES: Record<number, ScalarType | undefined> = {
  1: 'i8', 2: 'u8', 3: 'i16', 4: 'u16', 5: 'i32', 6: 'u32', 7: 'f32', 9: 'f64', 12: 'i64', 13: 'u64',
};
// prettier-ignore
const CLASSES: Record<number, ScalarType | undefined> = {
  6: 'f64', 7: 'f32', 8: 'i8', 9: 'u8', 10: 'i16', 11: 'u16', 12: 'i32', 13: 'u32', 14: 'i64', 15: 'u64',
};
export const [MATRIX, COMPRESSED] = [14, 15];
const [CELL_CLASS, STRUCT_CLASS] = [1, 2];
const [LOGICAL_FLAG, COMPLEX_FLAG] = [0x200, 0x800];
const TAG_BYTES = 8;
const MAX_AXES = 32;
/** No variable's dimensions, name or list of field names is longer. */
const MAX_TEXT_BYTES = 1 << 20;

/** An element, with the offsets of its data and of the element after it. */
export interface Tag {
  type: number;
  bytes: number;
  data: number;
  next: number;
}

function tagOf(bytes: Buffer, offset: number, littleEndian: boolean): Tag | undefined {
  if (bytes.length < TAG_BYTES) return undefined;
  const [word, length] = [0, 4].map((at) => (littleEndian ? bytes.readUInt32LE(at) : bytes.readUInt32BE(at)));
  // Up to four bytes of data can share the tag's eight.
  if (word >>> 16) return { type: word & 0xffff, bytes: word >>> 16, data: offset + 4, next: offset + 8 };
  const padded = word === COMPRESSED ? length : 8 * Math.ceil(length / 8);
  return { type: word, bytes: length, data: offset + 8, next: offset + 8 + padded };
}

/** The start of a variable, or of a struct's field. */
export interface Matrix {
  name: string;
  shape: number[];
  /** `container` is a cell or an array of structs. */
  kind: 'numeric' | 'struct' | 'container' | 'other';
  type?: ScalarType;
  complex: boolean;
  /** Where the element after its name starts, and where it ends. */
  body: number;
  end: number;
}

export class Elements {
  constructor(
    readonly source: Bytes,
    readonly littleEndian: boolean,
  ) {}

  tagAt(offset: number): Tag | undefined {
    return tagOf(bytesAt(this.source, offset, TAG_BYTES), offset, this.littleEndian);
  }

  /** The data of some short elements in a row, and where the next one starts. */
  private shortElements(offset: number, count: number): { data: Buffer[]; next: number } | undefined {
    const data: Buffer[] = [];
    while (data.length < count) {
      const tag = this.tagAt(offset);
      if (!tag || tag.bytes > MAX_TEXT_BYTES || tag.data + tag.bytes > this.source.size) return undefined;
      data.push(bytesAt(this.source, tag.data, tag.bytes));
      offset = tag.next;
    }
    return { data, next: offset };
  }

  private words(bytes: Buffer): number[] {
    return Array.from(scalarsOf(bytes, 'u32', this.littleEndian));
  }

  /** Undefined if it is corrupt. */
  matrixAt(offset: number): Matrix | undefined {
    const tag = this.tagAt(offset);
    if (tag?.type !== MATRIX) return undefined;
    const other: Matrix = {
      name: '',
      shape: [],
      kind: 'other',
      complex: false,
      body: tag.next,
      end: tag.next,
    };
    if (!tag.bytes) return other;
    const flags = this.shortElements(tag.data, 1);
    if (flags?.data[0].length !== 8) return undefined;
    const [word] = this.words(flags.data[0]);
    const [kind, type] = [word & 0xff, CLASSES[word & 0xff]];
    if (word & LOGICAL_FLAG || !(type || kind === STRUCT_CLASS || kind === CELL_CLASS)) return other;
    const head = this.shortElements(flags.next, 2);
    if (!head) return undefined;
    const shape = this.words(head.data[0]);
    if (shape.length < 2 || shape.length > MAX_AXES) return undefined;
    return {
      name: head.data[1].toString('latin1'),
      shape,
      kind: type ? 'numeric' : kind === STRUCT_CLASS && product(shape) === 1 ? 'struct' : 'container',
      type,
      complex: (word & COMPLEX_FLAG) !== 0,
      body: head.next,
      end: tag.next,
    };
  }

  /** A struct's fields, named as in `data.X`, up to any that is corrupt. */
  fieldsOf(struct: Matrix): { fields: Matrix[]; whole: boolean } {
    const head = this.shortElements(struct.body, 2);
    const fields: Matrix[] = [];
    if (!head) return { fields, whole: false };
    const [nameLength] = this.words(head.data[0]);
    const names = head.data[1];
    for (let at = 0, offset = head.next; nameLength && at < names.length; at += nameLength) {
      const field = this.matrixAt(offset);
      if (!field) return { fields, whole: false };
      fields.push({
        ...field,
        name: `${struct.name}.${names.toString('latin1', at, at + nameLength).split('\0')[0]}`,
      });
      offset = field.end;
    }
    return { fields, whole: true };
  }
}

/** Where a numeric variable's values lie. MATLAB stores each part in the narrowest type that holds it, whatever the class. */
export function partsOf({ name, shape, complex, body }: Matrix, littleEndian: boolean): Tagged {
  return {
    shape,
    layouts: complex ? 2 : 1,
    firstTag: body,
    tagBytes: TAG_BYTES,
    layoutAt(offset, bytes, index) {
      const tag = tagOf(bytes, offset, littleEndian);
      const type = tag && TYPES[tag.type];
      if (!type || tag.bytes !== product(shape) * scalarBytes(type)) {
        throw new InputError(
          `Variable ${name} is cut short or corrupt at byte ${offset}: it should hold ${product(shape)} values. Copy the file again.`,
        );
      }
      const strides = stridesOf(shape, 1, true);
      return {
        offset: tag.data,
        type,
        littleEndian,
        strides,
        parts: index ? [undefined, 0] : [0],
        nextTag: tag.next,
      };
    },
  };
}
