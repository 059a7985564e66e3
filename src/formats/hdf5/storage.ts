import type { Dataset } from 'h5wasm/node';
import { InputError } from '../../errors.js';
import { countBytesRead, type ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';
import { canUndo, checkBuiltIn, discard, undoFilters } from './filters.js';
import { elementNumber, type Chunk, type Placement } from './object-header.js';
import { guarded, type Library } from './library.js';
import { packedStorage } from '../arrays/packed.js';
import { product, stridesOf, type Box, type Piece } from '../arrays/region.js';
import type { Storage } from '../arrays/stored-array.js';

/** A dataset of numbers, or of pairs of them. */
export interface Numeric {
  dataset: Dataset;
  shape: number[];
  type: ScalarType;
  littleEndian: boolean;
  parts: number[];
  /** MATLAB shows HDF5's axes in reverse. */
  reversed: boolean;
}

const endOf = ({ start, count }: Box, axis: number): number => start[axis] + count[axis];

/** The chunks that the boxes touch, each once, with the last axis fastest. */
function* chunksOf(boxes: readonly Box[], chunk: number[], start: number[] = []): Generator<Box, void, void> {
  const axis = start.length;
  if (axis === chunk.length) return yield { start, count: chunk };
  const firsts = new Set<number>();
  for (const box of boxes)
    for (let at = box.start[axis] - (box.start[axis] % chunk[axis]); at < endOf(box, axis); at += chunk[axis])
      firsts.add(at);
  for (const first of firsts) {
    const touching = boxes.filter((box) => box.start[axis] < first + chunk[axis] && first < endOf(box, axis));
    yield* chunksOf(touching, chunk, [...start, first]);
  }
}

function readByLibrary({ module }: Library, { dataset }: Numeric, { start, count }: Box): Uint8Array {
  const bytes = product(count) * dataset.metadata.size;
  // Dataset.slice would make a JavaScript array of every complex sample, so take the raw bytes.
  const pointer = module._malloc(bytes);
  if (!pointer)
    throw new InputError(`One beam needs ${bytes} bytes, more than HDF5 can hold. Use fewer --points.`);
  try {
    const [lengths, offsets, steps] = [count, start, count.map(() => 1)].map((values) =>
      dataset.metadata.shape?.length ? values.map(BigInt) : null,
    );
    guarded(() =>
      module.get_dataset_data(dataset.file_id, dataset.path, lengths, offsets, steps, BigInt(pointer)),
    );
    return module.HEAPU8.slice(pointer, pointer + bytes);
  } finally {
    module._free(pointer);
  }
}

/** Reads straight from the file where the dataset's place and filters are known, and otherwise through the library. */
export function hdf5Storage(
  library: Library,
  source: ByteSource,
  numeric: Numeric,
  placement: Placement,
): Storage {
  const { dataset, type, littleEndian, parts, reversed } = numeric;
  const { size: elementBytes, chunks: chunk } = dataset.metadata;
  if (dataset.metadata.compound_type?.members.some((member) => member.littleEndian !== littleEndian))
    throw new InputError(
      `${dataset.path} has I and Q in different byte orders. Save it again with both in one.`,
    );
  const width = elementBytes / scalarBytes(type);
  if (placement.offset !== undefined) {
    const strides = stridesOf(numeric.shape, width, reversed);
    return packedStorage(source, [{ offset: placement.offset, type, littleEndian, strides, parts }]);
  }

  const filters = guarded(() => dataset.filters);
  const chunkBytes = product(chunk ?? []) * elementBytes;
  if (chunkBytes > 4 * LIMITS.segmentBytes || !chunkBytes)
    throw new InputError(
      `${dataset.path} has chunks of ${chunkBytes} bytes. Save it again with chunks of a few megabytes.`,
    );
  const listChunks = canUndo(filters) ? placement.chunks : undefined;
  if (!listChunks) checkBuiltIn(dataset.path.slice(1), filters);

  // From here on axes are in HDF5's order, and `turned` goes to or from that of the array.
  const turned = (values: number[]): number[] => (reversed ? values.toReversed() : values);
  const shape = turned(numeric.shape);
  const pieceOf = ({ start, count }: Box, bytes: Uint8Array | undefined): Piece => ({
    start: turned(start),
    count: turned(count),
    // The library yields little-endian bytes, whatever the file has.
    // A chunk that was never written has no bytes, and its samples are missing.
    values: bytes ? scalarsOf(bytes, type, littleEndian || !listChunks) : Array<number>(width).fill(NaN),
    strides: turned(stridesOf(count, bytes ? width : 0, false)),
    parts,
  });

  function* unpacked(boxes: Iterable<Box>, index: Map<number, Chunk>): Generator<Piece, void, void> {
    const unpacking = { chunkBytes, elementBytes };
    let buffer: Buffer = Buffer.alloc(0);
    for (const box of boxes) {
      const found = index.get(elementNumber(box.start, shape));
      if (!found) {
        yield pieceOf(box, undefined);
        continue;
      }
      if (found.bytes > buffer.length) buffer = source.read(found.offset, found.bytes);
      else source.readInto(found.offset, buffer.subarray(0, found.bytes));
      const plain = undoFilters(buffer.subarray(0, found.bytes), filters, found.skipped, unpacking);
      yield pieceOf(box, plain);
      discard(plain, buffer);
    }
  }

  const fromLibrary = (box: Box): Piece => {
    const inside = {
      start: box.start,
      count: box.count.map((length, axis) => Math.min(length, shape[axis] - box.start[axis])),
    };
    const bytes = readByLibrary(library, numeric, inside);
    // The library does not tell what it read, which for a compressed chunk is less.
    if (!source.isScratch) countBytesRead(bytes.length);
    return pieceOf(inside, bytes);
  };
  let index: Map<number, Chunk> | undefined;
  return {
    chunk: chunk ? turned(chunk) : undefined,
    holds: () => true,
    *pieces(wanted) {
      const boxes = wanted.map(({ start, count }) => ({ start: turned(start), count: turned(count) }));
      const parts = chunk ? chunksOf(boxes, chunk) : boxes;
      if (listChunks) yield* unpacked(parts, (index ??= listChunks()));
      else for (const box of parts) yield fromLibrary(box);
    },
  };
}
