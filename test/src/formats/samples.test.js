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

  test('a chunked, compressed HDF5 recording is found with no options, and begins as its export does', async () => {
    const { iq, dwells } = await readAll(sample('recorded/small_tank.h5'));
    const exported = floatsOf('recorded/tank.npy');
    expect(dwells).toMatchObject([{ pulses: 5706, gates: 77 }]);
    expect(largestDifference(iq.subarray(0, exported.length), exported)).toBe(0);
  });
});
