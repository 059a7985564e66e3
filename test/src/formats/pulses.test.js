import { describe, expect, test } from 'vitest';
import { sigmetTable } from '../../../src/formats/sigmet-float.ts';
import { Random } from '../../../src/statistics/random.ts';
import { largestDifference, netcdf, randomCube, readAll, wholeCube } from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';
import {
  fill,
  iwrf,
  iwrfHead,
  iwrfPacket,
  iwrfPulse,
  pack,
  pulsesOf,
  radarKit,
  tsArchive,
} from '../../support/writers.js';

const { path, write } = temporaryFolder();
const read = (bytes, options) => readAll(write(bytes), options);
const cube = randomCube(4, 128, 3);
const other = { ...cube, iq: cube.iq.toReversed() };
const pulses = pulsesOf(cube);
const dual = pulses.map((pulse, i) => ({ ...pulse, v: other.iq.subarray(6 * i, 6 * i + 6) }));
const renumbered = (list) => list.map((pulse, counter) => ({ ...pulse, counter }));
const lengths = ({ dwells }) => dwells.map((dwell) => dwell.pulses);

test("SIGMET's packed floats have their documented values", () => {
  const table = sigmetTable('high-snr');
  const words = [0x0001, 0x07ff, 0x0800, 0x0fff, 0x1800, 0x8923, 0xc4b1, 0xd800, 0xe000, 0xf7ff, 0xffff];
  const values = [
    2 ** -24,
    2047 * 2 ** -24,
    -(2 ** -13),
    -(2 ** -24),
    -(2 ** -12),
    -3805 * 2 ** -17,
    0.3966064453125,
    -1,
    1,
    3.9990234375,
    -2.0009765625,
  ];
  expect(words.map((word) => table[word])).toEqual(values);
  expect([
    new Set(table).size,
    table.reduce((x, y) => x + y),
    table.reduce((x, y) => x + Math.abs(y)),
  ]).toEqual([65536, -4, 24575.5]);
  expect([0, 1, 0x0400, 0xe800, 0xec00, 0xfbff].map((word) => sigmetTable('legacy')[word])).toEqual([
    0, 9.322320693172514e-10, -1.862645149230957e-9, 0.5, -1, 3.998046875,
  ]);
});

describe('IWRF', () => {
  const limits = { 1: 0, 2: 2e-5, 3: 3e-4, 4: 3e-4, 5: 1e-7 };
  test.each(
    [1, 2, 3, 4, 5].flatMap((encoding) => [true, false].map((littleEndian) => ({ encoding, littleEndian }))),
  )('%o, with bursts and two channels', async (options) => {
    const bytes = iwrf(
      dual.map((pulse) => ({ ...pulse, burst: [0.5, 0.1, 0.2, 0.3] })),
      options,
    );
    const recording = await read(bytes);
    expect(largestDifference(recording.iq, cube.iq)).toBeLessThanOrEqual(limits[options.encoding]);
    expect(largestDifference((await read(bytes, { channel: 'v' })).iq, other.iq)).toBeLessThanOrEqual(
      limits[options.encoding],
    );
    expect(recording).toMatchObject({
      wavelengthCm: 9.4,
      notes: [],
      dwells: [0, 1, 2, 3].map((azimuthDeg) => ({ azimuthDeg, prtMs: 0.8, rangesM: [240, 480, 720] })),
    });
  });

  test('the documented example of power and phase', async () => {
    const example = (counter) => {
      const packet = fill(iwrfPulse({ azimuth: 0, counter, h: [1, 0] }, { encoding: 3 }), true, [
        [204, 'Float32', 0.001],
        [208, 'Float32', -40],
      ]);
      return Buffer.concat([packet.subarray(0, 256), pack([12000, -8192], 'Int16')]);
    };
    const { iq } = await read(Buffer.concat(Array.from({ length: 16 }, (_, i) => example(i))));
    expect([...iq.subarray(0, 2)]).toEqual([expect.closeTo(0.02814975, 7), expect.closeTo(-0.0281511, 7)]);
  });

  test('takes metadata that comes late, and passes over unknown packets and other radars', async () => {
    const packets = pulses.map((pulse) => iwrfPulse(pulse));
    packets.splice(
      5,
      0,
      iwrfHead(),
      iwrfPacket(0x12, 131, []),
      fill(iwrfPulse({ ...pulses[0], azimuth: 77 }), true, [[20, 'Int32', 9]]),
    );
    expect(await read(Buffer.concat(packets))).toMatchObject({
      iq: cube.iq,
      wavelengthCm: 9.4,
      damage: [],
      notes: [expect.stringMatching(/several radars/)],
    });
  });

  test("removes a magnetron's phase once, and only when the pulses say it is there", async () => {
    const turned = (cohered) =>
      pulses.map((pulse, n) => {
        const [cos, sin] = [Math.cos(n * n), Math.sin(n * n)];
        return {
          ...pulse,
          cohered,
          burst: [9, 9, cos, sin],
          h: pulse.h.map((x, i) => (i % 2 ? x * cos + pulse.h[i - 1] * sin : x * cos - pulse.h[i + 1] * sin)),
        };
      });
    const error = async (cohered, options) =>
      largestDifference((await read(iwrf(turned(cohered), { phaseMode: 2 }), options)).iq, cube.iq);
    expect(await error(0)).toBeLessThan(1e-6);
    expect(await error(1, { cohere: 'yes' })).toBeLessThan(1e-6);
    expect(await error(1)).toBeGreaterThan(0.5);
  });

  test('is refused when the wavelength hops or the channel is absent', async () => {
    await expect(read(Buffer.concat([iwrf(pulses), iwrfHead({ wavelengthCm: 9.5 })]))).rejects.toThrow(
      /frequency hopping/,
    );
    await expect(read(iwrf(pulses), { channel: 'v' })).rejects.toThrow(/no co-polar V/);
  });
});

describe('TsArchive', () => {
  test.each([{}, { legacy: true }, { tag: 'rvp8', padded: false, clock: 'fAqClkMHz' }])(
    '%o',
    async (options) => {
      const bytes = tsArchive(dual, { ...options, polarisation: 3 });
      const recording = await read(bytes);
      expect(largestDifference(recording.iq, cube.iq)).toBeLessThan(options.legacy ? 1e-3 : 5e-4);
      expect(largestDifference((await read(bytes, { channel: 'v' })).iq, other.iq)).toBeLessThan(1e-3);
      expect(recording.dwells[1]).toMatchObject({
        prtMs: 0.8,
        gates: 3,
        azimuthDeg: expect.closeTo(1, 2),
        rangesM: [240, 480, 720],
      });
    },
  );

  test('takes ranges from the mask, and keeps the second pair when the mask skips range zero', async () => {
    expect((await read(tsArchive(pulses, { mask: 0x5555, resolutionM: 250 }))).dwells[0].rangesM).toEqual([
      500, 1000, 1500,
    ]);
    expect((await read(tsArchive(pulses, { mask: 0xaaaa, resolutionM: 250 }))).dwells[0].rangesM).toEqual([
      250, 750, 1250, 1750,
    ]);
  });

  test('follows its counter through the wrap, and heeds its own flag for lost pulses', async () => {
    const list = pulses.map((pulse, i) => ({
      ...pulse,
      counter: 2 ** 32 - 50 + i,
      flags: i === 168 ? 3 : 1,
    }));
    expect(lengths(await read(tsArchive(list)))).toEqual([128, 88, 128, 128]);
  });

  test('refuses two pulses to a trigger', async () => {
    await expect(read(tsArchive([{ ...pulses[0], keys: { 'iNumVecs[1]': 40 } }]))).rejects.toThrow(/hybrid/);
  });
});

describe('RadarKit', () => {
  const counts = wholeCube(4, 32, 3);
  const layouts = [5, 6, 7, 8].flatMap((version) => [{ version }, { version, raw: true }]);
  test.each([...layouts, { version: 6, longHeader: true }, { version: 6, waveform: false }])(
    '%o',
    async (options) => {
      const bytes = radarKit(
        pulsesOf(counts).map((pulse) => ({ ...pulse, v: pulse.h.map((x) => x + 1) })),
        options,
      );
      const spacing = options.raw ? 30 : 240;
      expect(await read(bytes)).toMatchObject({
        iq: counts.iq,
        wavelengthCm: 9.4,
        dwells: [0, 1, 2, 3].map((azimuthDeg) => ({
          azimuthDeg,
          prtMs: 0.8,
          rangesM: [0, spacing, 2 * spacing],
        })),
      });
      expect((await read(bytes, { channel: 'v' })).iq).toEqual(counts.iq.map((x) => x + 1));
    },
  );

  test.each([
    [{ waveformType: 4 }, /frequency hopping/],
    [{ version: 5, name: 'h2005' }, /frequency hopping/],

    [{ raw: true, waveformType: 8 }, /matched filter/],
    [{ version: 9 }, /version 9/],
  ])('refuses %o', async (options, cause) => {
    await expect(read(radarKit(pulses, options))).rejects.toThrow(cause);
  });
});

describe('from pulses to dwells', () => {
  const random = new Random(1);

  test.each([0.01, 0.06])('encoder jitter of %d° across north breaks no beam', async (jitter) => {
    const recording = await read(iwrf(pulsesOf(cube, (beam) => beam - 2 + jitter * random.normal())));
    expect(recording.iq).toEqual(cube.iq);
    expect(recording.dwells.map((dwell) => Math.round(dwell.azimuthDeg) % 360)).toEqual([358, 359, 0, 1]);
  });

  test.each([
    [1, 20],
    [0, 20],
    [0, 3],
    [0, 70],
  ])('pulses in transit are dropped (flag %d, %d of them)', async (transit, count) => {
    const moving = (from) =>
      Array.from({ length: count }, (_, i) => ({
        azimuth: from + (i + 1) / (count + 1),
        transit,
        h: new Float32Array(6),
      }));
    const recording = await read(
      iwrf(
        renumbered(
          pulses.flatMap((pulse, i) => (i % 128 === 127 ? [pulse, ...moving(pulse.azimuth)] : [pulse])),
        ),
      ),
    );
    expect([lengths(recording), recording.rotationDegPerS]).toEqual([[128, 128, 128, 128], undefined]);
    expect(recording.iq).toEqual(cube.iq);
  });

  test.each([
    ['IWRF', iwrf],
    ['TsArchive', tsArchive],
    ['RadarKit', radarKit],
  ])('%s: no dwell spans lost pulses', async (_, writer) => {
    const recording = await read(writer(pulses.filter((_pulse, i) => i !== 128 + 40)));
    expect(recording).toMatchObject({ gaps: 1, damage: [] });
    expect(lengths(recording)).toEqual([128, 87, 128, 128]);
    expect(
      largestDifference(recording.iq.subarray(6 * 128, 6 * 215), cube.iq.subarray(6 * 169, 6 * 256)),
    ).toBeLessThan(5e-4);
  });

  test('NetCDF shows lost pulses by time, even in whole milliseconds, and alternation by its spacing', async () => {
    const gapped = pulses.filter((_, i) => i !== 128 + 40);
    const coarse = (pulse) => Math.floor(0.8 * pulse.counter + 0.3) / 1000;
    expect(await readAll(await netcdf(path(), pulses, coarse))).toMatchObject({
      iq: cube.iq,
      gaps: 0,
      wavelengthCm: 9.4,
    });
    expect(lengths(await readAll(await netcdf(path(), gapped)))).toEqual([128, 87, 128, 128]);
    const [, broken] = lengths(await readAll(await netcdf(path(), gapped, coarse)));
    expect(broken).toBeGreaterThan(75);
    expect(broken).toBeLessThanOrEqual(87);
    expect(
      (await readAll(await netcdf(path(), pulses, (pulse) => 0.0016 * pulse.counter))).dwells[0],
    ).toMatchObject({ pulses: 128, pulseStep: 2, prtMs: 0.8 });
  });

  test('no dwell spans a change of PRT, but a pause before a beam costs it no pulse', async () => {
    const list = pulses.map((pulse, i) => ({
      ...pulse,
      prtS: i === 384 ? 0.05 : i >= 30 && i < 128 ? 0.001 : 0.0008,
    }));
    expect((await read(iwrf(list))).dwells.map(({ pulses, prtMs }) => [pulses, prtMs])).toEqual([
      [98, 1],
      [128, 0.8],
      [128, 0.8],
      [128, 0.8],
    ]);
  });

  test.each([
    ['IWRF', iwrf],
    ['TsArchive', tsArchive],
  ])('%s: a staggered PRT is refused by name', async (_, writer) => {
    await expect(
      read(writer(pulses.map((pulse, i) => ({ ...pulse, prtS: i % 2 ? 0.0012 : 0.0008 })))),
    ).rejects.toThrow(/staggered \(1.2 and 0.8 ms\)/);
  });

  test.each([
    ['IWRF', (list) => iwrf(list, { mode: 2 })],
    ['IWRF with no stated mode', iwrf],
    ['TsArchive', (list) => tsArchive(list, { polarisation: 2 })],
  ])('%s: alternating polarisation takes every second pulse', async (_, writer) => {
    const bytes = writer(pulses.map((pulse, i) => ({ ...pulse, horizontal: i % 2 })));
    for (const [channel, parity] of [
      [undefined, 1],
      ['v', 0],
    ]) {
      const { dwells, iq } = await read(bytes, { channel });
      expect(dwells[0]).toMatchObject({ pulses: 64, prtMs: 0.8, pulseStep: 2 });
      expect(
        largestDifference(
          iq,
          cube.iq.filter((_value, i) => Math.floor(i / 6) % 2 === parity),
        ),
      ).toBeLessThan(5e-4);
    }
  });

  test('a constant polarisation mark means nothing, and H, H, V, V is refused', async () => {
    expect((await read(iwrf(pulses.map((pulse) => ({ ...pulse, horizontal: 0 }))))).iq).toEqual(cube.iq);
    await expect(
      read(iwrf(pulses.map((pulse, i) => ({ ...pulse, horizontal: (i >> 1) & 1 })))),
    ).rejects.toThrow(/H, H, V, V/);
    await expect(read(iwrf(pulses, { mode: 2 }))).rejects.toThrow(/do not say which/);
  });

  test('a stare is one dwell', async () => {
    expect(lengths(await read(iwrf(pulsesOf(cube, () => 0.02 * random.normal()))))).toEqual([512]);
  });

  test.each([
    [0.5, 0],
    [3, 0.02],
    [18, 0],
    [-18, 0.03],
    [400, 0],
  ])('rotation at %d°/s is detected, with jitter %d°', async (rate, jitter) => {
    const long = pulsesOf(
      randomCube(1, 6000, 1),
      (_, pulse) => (350 + rate * 0.0008 * pulse + jitter * random.normal()) % 360,
    );
    expect((await read(iwrf(long))).rotationDegPerS / Math.abs(rate)).toBeCloseTo(1, 0);
  });
});

describe.each([
  ['IWRF', iwrf],
  ['TsArchive', tsArchive],
  ['RadarKit', radarKit],
])('damaged %s', (_, writer) => {
  const bytes = writer(pulses);
  const offsetOf = (pulse) => writer(pulses.slice(0, pulse)).length;

  test('cut short keeps its whole dwells', async () => {
    const { whole, iq, damage } = await read(bytes.subarray(0, offsetOf(350) + 40));
    expect([whole.length, damage]).toEqual([2, [expect.stringMatching(`cut short.*byte ${offsetOf(350)}`)]]);
    expect(largestDifference(iq, cube.iq.subarray(0, 6 * 256))).toBeLessThan(5e-4);
  });

  test.each([
    ['overwritten', 999],
    ['missing', 0],
  ])('with bytes %s in one beam keeps the others', async (_kind, length) => {
    const { whole, damage } = await read(
      Buffer.concat([
        bytes.subarray(0, offsetOf(190) - 9),
        Buffer.alloc(length, 0xee),
        bytes.subarray(offsetOf(190) + 990),
      ]),
    );
    expect(whole.map(({ beam, pulses }) => [beam, pulses])).toEqual([
      [0, 128],
      [2, 128],
      [3, 128],
    ]);
    expect(damage).toEqual([expect.stringMatching(/Bytes \d+ to \d+ are corrupt/)]);
  });
});
