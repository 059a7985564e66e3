import type { Dataset, Group, Metadata } from 'h5wasm/node';
import { InputError } from '../../errors.js';
import { memo } from '../../memo.js';
import type { ByteSource } from '../byte-source.js';
import type { Recording } from '../recording.js';
import { placesOfParts, scalarsOf, scalarType, type ScalarType } from '../scalars.js';
import type { Attribute } from '../arrays/coding.js';
import { bitFieldOf, COMPLEX, fieldReader, FLOAT, INTEGER, type BitField } from './bit-layout.js';
import { dimensionsOf, textAlong } from './dimensions.js';
import { placementOf, type Placement } from './object-header.js';
import { guarded, loadLibrary, type Library } from './library.js';
import { hdf5Storage, type Numeric } from './storage.js';
import { arrayFile, StoredArray, type ArrayFile, type Storage } from '../arrays/stored-array.js';

const MAX_OBJECTS = 10_000;
const MAX_DEPTH = 12;

function typeOf({ type, signed, size }: Metadata): ScalarType | undefined {
  if (type === FLOAT) return scalarType('f', size);
  return type === INTEGER ? scalarType(signed ? 'i' : 'u', size) : undefined;
}

function attributeOf(item: Dataset | Group, name: string): Attribute {
  const values = [guarded((): unknown => item.attrs[name]?.json_value) ?? []].flat(2) as unknown[];
  if (!values.length) return undefined;
  return typeof values[0] === 'string' ? values[0] : values.map(Number);
}

type Member = Metadata & { name: string; offset: number };

/** The numbers that make up an element. HDF5's own complex type is a real and an imaginary float. */
function membersOf(metadata: Metadata): Member[] {
  if (metadata.type !== COMPLEX)
    return metadata.compound_type?.members ?? [{ ...metadata, name: '', offset: 0 }];
  const size = metadata.size / 2;
  return ['real', 'imag'].map((name, i) => ({ ...metadata, type: FLOAT, size, name, offset: i * size }));
}

/** Undefined unless each element is one number, or two alike. Some that cannot be read are listed, to be refused by name. */
function numericOf(dataset: Dataset, reversed: boolean): (Numeric & { refusal?: string }) | undefined {
  const { metadata } = dataset;
  const members = membersOf(metadata);
  const [first, second = first] = members;
  const isAlike = (['type', 'size', 'signed'] as const).every((key) => first[key] === second[key]);
  if (!isAlike || first.type > FLOAT || !metadata.shape || members.length > 2) return undefined;
  const shape = metadata.shape.length ? metadata.shape : [1];
  const type = typeOf(first);
  const places = members.length === 2 ? placesOfParts(first.name, second.name) : [0];
  const numeric = {
    dataset,
    shape: reversed ? shape.toReversed() : shape,
    type: type ?? 'f64',
    littleEndian: first.littleEndian,
    parts: (places ?? [0, 1]).map((place) => members[place].offset / first.size),
    reversed,
  };
  const isAligned = [...numeric.parts, metadata.size / first.size].every(Number.isInteger);
  if (type && isAligned && places) return numeric;
  // A coordinate that cannot be read is no reason to refuse the file.
  if (members.length === 1 && shape.length === 1) return undefined;
  const refusal = !places
    ? `pairs of "${first.name}" and "${second.name}", not I and Q`
    : `${type ? 'unaligned ' : ''}${8 * first.size}-bit ${first.type === FLOAT ? 'floats' : 'integers'}, which cannot be read here`;
  return { ...numeric, refusal };
}

/** A storage whose numbers each pass through `convert`. */
function converted(storage: Storage, convert: (stored: number) => number): Storage {
  return {
    ...storage,
    *pieces(boxes) {
      for (const piece of storage.pieces(boxes)) {
        const values = new Float64Array(piece.values);
        for (let i = 0; i < values.length; i++) values[i] = convert(values[i]);
        yield { ...piece, values };
      }
    },
  };
}

/** NetCDF-4 keeps a dataset for a dimension that has no values, and MATLAB one for text and for an empty array. */
function holdsNumbers(dataset: Dataset): boolean {
  const text = (name: string): string => String(attributeOf(dataset, name) ?? '');
  return (
    !text('NAME').startsWith('This is a netCDF dimension') &&
    !/^(char|logical)$/.test(text('MATLAB_class')) &&
    !text('MATLAB_empty')
  );
}

/** How a dataset was reached. */
interface Route {
  depth: number;
  /** Through a soft link, so it has another name. */
  alias: boolean;
  /** Through a link to another file, whose addresses mean nothing in this one. */
  external: boolean;
}

class Lister {
  private objectsLeft = MAX_OBJECTS;

  constructor(
    private readonly library: Library,
    private readonly source: ByteSource,
    private readonly matlab: boolean,
  ) {}

  private arrayOf(numeric: Numeric & { refusal?: string }, { alias, external }: Route): StoredArray {
    const { dataset, shape, type, littleEndian, parts } = numeric;
    const placement = memo<void, Placement>(() => {
      if (external) return {};
      const reference = Buffer.from(guarded(() => dataset.create_reference().ref_data));
      return placementOf(this.source, Number(reference.readBigUInt64LE()), dataset.metadata.shape ?? []);
    });
    const path = dataset.path.slice(1);
    const field = memo<void, BitField | undefined>(() => {
      if (numeric.refusal)
        throw new InputError(`${path} holds ${numeric.refusal}. Save the I/Q again as complex64.`);
      const { datatype } = placement();
      return datatype && bitFieldOf(path, datatype);
    });
    const inField = (stored: number): number => {
      const bits = field();
      return bits ? fieldReader(bits)(stored) : stored;
    };
    return new StoredArray({
      name: this.matlab ? path.replaceAll('/', '.') : path,
      shape,
      complex: parts.length === 2,
      type,
      alias,
      dimensions: this.matlab ? undefined : () => guarded(() => dimensionsOf(dataset, shape.length)),
      textAlong: this.matlab ? undefined : (axis) => guarded(() => textAlong(dataset, axis)),
      attribute: (name) => attributeOf(dataset, name),
      bits: () => field()?.bits,
      unwritten: () =>
        inField(scalarsOf(Uint8Array.from(placement().fill ?? []), type, littleEndian)[parts[0]]),
      storage: () => {
        const bits = field();
        const storage = hdf5Storage(this.library, this.source, numeric, placement());
        return bits ? converted(storage, fieldReader(bits)) : storage;
      },
    });
  }

  arraysIn(group: Group, route: Route): StoredArray[] {
    const { Dataset, Group } = this.library.h5wasm;
    return group.keys().flatMap((key) => {
      if (this.objectsLeft-- <= 0) return [];
      const item = group.get(key);
      const path = `${group.path}/${key}`;
      const next = {
        depth: route.depth + 1,
        alias: route.alias || Boolean(group.get_link(path)),
        external: route.external || Boolean(group.get_external_link(path).filename),
      };
      if (item instanceof Group) return route.depth < MAX_DEPTH ? this.arraysIn(item, next) : [];
      const numeric = item instanceof Dataset && holdsNumbers(item) && numericOf(item, this.matlab);
      return numeric ? [this.arrayOf(numeric, next)] : [];
    });
  }
}

/** Lists a file's arrays, which can be read until it is closed. With `matlab`, names and axes are as MATLAB shows them. */
export async function openHdf5(
  source: ByteSource,
  matlab: boolean,
): Promise<ArrayFile & { close: () => void }> {
  const library = await loadLibrary();
  const file = guarded(() => new library.h5wasm.File(source.path, 'r'));
  const close = (): void => void guarded(() => file.close());
  try {
    const arrays = guarded(() =>
      new Lister(library, source, matlab).arraysIn(file, { depth: 0, alias: false, external: false }),
    );
    return { ...arrayFile(arrays, (name) => attributeOf(file, name)), close };
  } catch (error) {
    close();
    throw error;
  }
}

/** Has `interpret` make a recording of a file, which stays open as long as the recording does. */
export async function readHdf5(
  source: ByteSource,
  matlab: boolean,
  interpret: (file: ArrayFile) => Recording,
): Promise<Recording> {
  const file = await openHdf5(source, matlab);
  try {
    const recording = interpret(file);
    const close = (): void => {
      recording.close?.();
      file.close();
    };
    return { readsWhole: true, ...recording, close };
  } catch (error) {
    file.close();
    throw error;
  }
}
