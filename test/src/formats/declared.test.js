// What array files declare about themselves: codings, dimensions, names and coordinates.
import { readFileSync } from 'node:fs';
import h5wasm from 'h5wasm/node';
import { describe, expect, test } from 'vitest';
import { openRecording } from '../../../src/formats/open.ts';
import { profilerNotes, whyNotWavelength } from '../../../src/formats/wavelengths.ts';
import {
  arrayFixture,
  compound,
  inOrder,
  mat5,
  matCube,
  matMetadata,
  npyBytes,
  rampCube,
  readAll,
  wholeCube,
  writeHdf5,
} from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';
import { pack } from '../../support/writers.js';

const { path, write } = temporaryFolder();
const ramp = rampCube().iq;
const holed = rampCube(7).iq;
const negated = (iq) => iq.map((value) => -value);
const fixture = (name, options, how) => readAll(arrayFixture(name), options, how);
const hdf5 = async (datasets, options) => readAll(await writeHdf5(path(), datasets), options);

describe.each(['cdf1.nc', 'cdf2.nc', 'cdf5.nc', 'netcdf4.nc'])("netCDF4's %s", (name) => {
  test.each(['packed', 'marked', 'unsigned', 'unwritten'])(
    '%s samples are decoded, and a lost pulse is NaN',
    async (kind) => {
      const { iq, dwells } = await fixture(name, { variable: `I_${kind},Q_${kind}` });
      expect(iq).toEqual(holed);
      expect(dwells).toMatchObject(
        [359, 0].map((azimuthDeg) => ({ azimuthDeg, pulses: 18, rangesM: [1000, 1500, 2000] })),
      );
    },
  );
});

test.each([
  ['scale_factor', Float32Array.of(1, 2, 3)],
  ['add_offset', Float32Array.of(0, 5)],
  ['scale_factor', 'none'],
])('a %s of %s is refused, since it is not one number for the whole array', async (name, value) => {
  const samples = compound(rampCube(), ['beam', 'pulse', 'gate']);
  await expect(hdf5([['x', ...samples, { [name]: value }]])).rejects.toThrow(`The ${name} of x is not one`);
});

test('I and Q in different byte orders are refused', async () => {
  // The type of a big-endian float begins with these bytes. The second holds the order.
  const bytes = readFileSync(arrayFixture('earliest.h5'));
  bytes[bytes.lastIndexOf(Buffer.of(0x11, 0x21)) + 1] = 0x20;
  await expect(readAll(write(bytes), { variable: 'big_endian' })).rejects.toThrow(/different byte orders/);
});

test.each([
  ['_ARRAY_DIMENSIONS', ['range', 'beam', 'pulse']],
  ['dimensions', 'gate, beam, pulse'],
])('axes that are listed in the attribute %s are believed', async (name, value) => {
  const samples = compound(rampCube(), ['gate', 'beam', 'pulse']);
  const file = await writeHdf5(path(), [['x', ...samples]]);
  const opened = new h5wasm.File(file, 'a');
  opened.get('x').create_attribute(name, value);
  opened.close();
  expect((await readAll(file)).iq).toEqual(ramp);
});

test('channels are taken by their names, where the file gives them', async () => {
  const { beams, pulses, gates } = rampCube();
  const named = async (names, values) => {
    const shape = [names.length, beams, pulses, gates, 2];
    const dimensions = ['pol', 'beam', 'pulse', 'gate', 'iq'];
    const file = await writeHdf5(path(), [['iq', Float32Array.from(values), shape, { dimensions }]]);
    const opened = new h5wasm.File(file, 'a');
    opened.create_dataset({ name: 'pol', data: names }).make_scale('pol');
    opened.get('iq').attach_scale(0, '/pol');
    opened.close();
    return file;
  };
  const both = await named(['V', 'H'], [...negated(ramp), ...ramp]);
  expect((await readAll(both)).iq).toEqual(ramp);
  expect((await readAll(both, { channel: 'v' })).iq).toEqual(negated(ramp));
  await expect(readAll(await named(['HH'], ramp), { channel: 'v' })).rejects.toThrow(/no V channel/);
  expect((await readAll(await named(['1'], ramp), { channel: 'v' })).iq).toEqual(ramp);
});

test('classic NetCDF that is cut keeps its whole records', async () => {
  const cut = write(readFileSync(arrayFixture('cdf1.nc')).subarray(0, -10));
  const { iq, damage } = await readAll(cut, { variable: 'I_packed,Q_packed' });
  expect([iq.subarray(0, 102), iq.length]).toEqual([holed.subarray(0, 102), 204]);
  expect(damage).toEqual([expect.stringMatching(/after 17 of its 18 records/)]);
});

describe("h5py's datasets", () => {
  test.each([
    ['earliest.h5', 'big_endian', ramp],
    ['earliest.h5', 'gzip', ramp],
    ['earliest.h5', 'lzf', ramp],
    ['earliest.h5', 'holed', holed],
    ['latest.h5', 'big_endian', ramp],
    ['latest.h5', 'gzip', ramp],
  ])('%s %s', async (name, variable, expected) => {
    expect((await fixture(name, { variable })).iq).toEqual(expected);
  });

  test.each([
    ['earliest.h5', 'blosc', /filter Blosc.*gzip/],
    ['latest.h5', 'lzf', /filter LZF.*gzip/],
  ])('%s %s is refused by name on opening', async (name, variable, cause) => {
    await expect(openRecording(arrayFixture(name), { variable })).rejects.toThrow(cause);
  });
});

describe("NumPy's archives", () => {
  test('pairs of H and V', async () => {
    expect((await fixture('stored.npz')).iq).toEqual(ramp);
    expect((await fixture('stored.npz', { channel: 'v' })).iq).toEqual(negated(ramp));
  });

  test.each([false, true])(
    'deflated complex integers, checked by their CRC (prepared: %s)',
    async (prepared) => {
      expect((await fixture('deflated.npz', {}, { prepared })).iq).toEqual(ramp);
      const bytes = readFileSync(arrayFixture('deflated.npz'));
      bytes[bytes.indexOf('PK\x01\x02') + 16] ^= 1;
      await expect(readAll(write(bytes), {}, { prepared })).rejects.toThrow(
        /Array iq is cut short or corrupt/,
      );
    },
  );
});

describe("SciPy's MATLAB files", () => {
  test.each(['struct6.mat', 'struct7.mat'])(
    '%s: a cube takes its scalars from the structs that hold it',
    async (name) => {
      const first = { prtMs: 0.8, azimuthDeg: 40, startMs: Date.parse('2010-05-10T22:47:11Z') };
      const about = { wavelengthCm: 9.4, dwells: [first, { azimuthDeg: 41 }] };
      expect(await fixture(name)).toMatchObject({ ...about, iq: ramp });
      expect(await fixture(name, { variable: 'data.inner.Y' })).toMatchObject({
        ...about,
        iq: negated(ramp),
      });
    },
  );

  test('version 4', async () => {
    expect(await fixture('version4.mat')).toMatchObject({
      iq: ramp.subarray(0, 108),
      dwells: [{ prtMs: 0.8 }],
    });
  });
});

test('a struct in MATLAB 7.3', async () => {
  const file = await writeHdf5(path(), []);
  const open = new h5wasm.File(file, 'a');
  const [data, shape] = compound(rampCube(), ['pulse', 'gate', 'beam']);
  const struct = open.create_group('data');
  struct.create_dataset({
    name: 'X',
    data,
    shape,
    dtype: [
      ['real', '<f'],
      ['imag', '>f'],
    ],
  });
  struct.create_dataset({ name: 'pri', data: Float64Array.of(0.001), shape: [1, 1] });
  open.close();
  const mat = write(Buffer.concat([Buffer.from('MATLAB 7.3 MAT-file'.padEnd(512)), readFileSync(file)]));
  expect(await readAll(mat, { variable: 'data.X' })).toMatchObject({ iq: ramp, dwells: [{ prtMs: 1 }, {}] });
});

test('a scan_time that is no date gives a note and no time', async () => {
  const cube = rampCube();
  const { dwells, notes } = await readAll(
    write(mat5([matCube(cube), ...matMetadata(cube, { scan_time: [2021, 2, 30, 0, 0, 0] })])),
  );
  expect([dwells[0].startMs, notes.at(-1)]).toEqual([
    undefined,
    expect.stringMatching(/scan_time was not used/),
  ]);
});

describe('unsigned counts', () => {
  test.each([
    ['u2', 'Uint16', 32768],
    ['u2', 'Uint16', 8192],
    ['u2', 'Uint16', 2048],
    ['u4', 'Uint32', 2 ** 31],
  ])('%s (%s) about %d', async (descr, type, zero) => {
    const bytes = npyBytes(
      `<${descr}`,
      [2, 18, 3, 2],
      pack(
        Array.from(ramp, (value) => value + zero),
        type,
      ),
    );
    const { iq, notes } = await readAll(write(bytes), { axes: 'beam,pulse,gate,iq' });
    expect([iq, notes]).toEqual([ramp, [expect.stringContaining(`so ${zero} was taken`)]]);
  });

  test("MATLAB's doubles are not, even if they are stored as such", async () => {
    const cube = { ...rampCube(), iq: ramp.map(Math.abs) };
    const bytes = mat5([matCube(cube, 'X', ['Uint32', 'Uint32'])], { compressed: true });
    expect((await readAll(write(bytes))).iq).toEqual(cube.iq);
  });
});

describe('dimension names', () => {
  const cube = wholeCube(3, 20, 5);
  const labelled = (axes, dimensions, options, from = cube) =>
    hdf5([['iq', ...compound(from, axes), { dimensions }]], options);

  test.each([
    [
      ['gate', 'beam', 'pulse'],
      ['range', 'azimuth', 'time'],
    ],
    [
      ['pulse', 'beam', 'gate'],
      ['n_pulses', 'time', 'Gates'],
    ],
    [
      ['gate', 'beam', 'pulse'],
      ['range', 'ray', 'sample'],
    ],
    [
      ['beam', 'pulse', 'gate'],
      ['dim_0', 'dim_1', 'dim_2'],
    ],
  ])('%j are told by %j', async (axes, dimensions) => {
    expect((await labelled(axes, dimensions)).iq).toEqual(cube.iq);
  });

  test('a dimension of channels is not taken for beams', async () => {
    const two = wholeCube(2, 20, 5);
    const read = (first, options) =>
      labelled(['beam', 'pulse', 'gate'], [first, 'time', 'range'], options, two);
    expect((await read('pol')).iq).toEqual(two.iq.subarray(0, 200));
    expect((await read('pol', { channel: 'v' })).iq).toEqual(two.iq.subarray(200));
    await expect(read('receiver')).rejects.toThrow(/do not say how to read it/);
  });

  test('axes overrides them, with a note', async () => {
    const { iq, notes } = await labelled(['beam', 'pulse', 'gate'], ['range', 'time', 'azimuth'], {
      axes: 'beam,pulse,gate',
    });
    expect([iq, notes[1]]).toEqual([cube.iq, expect.stringMatching(/overrides the file's dimensions/)]);
  });
});

test.each([
  ['Ihh', 'Qhh'],
  ['data_i', 'data_q'],
  ['iq_real', 'iq_imag'],
  ['Re', 'Im'],
])('%s and %s are paired', async (...names) => {
  const { shape, pairs } = inOrder(rampCube(), ['beam', 'pulse', 'gate']);
  expect(
    (await hdf5(names.map((name, part) => [name, Float32Array.from(pairs, (pair) => pair[part]), shape]))).iq,
  ).toEqual(ramp);
});

test.each([
  [0.094, 9.4],
  [0.328, 32.8],
  [0.742, 74.2],
  [0.86, 0.86],
  [3.2, 3.2],
])("MATLAB's lambda of %d is %d cm", async (lambda, wavelengthCm) => {
  const cube = wholeCube(2, 18, 2);
  const file = write(mat5([...matMetadata(cube, { lambda: [lambda] }), matCube(cube)]));
  expect(await readAll(file)).toMatchObject({ wavelengthCm });
});

test("a wind profiler's wavelength is plausible, and a weather radar's in millimetres or metres is not", () => {
  const isPlausible = (wavelengthCm) => !whyNotWavelength(wavelengthCm);
  expect([0.32, 9.4, 23.2, 32.8, 33, 62.2, 66.8, 74.2].every(isPlausible)).toBe(true);
  expect([0.094, 31.9, 32, 53.5, 94, 107].some(isPlausible)).toBe(false);
  expect([9.4, 33].map(profilerNotes)).toEqual([[], [expect.stringContaining('millimetres, give 3.3.')]]);
});
