import { UsageError } from '../../errors.js';
import { list } from '../../text.js';
import { candidatesIn } from '../arrays/choose.js';
import { despiteDamage } from '../arrays/cube-recording.js';
import { deflatedStorage, layoutsIn } from '../arrays/deflated.js';
import { bytesInMemory, packedStorage } from '../arrays/packed.js';
import { arrayFile, StoredArray, type Storage } from '../arrays/stored-array.js';
import type { ByteSource } from '../byte-source.js';
import { inflatedHead, inflateTo, inflateWhole, type Deflated } from '../compression.js';
import { damagedVariable, matlabRecording } from './cube.js';
import { COMPRESSED, Elements, partsOf, type Matrix } from './elements.js';
import type { ReadContext, Reader } from '../recording.js';

// MATLAB's files of versions 6 and 7. The second compresses each variable as one stream.

const HEADER_BYTES = 128;
/** Enough of a stream for a variable's flags, dimensions and name, and for the whole of a scalar. */
const HEAD_BYTES = 2048;
const TINY_BYTES = 256;
/** A struct up to this size is unpacked in memory. */
const SMALL_STRUCT_BYTES = 1 << 24;
const MAX_DEPTH = 12;

/** The numeric variables of a file, and the numeric fields of its structs. */
class Contents {
  readonly arrays: StoredArray[] = [];
  /** Cells and arrays of structs, which are not looked into. */
  readonly containers: string[] = [];
  readonly damage: string[] = [];
  /** The fields of a compressed struct cannot be listed without unpacking it all, so large ones wait until needed. */
  private readonly largeStructs: { matrix: Matrix; packed: Deflated }[] = [];
  private readonly littleEndian: boolean;

  constructor(
    source: ByteSource,
    private readonly context: ReadContext,
  ) {
    this.littleEndian = source.read(HEADER_BYTES - 2, 2).toString('latin1') !== 'MI';
    const elements = new Elements(source, this.littleEndian);
    for (let offset = HEADER_BYTES; offset < source.size;) {
      const tag = elements.tagAt(offset);
      const end = tag ? tag.data + tag.bytes : Infinity;
      const sound =
        tag?.type === COMPRESSED
          ? this.addCompressed({
              name: `The variable at byte ${offset}`,
              source,
              start: tag.data,
              end,
              kind: 'zlib',
            })
          : this.add(elements, elements.matrixAt(offset));
      if (!tag || !sound || end > source.size) {
        this.damage.push(damagedVariable(offset));
        break;
      }
      offset = tag.next;
    }
  }

  private addArray({ name, shape, complex, type = 'f64' }: Matrix, storage: () => Storage): void {
    // MATLAB keeps the insides of objects, such as strings and dates, in a variable with no name.
    if (name) this.arrays.push(new StoredArray({ name, shape, complex, type, storage }));
  }

  /** Returns whether it is sound. */
  private add(elements: Elements, matrix: Matrix | undefined, depth = 0): boolean {
    if (!matrix) return false;
    const { source, littleEndian } = elements;
    if (matrix.kind === 'numeric')
      this.addArray(matrix, () => packedStorage(source, layoutsIn(source, partsOf(matrix, littleEndian))));
    if (matrix.kind === 'container') this.containers.push(matrix.name);
    if (matrix.kind !== 'struct' || depth > MAX_DEPTH) return true;
    const { fields, whole } = elements.fieldsOf(matrix);
    return fields.every((field) => this.add(elements, field, depth + 1)) && whole;
  }

  private addCompressed(stream: Deflated): boolean {
    const head = new Elements(bytesInMemory(inflatedHead(stream, HEAD_BYTES)), this.littleEndian);
    const matrix = head.matrixAt(0);
    if (!matrix) return false;
    const packed = { ...stream, name: `Variable ${matrix.name}` };
    if (matrix.kind === 'numeric' && matrix.end > TINY_BYTES) {
      this.addArray(matrix, () => deflatedStorage(packed, partsOf(matrix, this.littleEndian)));
      return true;
    }
    if (matrix.kind !== 'struct') return this.add(head, matrix);
    if (packed.end > packed.source.size) return false;
    if (matrix.end <= SMALL_STRUCT_BYTES)
      return this.add(new Elements(bytesInMemory(inflateWhole(packed)), this.littleEndian), matrix);
    this.largeStructs.push({ matrix, packed });
    return true;
  }

  /** Unpacks the structs that `variable` names, or with no name any that could hold the largest array. */
  async openLargeStructs(variable: string | undefined): Promise<void> {
    // `largest` counts samples, and a struct's size is in bytes. A sample takes at least two bytes, so a struct with
    // fewer bytes than a fifth of `largest` holds no array of a tenth its size, and need not be unpacked.
    const largest = candidatesIn(this.arrays)[0]?.[0].elements ?? 0;
    const named = variable?.split(',').map((name) => name.trim().replace(/^\//, '').split(/[./]/)[0]);
    const found = named?.every((name) =>
      [...this.arrays, ...this.largeStructs.map(({ matrix }) => matrix)].some((each) => each.name === name),
    );
    for (const { matrix, packed } of this.largeStructs) {
      if (found ? !named?.includes(matrix.name) : matrix.end < largest / 5) continue;
      const unpacked = await this.context.spill((path) => inflateTo(path, packed));
      if (!this.add(new Elements(unpacked, this.littleEndian), matrix))
        this.damage.push(`${packed.name} is corrupt, and some of its fields are lost. Copy the file again.`);
    }
  }
}

export const read: Reader = async (source, context) => {
  const contents = new Contents(source, context);
  const { arrays, containers, damage } = contents;
  await contents.openLargeStructs(context.options.variable);
  try {
    return despiteDamage(damage, () => matlabRecording('MATLAB 6/7', arrayFile(arrays), context));
  } catch (error) {
    if (error instanceof UsageError && containers.length && !candidatesIn(arrays).length)
      error.message += ` Cells and arrays of structs (${list(containers, 4)}) are not read: save the I/Q as a variable of its own.`;
    throw error;
  }
};
