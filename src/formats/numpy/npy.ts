import { InputError } from '../../errors.js';
import { chooseAxes } from '../arrays/axes.js';
import { cubeRecording, readingNote } from '../arrays/cube-recording.js';
import { Cube } from '../arrays/cube.js';
import { bytesAt, packedStorage, type Bytes, type Layout } from '../arrays/packed.js';
import { stridesOf } from '../arrays/region.js';
import { StoredArray } from '../arrays/stored-array.js';
import { checkCount } from '../limits.js';
import type { Reader } from '../recording.js';
import { placesOfParts, scalarType, type ScalarType } from '../scalars.js';

/** NumPy reads the header as a Python literal, so it passes over this comment. */
export const SIMULATED_MARK = '# simulated by clutterfit';

const MAX_HEADER_BYTES = 65535;

/** The text that describes the array, and where its numbers start. */
export function npyHeader(source: Bytes): { text: string; data: number } {
  const lead = bytesAt(source, 0, 12);
  if (lead.length < 12) throw new InputError('It is cut short in its header. Copy it again.');
  const version = lead[6];
  if (version < 1 || version > 3)
    throw new InputError(
      `Byte 6 gives .npy version ${version}, and 1 to 3 are known. Save it again with numpy.save.`,
    );
  const start = version === 1 ? 10 : 12;
  const length = checkCount(
    'header bytes',
    version === 1 ? lead.readUInt16LE(8) : lead.readUInt32LE(8),
    MAX_HEADER_BYTES,
  );
  if (start + length > source.size) throw new InputError('It is cut short in its header. Copy it again.');
  return { text: bytesAt(source, start, length).toString('latin1'), data: start + length };
}

/** A number, a complex number, or a record of two like numbers, which is how NumPy holds complex integers. */
function elementOf(text: string): { type: ScalarType; littleEndian: boolean; parts: number[] } | undefined {
  const python = text.replaceAll('"', "'");
  const plain = /'descr'\s*:\s*'([<>|=])([cfiu])(\d+)'/.exec(python);
  const record = /'descr'\s*:\s*\[\('(\w+)',\s*'([<>|=])([fiu])(\d+)'\),\s*\('(\w+)',\s*'\2\3\4'\)\]/.exec(
    python,
  );
  const [order, kind, bytes] = plain?.slice(1) ?? record?.slice(2) ?? [];
  const type = kind === 'c' ? scalarType('f', Number(bytes) / 2) : scalarType(kind, Number(bytes));
  const parts = record ? placesOfParts(record[1], record[5]) : kind === 'c' ? [0, 1] : [0];
  return type && parts && { type, littleEndian: order !== '>', parts };
}

/** Undefined if the header describes anything but numbers. */
export function npyArray(header: {
  text: string;
  data: number;
}): { shape: number[]; layout: Layout } | undefined {
  const element = elementOf(header.text);
  const order = /["']fortran_order["']\s*:\s*(True|False)/.exec(header.text);
  const sizes = /["']shape["']\s*:\s*\(([\d\s,L]{0,400})\)/.exec(header.text);
  if (!element || !order || !sizes) return undefined;
  const shape = (sizes[1].match(/\d+/g) ?? ['1']).map(Number);
  const strides = stridesOf(shape, element.parts.length, order[1] === 'True');
  return { shape, layout: { ...element, offset: header.data, strides } };
}

export const read: Reader = (source, context) => {
  const { options } = context;
  const header = npyHeader(source);
  const found = npyArray(header);
  if (!found) {
    throw new InputError(
      `Its header does not describe a plain numeric array: ${JSON.stringify(header.text.trim().slice(0, 120))}. Save complex64 or complex128 with numpy.save.`,
    );
  }
  const { shape, layout } = found;
  const array = new StoredArray({
    name: 'the array',
    shape,
    complex: layout.parts.length === 2,
    type: layout.type,
    storage: () => packedStorage(source, [layout]),
  });
  const cube = new Cube([array], chooseAxes([array], options.axes, []), options.channel);
  const assumes = cube.axes.includes('frame') || cube.axes.includes('channel');
  const simulated = header.text.includes(SIMULATED_MARK);
  return {
    ...cubeRecording('NumPy .npy', cube, {}, assumes ? [readingNote(cube)] : [], context),
    simulated,
    dopplerSign: simulated ? 1 : undefined,
  };
};
