import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { largestDifference, readAll } from '../../support/arrays.js';
import { describeWithSamples, sample } from '../../support/files.js';

/** A .npy file's samples, taken without our reader. */
function floatsOf(name) {
  const bytes = readFileSync(sample(name));
  return new Float32Array(Uint8Array.from(bytes.subarray(10 + bytes.readUInt16LE(8))).buffer);
}

describeWithSamples("files from the formats' own tools", () => {
  test.each([
    ['lrose-fl32.iwrf_ts', 0],
    ['lrose-si16.iwrf_ts', 4e-5],
    ['lrose-dbm16.iwrf_ts', 3e-4],
    ['lrose-sigmet16.iwrf_ts', 4e-4],
    ['lrose-ts2netcdf.nc', 0],
    ['rvp.tsarchive', 4e-4, 10 ** (6 / 20)],
    ['octave-v7.mat', 0],
    ['octave-v6-lambda-cm.mat', 0],
    ['h5py-v73.mat', 0],
  ])('%s decodes to cube.npy within %d', async (name, limit, scale = 1) => {
    const { iq, dwells, wavelengthCm, damage } = await readAll(sample(`formats/${name}`));
    expect(largestDifference(iq, floatsOf('formats/cube.npy'), scale)).toBeLessThanOrEqual(limit);
    expect([wavelengthCm, damage]).toEqual([9.4, []]);
    expect(dwells.map((dwell) => Math.round(dwell.azimuthDeg))).toEqual([
      354, 355, 356, 357, 358, 359, 0, 1, 2, 3, 4, 5,
    ]);
    expect(dwells[3]).toMatchObject({
      pulses: 32,
      gates: 6,
      prtMs: expect.closeTo(0.8, 4),
      elevationDeg: expect.closeTo(0.5, 2),
      rangesM: [240, 480, 720, 960, 1200, 1440],
    });
  });

  test('cube.npy', async () => {
    expect((await readAll(sample('formats/cube.npy'))).iq).toEqual(floatsOf('formats/cube.npy'));
  });

  test.each(['v6', 'v7', 'v7.3'])("MATLAB's own %s complex row", async (version) => {
    const { iq } = await readAll(sample(`matlab/${version}_complex.mat`));
    expect(largestDifference(iq, [1, 0, -1, 0, 1, 1, 1, -1, -1, 1, -1, -1, 0, 1])).toBe(0);
  });

  test.each([8, 16, 32, 64])("MATLAB's own complex integers of %d bits", async (bits) => {
    const read = async (variable) => [
      ...(await readAll(sample('matlab/limits_complex.mat'), { variable })).iq,
    ];
    const [least, most] = [-(2 ** (bits - 1)), 2 ** (bits - 1) - 1].map(Math.fround);
    expect(await read(`int${bits}_complex`)).toEqual([least, most, most, least]);
    // Unsigned counts are about mid-scale.
    expect(await read(`uint${bits}_complex`)).toEqual([least, most, most, least]);
  });

  test('a recording in frames is one dwell', async () => {
    const { dwells } = await readAll(sample('recorded/touchless_button_calibration.h5'), {
      axes: 'pulse,pulse,gate',
    });
    expect(dwells).toMatchObject([{ pulses: 7904, gates: 6 }]);
  });

  test("a radar's CfRadial file is refused, even with two of its fields named", async () => {
    for (const variable of [undefined, 'reflectivity,spectral_width'])
      await expect(readAll(sample('recorded/cfradial-moments.nc'), { variable })).rejects.toThrow(
        /CfRadial.*not I\/Q/,
      );
  });

  test('a chunked, compressed HDF5 recording is found with no options, and begins as its export does', async () => {
    const { iq, dwells } = await readAll(sample('recorded/small_tank.h5'));
    const exported = floatsOf('recorded/tank.npy');
    expect(dwells).toMatchObject([{ pulses: 5706, gates: 77 }]);
    expect(largestDifference(iq.subarray(0, exported.length), exported)).toBe(0);
  });
});

describeWithSamples('array files that were once misread', () => {
  const read = (name) => readAll(sample(`../faults/files/${name}`));

  test.each([
    ['nc_classic.nc', 'nc_control.nc', 0],
    ['numpy.npz', 'nc_control.nc', 0],
    ['mat_struct.mat', 'nc_control.nc', 0],
    ['nc_packed.nc', 'nc_packed_control.nc', 0.12],
  ])('%s holds what %s does, within %d', async (name, control, limit) => {
    expect(largestDifference((await read(name)).iq, (await read(control)).iq)).toBeLessThanOrEqual(limit);
  });

  test("LZF gives what h5py's own sum does", async () => {
    expect((await read('h5_lzf.h5')).iq.reduce((sum, value) => sum + value)).toBe(-120751);
  });

  test('a pulse at the fill value is NaN, and no other', async () => {
    expect((await read('nc_fill_gap.nc')).iq.filter(Number.isNaN)).toHaveLength(8);
  });

  test('unsigned counts lose their offset, with a note', async () => {
    const { iq, notes } = await read('h5_unsigned.h5');
    expect([iq[0], iq[1]]).toEqual([36717 - 32768, 31270 - 32768]);
    expect(notes.join()).toMatch(/32768 was taken/);
  });

  test('dimensions of time, azimuth and range', async () => {
    expect((await read('nc_time_az_range.nc')).dwells).toMatchObject([{ pulses: 4096 }, { pulses: 4096 }]);
  });
});
