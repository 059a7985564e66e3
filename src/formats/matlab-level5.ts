import { constants, inflateSync } from 'node:zlib';
import { InputError } from '../errors.js';
import { planeHolds, readPlane, stridesOf, type Plane, type StoredArray } from './arrays/block.js';
import { viewOf, type ByteSource } from './byte-source.js';
import { inflateTo } from './compression.js';
import { LIMITS } from './limits.js';
import { chooseMatlabArrays, matlabRecording, METADATA_NAMES } from './matlab-cube.js';
import type { ReadContext, Reader } from './recording.js';
import { scalarBytes, scalarsOf, type ScalarType } from './scalars.js';

// prettier-ignore
const TYPES: Record<number, ScalarType | undefined> = {
  1: 'i8', 2: 'u8', 3: 'i16', 4: 'u16', 5: 'i32', 6: 'u32', 7: 'f32', 9: 'f64', 12: 'i64', 13: 'u64',
};
const [MATRIX, COMPRESSED] = [14, 15];
const [FIRST_NUMERIC_CLASS, LAST_NUMERIC_CLASS, COMPLEX_FLAG] = [6, 15, 0x800];
/** Enough for a variable's flags, dimensions and name. */
const HEAD_BYTES = 2048;

interface Tag {
  type: number;
  bytes: number;
  /** Where the data and the next element start, from the tag's own start. */
  data: number;
  next: number;
}

function tagOf(bytes: Uint8Array, littleEndian: boolean): Tag | undefined {
  if (bytes.length < 8) return undefined;
  const view = viewOf(bytes);
  const word = view.getUint32(0, littleEndian);
  if (word >>> 16) return { type: word & 0xffff, bytes: word >>> 16, data: 4, next: 8 };
  const length = view.getUint32(4, littleEndian);
  return {
    type: word,
    bytes: length,
    data: 8,
    next: 8 + (word === COMPRESSED ? length : 8 * Math.ceil(length / 8)),
  };
}

/** A numeric variable. `load` finds its samples, unpacking them first if they are compressed. */
class Variable implements StoredArray {
  private planes: Plane[] = [];

  constructor(
    readonly name: string,
    readonly shape: number[],
    readonly complex: boolean,
    private readonly place: {
      source: ByteSource;
      offset: number;
      tag: Tag;
      headBytes: number;
      littleEndian: boolean;
    },
  ) {}

  get elements(): number {
    return this.shape.reduce((x, y) => x * y, 1);
  }

  async load(context: ReadContext): Promise<void> {
    const { tag, littleEndian, headBytes } = this.place;
    let { source, offset } = this.place;
    if (tag.type === COMPRESSED) {
      const [packed, start] = [source, offset + tag.data];
      offset = 0;
      source = await context.spill(async (path) => {
        // Every beam runs through the whole variable, so none of a damaged one can be trusted.
        const fault = await inflateTo(path, packed, 'zlib', start, Math.min(start + tag.bytes, packed.size));
        if (fault) throw new InputError(`Variable ${this.name}: ${fault} Copy the file again.`);
      });
    }
    offset += headBytes;
    for (let part = 0; part < (this.complex ? 2 : 1); part++) {
      // MATLAB stores each part in the narrowest type that holds it, whatever the variable's class.
      const partTag = tagOf(source.peek(offset, 8), littleEndian);
      const type = partTag && TYPES[partTag.type];
      if (!type || partTag.bytes !== this.elements * scalarBytes(type)) {
        throw new InputError(
          `Variable ${this.name} is cut short or corrupt at byte ${offset}: it should hold ${this.elements} values. Copy the file again.`,
        );
      }
      this.planes.push({
        source,
        offset: offset + partTag.data,
        type,
        littleEndian,
        strides: stridesOf(this.shape, 1, true),
        pairs: false,
      });
      offset += partTag.next;
    }
  }

  numbers(): number[] {
    const [{ source, offset, type, littleEndian }] = this.planes;
    return Array.from(scalarsOf(source.read(offset, this.elements * scalarBytes(type)), type, littleEndian));
  }

  holds: StoredArray['holds'] = (block) => this.planes.every((plane) => planeHolds(plane, block));

  read: StoredArray['read'] = (block, target, part) => {
    this.planes.forEach((plane, i) => readPlane(plane, block, target, part + i));
  };
}

function inflatedHead(packed: Buffer): Buffer {
  try {
    return inflateSync(packed, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    return Buffer.alloc(0);
  }
}

/** The variable at an offset; null if it is not numeric, and undefined if it is corrupt. */
function variableAt(
  source: ByteSource,
  offset: number,
  tag: Tag,
  littleEndian: boolean,
): Variable | null | undefined {
  const packed = tag.type === COMPRESSED;
  const head = packed
    ? inflatedHead(source.peek(offset + 8, Math.min(tag.bytes, HEAD_BYTES)))
    : source.peek(offset, HEAD_BYTES);
  if (tagOf(head, littleEndian)?.type !== MATRIX) return undefined;
  let at = 8;
  const [flags, dimensions, name] = [0, 1, 2].map(() => {
    const part = tagOf(head.subarray(at), littleEndian);
    const bytes = part && head.subarray(at + part.data, at + part.data + part.bytes);
    at += part?.next ?? 0;
    return bytes;
  });
  if (flags?.length !== 8) return undefined;
  const word = viewOf(flags).getUint32(0, littleEndian);
  if ((word & 0xff) < FIRST_NUMERIC_CLASS || (word & 0xff) > LAST_NUMERIC_CLASS) return null;
  if (!dimensions || !name) return undefined;
  const shape = Array.from(scalarsOf(Uint8Array.from(dimensions), 'u32', littleEndian));
  return new Variable(name.toString('latin1'), shape, (word & COMPLEX_FLAG) !== 0, {
    source,
    offset,
    tag,
    headBytes: at,
    littleEndian,
  });
}

export const read: Reader = async (source, context) => {
  const littleEndian = source.read(126, 2).toString('latin1') !== 'MI';
  const variables: Variable[] = [];
  const damage: string[] = [];
  for (let offset = 128; offset < source.size && !damage.length;) {
    const tag = tagOf(source.peek(offset, 8), littleEndian);
    const variable = tag && variableAt(source, offset, tag, littleEndian);
    if (variable) variables.push(variable);
    if (!tag || variable === undefined || offset + tag.data + tag.bytes > source.size) {
      damage.push(
        `It is cut short or corrupt in the variable at byte ${offset}; any after it are lost. Copy it again.`,
      );
    }
    offset += tag?.next ?? 0;
  }
  try {
    const parts = chooseMatlabArrays(variables, context.options);
    const metadata = variables.filter(
      (each) => METADATA_NAMES.includes(each.name) && each.elements <= LIMITS.beams,
    );
    for (const variable of new Set([...parts, ...metadata])) await variable.load(context);
    const numbers = (name: string): number[] => metadata.find((each) => each.name === name)?.numbers() ?? [];
    const recording = matlabRecording('MATLAB 6/7', parts, numbers, context.options);
    recording.damage.push(...damage);
    return recording;
  } catch (error) {
    throw error instanceof InputError && damage.length ? new InputError(damage[0]) : error;
  }
};
