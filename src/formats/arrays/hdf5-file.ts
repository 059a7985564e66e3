import type { Dataset, Group, Metadata } from 'h5wasm/node';
import { InputError, messageOf } from '../../errors.js';
import type { Recording } from '../recording.js';
import { scalarBytes, scalarsOf, scalarType, type ScalarType } from '../scalars.js';
import { copyStrided, stridesOf, sweepsOf, type Block, type StoredArray } from './block.js';

type H5wasm = typeof import('h5wasm/node').default;

/** Both are set by readHdf5, before anything else here runs. */
let h5wasm: H5wasm;
let library: Awaited<H5wasm['ready']>;

async function loadLibrary(): Promise<void> {
  h5wasm = (await import('h5wasm/node')).default;
  library = await h5wasm.ready;
  // Otherwise the library prints its errors and returns whatever the buffer held.
  library.activate_throwing_error_handler();
}

const [INTEGER, FLOAT] = [0, 1];
const MAX_DATASETS = 10_000;
const MAX_DEPTH = 12;

function typeOf({ type, signed, size }: Metadata): ScalarType | undefined {
  return type === FLOAT
    ? scalarType('f', size)
    : type === INTEGER
      ? scalarType(signed ? 'i' : 'u', size)
      : undefined;
}

/** Turns the library's failures, which carry its whole call stack, into one line. */
function guarded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) throw error;
    const lines = messageOf(error).match(/(?<=\(\): ).*/g);
    throw new InputError(
      `HDF5 cannot read it (${lines?.at(-1) ?? messageOf(error).split('\n')[0]}). It is cut short, corrupt or packed with a filter other than gzip: copy or save it again.`,
    );
  }
}

/** A numeric dataset, or a compound of two numbers, as an array. MATLAB's axes are HDF5's `reversed`. */
function arrayOf(dataset: Dataset, reversed: boolean): StoredArray | undefined {
  const { metadata } = dataset;
  const members = metadata.compound_type?.members ?? [{ ...metadata, name: '', offset: 0 }];
  const type = typeOf(members[0]);
  if (!type || !metadata.shape?.length || members.length > 2) return undefined;
  const width = scalarBytes(type);
  if (members.some((member) => typeOf(member) !== type || member.offset % width) || metadata.size % width)
    return undefined;
  const inOrder = /^(imag|im$|q)/i.test(members[0].name) ? members.toReversed() : members;
  const stored = <T>(values: T[]): T[] => (reversed ? values.toReversed() : values);

  const read = (block: Block, target: Float32Array, part: number): void => {
    const counts = block.start.map((_, axis) =>
      axis === block.pulseAxis ? block.pulses : axis === block.gateAxis ? block.gates : 1,
    );
    const bytes = block.pulses * block.gates * metadata.size;
    // Dataset.slice would make a JavaScript array of every complex sample, so take the raw bytes.
    const pointer = library._malloc(bytes);
    if (!pointer)
      throw new InputError(`One beam needs ${bytes} bytes, more than HDF5 can hold. Use fewer --points.`);
    try {
      const [count, start] = [counts, block.start].map((values) => stored(values).map(BigInt));
      library.get_dataset_data(
        dataset.file_id,
        dataset.path,
        count,
        start,
        count.map(() => 1n),
        BigInt(pointer),
      );
      const values = scalarsOf(
        library.HEAPU8.subarray(pointer, pointer + bytes),
        type,
        members[0].littleEndian,
      );
      const sweeps = sweepsOf(block, stridesOf(counts, metadata.size / width, reversed));
      inOrder.forEach((member, i) => copyStrided(values, member.offset / width, target, part + i, ...sweeps));
    } finally {
      library._free(pointer);
    }
  };
  return {
    name: dataset.path.slice(1),
    shape: stored(metadata.shape),
    complex: members.length === 2,
    holds: () => true,
    read: (block, target, part) => guarded(() => read(block, target, part)),
  };
}

export interface Hdf5File {
  arrays: StoredArray[];
  /** All values of a real dataset; none if it is absent or has more than `limit`. */
  numbers(name: string, limit: number): ArrayLike<number>;
  attribute(name: string): unknown;
}

function arraysIn(group: Group, reversed: boolean, budget: { left: number }, depth = 0): StoredArray[] {
  return group.keys().flatMap((key) => {
    if (budget.left-- <= 0) return [];
    const item = group.get(key);
    const own = item instanceof h5wasm.Dataset ? [arrayOf(item, reversed) ?? []].flat() : [];
    const found =
      item instanceof h5wasm.Group && depth < MAX_DEPTH ? arraysIn(item, reversed, budget, depth + 1) : own;
    return found.length && group.get_link(`${group.path}/${key}`)
      ? found.map((array) => ({ ...array, alias: true }))
      : found;
  });
}

/** Opens a file on disk, from which slices are read as they are needed, and has `interpret` make a recording of it. */
export async function readHdf5(
  path: string,
  reversed: boolean,
  interpret: (file: Hdf5File) => Recording,
): Promise<Recording> {
  await loadLibrary();
  const file = guarded(() => new h5wasm.File(path, 'r'));
  const close = (): void => void guarded(() => file.close());
  const numbers = (name: string, limit: number): ArrayLike<number> => {
    const item = file.keys().includes(name) && file.get(name);
    if (!(item instanceof h5wasm.Dataset) || !typeOf(item.metadata) || item.metadata.total_size > limit)
      return [];
    const value = item.value as number | bigint | ArrayLike<number | bigint>;
    return Float64Array.from(typeof value === 'object' ? value : [value], Number);
  };
  const attribute = (name: string): unknown => {
    const value: unknown = file.attrs[name]?.json_value;
    return Array.isArray(value) ? value[0] : value;
  };
  try {
    return guarded(() => {
      const arrays = arraysIn(file, reversed, { left: MAX_DATASETS });
      return { ...interpret({ arrays, numbers, attribute }), readsWhole: true, close };
    });
  } catch (error) {
    close();
    throw error;
  }
}
