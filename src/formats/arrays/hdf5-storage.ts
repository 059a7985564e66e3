import type { Dataset } from 'h5wasm/node';
import { InputError } from '../../errors.js';
import { countBytesRead, type ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';
import { canUndo, checkBuiltIn, undoFilters } from './hdf5-filters.js';
import type { Chunk, Placement } from './hdf5-index.js';
import { guarded, type Library } from './hdf5-library.js';
import { packedStorage } from './packed.js';
import { product, stridesOf, type Box, type Piece } from './region.js';
import type { Storage } from './stored-array.js';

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

/** The first elements of the chunks that the boxes touch, each once, with the last axis fastest. */
function chunkStarts(boxes: readonly Box[], chunk: readonly number[]): number[][] {
  const starts = new Map<string, number[]>();
  const add = (box: Box, start: number[]): void => {
    const axis = start.length;
    if (axis === chunk.length) return void starts.set(start.join(), start);
    const first = box.start[axis] - (box.start[axis] % chunk[axis]);
    for (let at = first; at < box.start[axis] + box.count[axis]; at += chunk[axis]) add(box, [...start, at]);
  };
  for (const box of boxes) add(box, []);
  return [...starts.values()];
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

  let index: Map<string, Chunk> | undefined;
  const load = (box: Box): Piece => {
    if (listChunks) {
      const found = (index ??= listChunks()).get(box.start.join());
      if (!found) return pieceOf(box, undefined);
      const packed = source.read(found.offset, found.bytes);
      return pieceOf(box, undoFilters(packed, filters, found.skipped, { chunkBytes, elementBytes }));
    }
    const inside = {
      start: box.start,
      count: box.count.map((length, axis) => Math.min(length, shape[axis] - box.start[axis])),
    };
    const bytes = readByLibrary(library, numeric, inside);
    // The library does not tell what it read, which for a compressed chunk is less.
    if (!source.isScratch) countBytesRead(bytes.length);
    return pieceOf(inside, bytes);
  };
  return {
    chunk: chunk ? turned(chunk) : undefined,
    holds: () => true,
    *pieces(wanted) {
      const boxes = wanted.map(({ start, count }) => ({ start: turned(start), count: turned(count) }));
      for (const box of chunk ? chunkStarts(boxes, chunk).map((start) => ({ start, count: chunk })) : boxes)
        yield load(box);
    },
  };
}
