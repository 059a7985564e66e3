// The ways in which HDF5 and NumPy store a number or a pair of them.
import { deflateSync } from 'node:zlib';
import h5wasm from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { undoFilters } from '../../../src/formats/hdf5/filters.ts';
import { placesOfParts, scalarsOf } from '../../../src/formats/scalars.ts';
import { arrayFixture, compound, rampCube, readAll, wholeCube, writeHdf5 } from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';

const { path } = temporaryFolder();
const cube = rampCube();
const PAIRS = ['record_14', 'half', 'long_double'];

describe.each(['types_earliest.h5', 'types_latest.h5'])("h5py's %s", (name) => {
  const read = (variable) =>
    readAll(arrayFixture(name), {
      variable,
      axes: PAIRS.includes(variable) ? undefined : 'beam,pulse,gate,iq',
    });

  test.each(['low_12', 'high_12', 'padded_18', 'n_bit', 'unsigned_15', 'record_14', 'named_12', 'half'])(
    '%s gives the values that were written',
    async (variable) => expect((await read(variable)).iq).toEqual(cube.iq),
  );

  test.each([
    ['long_double', /long_double holds 128-bit floats.*complex64/],
    ['bfloat', /bfloat holds floats that are not laid out as in IEEE 754.*float32/],
  ])('%s is refused by name', (variable, message) => expect(read(variable)).rejects.toThrow(message));
});

test("HDF5 2.0's complex type is read", async () => {
  expect((await readAll(arrayFixture('complex.h5'))).iq).toEqual(cube.iq);
});

test('half precision has the values that IEEE 754 gives it', () => {
  const words = Uint16Array.of(0x0001, 0x0400, 0x3555, 0xc000, 0x7bff, 0xfc00, 0x7e00);
  const values = [2 ** -24, 2 ** -14, 1365 / 4096, -2, 65504, -Infinity, NaN];
  expect([...scalarsOf(new Uint8Array(words.buffer), 'f16', true)]).toEqual(values);
});

test.each([
  'r i',
  're im',
  'I Q',
  'real imag',
  'Ih Qh',
  'dataRe dataIm',
  'ch_i ch_q',
  'in_phase quadrature',
  'r j',
])('members named %s are told apart in either order', (names) => {
  const [real, imaginary] = names.split(' ');
  expect(placesOfParts(real, imaginary)).toEqual([0, 1]);
  expect(placesOfParts(imaginary, real)).toEqual([1, 0]);
});

describe("an HDF5 record's members", () => {
  const named = async (...names) =>
    readAll(
      await writeHdf5(path(), [['iq', ...compound(cube, ['beam', 'pulse', 'gate'], Float32Array, names)]]),
    );

  test('are taken by their names, or else in order', async () => {
    expect((await named('i', 'r')).iq).toEqual(cube.iq.map((_, at) => cube.iq[at ^ 1]));
    expect((await named('f0', 'f1')).iq).toEqual(cube.iq);
  });

  test('are refused if they are a magnitude and a phase', () =>
    expect(named('amplitude', 'phase')).rejects.toThrow(/"amplitude" and "phase", not I and Q/));
});

const packed = deflateSync(Buffer.alloc(1000, 7));

test.each([
  ['a wrong checksum', packed.with(-1, packed.at(-1) ^ 1), /incorrect data check/],
  ['no checksum', packed.subarray(0, -4), /unexpected end/],
  ['a byte too many', deflateSync(Buffer.alloc(1001)), /wrong size/],
  ['far too many bytes', deflateSync(Buffer.alloc(9000)), /in a compressed chunk/],
])('a compressed chunk with %s is refused', (_, bytes, cause) => {
  const unpacking = { chunkBytes: 1000, elementBytes: 8 };
  expect(() => undoFilters(Buffer.from(bytes), [{ id: 1 }], 0, unpacking)).toThrow(cause);
});

test('large chunks are read whole, though each is freed after use', async () => {
  const large = wholeCube(3, 1500, 2);
  await h5wasm.ready;
  const file = new h5wasm.File(path('large.h5'), 'w');
  const [shape, chunks] = [
    [3, 1500, 2, 2],
    [1, 1000, 2, 2],
  ];
  file.create_dataset({ name: 'iq', data: large.iq, shape, chunks, compression: 'gzip' });
  file.close();
  expect((await readAll(path('large.h5'), { axes: 'beam,pulse,gate,iq' })).iq).toEqual(large.iq);
});
