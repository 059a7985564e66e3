// The times and angles that stand beside a cube in NetCDF and HDF5 files.
import { expect, test } from 'vitest';
import { clockOf } from '../../../src/formats/arrays/units.ts';
import { compound, largestDifference, readAll, wholeCube, writeHdf5 } from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';

const { path } = temporaryFolder();
const NOON_MS = Date.parse('2024-05-01T12:00:00Z');
const SINCE_NOON = 'seconds since 2024-05-01 12:00:00';
const stare = wholeCube(1, 1200, 2);
const stareData = compound(stare, ['pulse', 'gate']);
const sector = wholeCube(3, 40, 3);

const along = (name, dimension, length, valueOf, units, Type = Float64Array) => [
  name,
  Type.from({ length }, (_, i) => valueOf(i)),
  [length],
  { dimensions: [dimension], ...(units && { units }) },
];
const byPulse = (name, ...rest) => along(name, 'time', 1200, ...rest);
const readStare = async (...beside) =>
  readAll(await writeHdf5(path(), [['iq', ...stareData, { dimensions: ['time', 'range'] }], ...beside]));
const readSector = async (dimensions, beside, options) =>
  readAll(
    await writeHdf5(path(), [
      ['iq', ...compound(sector, ['beam', 'pulse', 'gate']), { dimensions }],
      ...beside,
    ]),
    options,
  );

test.each([
  ['seconds since 2024-05-01T12:00:00Z', 1000, NOON_MS],
  ['hours since 2024-5-1 6:0:0.5 -6:00', 3.6e6, NOON_MS + 500],
  ['seconds since 2024-05-01 12:00:00 0:00', 1000, NOON_MS],
  ['ms since 2024-05-01 17:30 +0530', 1, NOON_MS],
  ['nanoseconds since 1970-01-01', 1e-6, 0],
  ['days since 0001-01-01', 864e5, undefined],
  ['seconds since the start', 1000, undefined],
  ['s', 1000, undefined],
])('the unit "%s"', (units, stepMs, epochMs) => {
  expect(clockOf(units)).toEqual({ stepMs, epochMs });
});

test.each([
  ['exact', (i) => 0.0008 * i, SINCE_NOON],
  ['since 1970', (i) => NOON_MS / 1000 + 0.0008 * i, 'seconds since 1970-01-01'],
  ['in whole milliseconds', (i) => Math.floor(0.8 * i) / 1000, SINCE_NOON],
  [
    'in single precision, an hour on',
    (i) => 3600 + 0.0008 * i,
    'seconds since 2024-05-01 11:00',
    Float32Array,
  ],
])('pulse times give the PRT and the start: %s', async (_, ...time) => {
  expect(await readStare(byPulse('time', ...time))).toMatchObject({
    gaps: 0,
    dwells: [{ pulses: 1200, prtMs: expect.closeTo(0.8, 2), startMs: expect.closeTo(NOON_MS, 0) }],
  });
});

test.each([1, 200])('%d lost pulses show in the times, and the dwell does not span them', async (lost) => {
  const { gaps, dwells, iq } = await readStare(
    byPulse('time', (i) => 0.0008 * (i < 300 ? i : i + lost), SINCE_NOON),
  );
  expect([gaps, largestDifference(iq, stare.iq.subarray(1200))]).toEqual([1, 0]);
  expect(dwells).toMatchObject([{ pulses: 900, startMs: expect.closeTo(NOON_MS + 0.8 * (300 + lost), 1) }]);
});

test('a staggered PRT shows in the times', async () => {
  await expect(
    readStare(byPulse('time', (i) => 0.00125 * i + 0.00025 * (i % 2), SINCE_NOON)),
  ).rejects.toThrow(/staggered/);
});

test('the times are trusted over a stated PRT, with a note', async () => {
  const { dwells, notes } = await readStare(
    byPulse('time', (i) => 0.0008 * i, 's'),
    ['prt', Float64Array.of(1), [1], { units: 'ms' }],
  );
  expect([dwells[0].prtMs, dwells[0].startMs, notes.length]).toEqual([0.8, undefined, 2]);
});

test('a time with no unit, which may be a mere index, says nothing', async () => {
  expect((await readStare(byPulse('time', (i) => i))).dwells).toMatchObject([
    { pulses: 1200, prtMs: undefined, startMs: undefined },
  ]);
});

test('an azimuth for each pulse splits the beams, or shows rotation', async () => {
  const time = byPulse('time', (i) => 0.0008 * i, SINCE_NOON);
  const stepped = await readStare(
    time,
    byPulse('azimuth', (i) => 10 + Math.floor(i / 400), 'degrees'),
  );
  expect(stepped.dwells).toMatchObject(
    [10, 11, 12].map((azimuthDeg, beam) => ({ beam, azimuthDeg, pulses: 400 })),
  );
  expect(largestDifference(stepped.iq, stare.iq)).toBe(0);
  const turning = await readStare(
    time,
    byPulse('azimuth', (i) => 0.008 * i, 'degrees'),
  );
  expect(turning.rotationDegPerS).toBeCloseTo(10, 0);
});

test("each beam's time and angle, with the ranges and the wavelength, though gates and beams are as many", async () => {
  const { dwells, wavelengthCm } = await readSector(
    ['time', 'pulse', 'range'],
    [
      along('time', 'time', 3, (i) => 4 * i, SINCE_NOON),
      along('azimuth', 'time', 3, (i) => ((i - 1) * Math.PI) / 180, 'radians'),
      along('elevation', 'range', 3, (i) => i, 'degrees'),
      along('range', 'range', 3, (i) => 250 * i, 'meters'),
      ['frequency', Float64Array.of(2.99792458), [1], { units: 'GHz' }],
    ],
  );
  expect(wavelengthCm).toBe(10);
  expect(dwells).toMatchObject(
    [359, 0, 1].map((azimuth, i) => ({
      azimuthDeg: expect.closeTo(azimuth),
      elevationDeg: undefined,
      startMs: NOON_MS + 4000 * i,
      rangesM: [0, 250, 500],
    })),
  );
});

test('an angle with no unit that could be radians is not used', async () => {
  const { dwells, notes } = await readSector(
    ['beam', 'pulse', 'range'],
    [along('azimuth', 'beam', 3, (i) => 1 + 0.0175 * i)],
  );
  expect([dwells[0].azimuthDeg, notes[1]]).toEqual([undefined, expect.stringMatching(/degrees or radians/)]);
});

test('frames are joined only when asked, through a late stamp but not across a lost frame', async () => {
  const cube = wholeCube(12, 40, 1);
  const file = await writeHdf5(path(), [
    ['iq', ...compound(cube, ['beam', 'pulse', 'gate']), { dimensions: ['frame', 'pulse', 'range'] }],
    along('time', 'frame', 12, (i) => 0.04 * (i < 2 ? i : i + 1) + (i === 5 ? 0.004 : 0), SINCE_NOON),
  ]);
  await expect(readAll(file)).rejects.toThrow(/--axes frame,pulse,gate/);
  expect(await readAll(file, { axes: 'frame,pulse,gate' })).toMatchObject({
    gaps: 1,
    dwells: [{ pulses: 400, prtMs: 1 }],
  });
});
