import type { Dataset, Group, Metadata } from 'h5wasm/node';
import { memo } from '../../memo.js';
import type { ByteSource } from '../byte-source.js';
import type { Recording } from '../recording.js';
import { imaginaryFirst, scalarBytes, scalarsOf, scalarType, type ScalarType } from '../scalars.js';
import type { Attribute } from '../arrays/coding.js';
import { dimensionsOf, textAlong } from './dimensions.js';
import { placementOf, type Placement } from './chunk-index.js';
import { guarded, loadLibrary, type Library } from './library.js';
import { hdf5Storage, type Numeric } from './storage.js';
import { arrayFile, StoredArray, type ArrayFile } from '../arrays/stored-array.js';

const [INTEGER, FLOAT] = [0, 1];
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

function numericOf(dataset: Dataset, reversed: boolean): Numeric | undefined {
  const { metadata } = dataset;
  const members = metadata.compound_type?.members ?? [{ ...metadata, name: '', offset: 0 }];
  const type = typeOf(members[0]);
  if (!type || !metadata.shape || members.length > 2) return undefined;
  const width = scalarBytes(type);
  if (members.some((member) => typeOf(member) !== type || member.offset % width) || metadata.size % width)
    return undefined;
  const parts = members.map((member) => member.offset / width);
  const shape = metadata.shape.length ? metadata.shape : [1];
  return {
    dataset,
    shape: reversed ? shape.toReversed() : shape,
    type,
    littleEndian: members[0].littleEndian,
    parts: imaginaryFirst(members[0].name) ? parts.toReversed() : parts,
    reversed,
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

  private arrayOf(numeric: Numeric, { alias, external }: Route): StoredArray {
    const { dataset, shape, type, littleEndian, parts } = numeric;
    const placement = memo<void, Placement>(() => {
      if (external) return {};
      const reference = Buffer.from(guarded(() => dataset.create_reference().ref_data));
      return placementOf(this.source, Number(reference.readBigUInt64LE()), shape.length);
    });
    const path = dataset.path.slice(1);
    return new StoredArray({
      name: this.matlab ? path.replaceAll('/', '.') : path,
      shape,
      complex: parts.length === 2,
      type,
      alias,
      dimensions: this.matlab ? undefined : () => guarded(() => dimensionsOf(dataset, shape.length)),
      textAlong: this.matlab ? undefined : (axis) => guarded(() => textAlong(dataset, axis)),
      attribute: (name) => attributeOf(dataset, name),
      unwritten: () => scalarsOf(Uint8Array.from(placement().fill ?? []), type, littleEndian)[parts[0]],
      storage: () => hdf5Storage(this.library, this.source, numeric, placement()),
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
async function openHdf5(source: ByteSource, matlab: boolean): Promise<ArrayFile & { close: () => void }> {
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
