import { InputError } from '../errors.js';
import { planeHolds, readPlane, stridesOf, type Plane, type StoredArray } from './arrays/block.js';
import { cubeRecording, parseAxes, usualAxes } from './arrays/cube.js';
import { checkCount } from './limits.js';
import type { Reader } from './recording.js';
import { scalarType } from './scalars.js';

/** NumPy reads the header as a Python literal, so it passes over this comment. */
export const SIMULATED_MARK = '# simulated by clutterfit';

const MAX_HEADER_BYTES = 65535;

export const read: Reader = (source, { options }) => {
  const lead = source.read(0, 12);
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
  const header = source.read(start, length).toString('latin1');

  const descr = /["']descr["']\s*:\s*["']([<>|=])([cfiu])(\d+)["']/.exec(header);
  const order = /["']fortran_order["']\s*:\s*(True|False)/.exec(header);
  const sizes = /["']shape["']\s*:\s*\(([\d\s,L]*)\)/.exec(header);
  const complex = descr?.[2] === 'c';
  const type =
    descr && (complex ? scalarType('f', Number(descr[3]) / 2) : scalarType(descr[2], Number(descr[3])));
  if (!descr || !type || !order || !sizes) {
    throw new InputError(
      `Its header does not describe a plain numeric array: ${JSON.stringify(header.trim().slice(0, 120))}. Save complex64 or complex128 with numpy.save.`,
    );
  }
  const shape = (sizes[1].match(/\d+/g) ?? []).map(Number);
  const strides = stridesOf(shape, complex ? 2 : 1, order[1] === 'True');
  const plane: Plane = {
    source,
    offset: start + length,
    type,
    littleEndian: descr[1] !== '>',
    strides,
    pairs: complex,
  };
  const array: StoredArray = {
    name: 'the array',
    shape,
    complex,
    holds: (block) => planeHolds(plane, block),
    read: (block, target, part) => readPlane(plane, block, target, part),
  };
  const axes = options.axes ? parseAxes(options.axes) : usualAxes(shape);
  const simulated = header.includes(SIMULATED_MARK);
  return {
    ...cubeRecording('NumPy .npy', [array], axes),
    readsWhole: strides[axes.indexOf('gate')] > strides[axes.indexOf('pulse')],
    simulated,
    dopplerSign: simulated ? 1 : undefined,
  };
};
