import { InputError } from '../../errors.js';
import type { Attribute } from '../arrays/coding.js';
import { despiteDamage } from '../arrays/cube-recording.js';
import { packedStorage } from '../arrays/packed.js';
import { product, stridesOf } from '../arrays/region.js';
import { arrayFile, StoredArray, type ArrayFile } from '../arrays/stored-array.js';
import type { ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { namedArraysRecording } from '../named-arrays.js';
import type { Reader } from '../recording.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';

// Classic NetCDF: CDF-1, CDF-2 (64-bit offsets) and CDF-5 (64-bit sizes too). Everything is big-endian.

const CHAR = 2;
/** Each type, and the value that the library leaves where nothing was written. */
// prettier-ignore
const TYPES: Record<number, [ScalarType, number] | undefined> = {
  1: ['i8', -127], [CHAR]: ['u8', 0], 3: ['i16', -32767], 4: ['i32', -2147483647], 5: ['f32', 15 * 2 ** 119],
  6: ['f64', 15 * 2 ** 119], 7: ['u8', 255], 8: ['u16', 65535], 9: ['u32', 4294967295], 10: ['i64', -(2 ** 63)],
  11: ['u64', 2 ** 64],
};
const [DIMENSIONS, VARIABLES, ATTRIBUTES] = [10, 11, 12];
const MAX_AXES = 32;

interface Dimension {
  name: string;
  /** 0 for the unlimited dimension, which counts records. */
  length: number;
}

interface Variable {
  name: string;
  dimensions: Dimension[];
  attributes: Map<string, Attribute>;
  code: number;
  type: ScalarType;
  unwritten: number;
  offset: number;
}

/** Reads the header's fields in turn. */
class Header {
  private at = 4;
  private readonly version: number;

  constructor(private readonly source: ByteSource) {
    this.version = source.read(3, 1)[0];
  }

  private corrupt(): never {
    throw new InputError(`Its NetCDF header is cut short or corrupt at byte ${this.at}. Copy it again.`);
  }

  private bytes(length: number): Buffer {
    if (this.at + length > Math.min(this.source.size, LIMITS.headerBytes)) this.corrupt();
    const bytes = this.source.read(this.at, length);
    this.at += 4 * Math.ceil(length / 4);
    return bytes;
  }

  private integer(wide: boolean): number {
    return wide ? Number(this.bytes(8).readBigUInt64BE()) : this.bytes(4).readUInt32BE();
  }

  count(): number {
    return this.integer(this.version === 5);
  }

  private name(): string {
    return this.bytes(this.count() || this.corrupt()).toString('utf8');
  }

  private list<T>(tag: number, item: () => T): T[] {
    const [found, length] = [this.integer(false), this.count()];
    if ((found !== tag && length) || length > this.source.size) this.corrupt();
    const items: T[] = [];
    while (items.length < length) items.push(item());
    return items;
  }

  private type(): Pick<Variable, 'code' | 'type' | 'unwritten'> {
    const code = this.integer(false);
    const [type, unwritten] = TYPES[code] ?? this.corrupt();
    return { code, type, unwritten };
  }

  dimensions(): Dimension[] {
    return this.list(DIMENSIONS, () => ({ name: this.name(), length: this.count() }));
  }

  attributes(): Map<string, Attribute> {
    const entries = this.list(ATTRIBUTES, (): [string, Attribute] => {
      const name = this.name();
      const { code, type } = this.type();
      const bytes = this.bytes(this.count() * scalarBytes(type));
      return [
        name,
        code === CHAR
          ? bytes.toString('utf8').split('\0')[0]
          : Array.from(scalarsOf(Uint8Array.from(bytes), type, false)),
      ];
    });
    return new Map(entries);
  }

  variables(all: readonly Dimension[]): Variable[] {
    return this.list(VARIABLES, () => {
      const name = this.name();
      const axes = this.count();
      if (axes > MAX_AXES) this.corrupt();
      const dimensions = Array.from({ length: axes }, () => all[this.count()] ?? this.corrupt());
      const attributes = this.attributes();
      const type = this.type();
      // The size that is stated next overflows for a large variable, so it is worked out from the shape instead.
      this.count();
      return { name, dimensions, attributes, ...type, offset: this.integer(this.version > 1) };
    });
  }
}

function isRecord({ dimensions }: Variable): boolean {
  return dimensions[0]?.length === 0;
}

/** A record holds one step of every record variable, each padded to four bytes unless it is the only one. */
function recordBytesOf(inRecords: readonly Variable[]): number {
  const sizes = inRecords.map(
    ({ dimensions, type }) => scalarBytes(type) * product(dimensions.slice(1).map(({ length }) => length)),
  );
  return sizes.length === 1 ? sizes[0] : sizes.reduce((sum, bytes) => sum + 4 * Math.ceil(bytes / 4), 0);
}

export function classicFile(source: ByteSource): ArrayFile & { damage: string[] } {
  const header = new Header(source);
  const stated = header.count();
  const dimensions = header.dimensions();
  const attributes = header.attributes();
  const variables = header.variables(dimensions);

  const inRecords = variables.filter(isRecord);
  const recordBytes = recordBytesOf(inRecords);
  const held = recordBytes ? Math.max(0, Math.floor((source.size - inRecords[0].offset) / recordBytes)) : 0;
  // A file that is still being written may give its number of records as all ones.
  const claimed = stated === 2 ** 32 - 1 || stated === 2 ** 64 || !recordBytes ? held : stated;
  const records = Math.min(claimed, held);

  const arrays = variables
    .filter(({ code }) => code !== CHAR)
    .map((variable) => {
      const { name, type, offset } = variable;
      const lengths = variable.dimensions.map(({ length }, axis) => (axis ? length : length || records));
      const shape = lengths.length ? lengths : [1];
      const strides = stridesOf(shape, 1, false);
      if (isRecord(variable)) strides[0] = recordBytes / scalarBytes(type);
      return new StoredArray({
        name,
        shape,
        complex: false,
        type,
        dimensions: () => shape.map((_, axis) => variable.dimensions[axis]?.name ?? ''),
        attribute: (key) => variable.attributes.get(key),
        unwritten: () => variable.unwritten,
        storage: () => packedStorage(source, [{ offset, type, littleEndian: false, strides, parts: [0] }]),
      });
    });
  const cut = `It is cut short after ${records} of its ${claimed} records. Copy it again; until then, set centre_azimuth_deg if it is a scan.`;
  return { ...arrayFile(arrays, (name) => attributes.get(name)), damage: records < claimed ? [cut] : [] };
}

export const read: Reader = (source, context) => {
  const file = classicFile(source);
  return despiteDamage(file.damage, () => namedArraysRecording('classic NetCDF', file, context));
};
