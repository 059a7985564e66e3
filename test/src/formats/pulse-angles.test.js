import { describe, expect, test } from 'vitest';
import { groupPulses } from '../../../src/formats/pulses/group.ts';
import { PulseLog, TRANSIT } from '../../../src/formats/pulses/log.ts';
import { Random } from '../../../src/statistics/random.ts';
import { temporaryFolder } from '../../support/files.js';
import { lengths, roundTrips, series } from '../../support/pulse-files.js';

const TRIPS = roundTrips(temporaryFolder());
const random = new Random(5);

function group(pulses, azimuthOf, { flagged = () => false, options, elevationOf = () => 0.5 } = {}) {
  const log = new PulseLog();
  for (let i = 0; i < pulses; i++) {
    const flags = flagged(i) ? TRANSIT : 0;
    log.add({
      offset: i,
      counter: i,
      timeMs: 0.8 * i,
      azimuthDeg: azimuthOf(i),
      elevationDeg: elevationOf(i),
      prtMs: 0.8,
      gates: 1,
      flags,
    });
  }
  return groupPulses(log, { format: '', rangesM() {}, readPulses() {} }, options);
}

/** The angle of a steady turn, read `hertz` times a second with some jitter and held in between. */
function held(rate, hertz, jitterDeg = 0) {
  const readings = [];
  return (i) => {
    const refresh = Math.floor(0.0008 * i * hertz + 0.3);
    return (readings[refresh] ??= (358 + (rate * refresh) / hertz + jitterDeg * random.normal() + 360) % 360);
  };
}

describe('angles that are held between updates', () => {
  const refreshes = [1, 2, 5, 7.3, 10, 20, 50, 100];
  test.each(
    [0.2, 1, 3, -10, 24].flatMap((rate) =>
      refreshes.flatMap((hertz) => [0, 0.005].map((jitter) => [rate, hertz, jitter])),
    ),
  )('show %d°/s at %d Hz, with jitter %d°', (rate, hertz, jitter) => {
    expect(
      group(hertz < 10 ? 8192 : 4096, held(rate, hertz, jitter)).rotationDegPerS / Math.abs(rate),
    ).toBeCloseTo(1, 0.6);
  });

  test('show a turn in elevation, and one that is flagged as a transition throughout', () => {
    expect(group(4096, () => 40, { elevationOf: held(3, 10) }).rotationDegPerS).toBeCloseTo(3, 2);
    expect(group(4096, held(3, 10), { flagged: () => true }).rotationDegPerS).toBeCloseTo(3, 2);
  });

  test.each([2, 10, 50])('leave a still antenna still, though its readings at %d Hz jitter', (hertz) => {
    expect(group(8192, held(0, hertz, 0.02))).toMatchObject({
      dwells: [{ pulses: 8192 }],
      rotationDegPerS: undefined,
    });
  });

  test('make no beams on the way between two', () => {
    const azimuthOf = (i) => 0.6 * Math.min(Math.max(Math.floor((i - 3000) / 625) + 1, 0), 5);
    expect(group(3000 + 4 * 625 + 3000, azimuthOf).dwells).toMatchObject(
      [0, 3].map((azimuthDeg) => ({ azimuthDeg, pulses: 3000 })),
    );
  });

  test.each([
    [1, 32],
    [1, 100],
    [0.5, 1024],
    [1, 1000],
    [1, 4096],
    [0.25, 4096],
    [2, 5000],
  ])('are not seen in a scan that steps by %d° every %d pulses', (stepDeg, pulses) => {
    const recording = group(12 * pulses, (i) => stepDeg * Math.floor(i / pulses));
    expect([lengths(recording), recording.rotationDegPerS]).toEqual([Array(12).fill(pulses), undefined]);
  });

  test('are told from a stepped scan by the user, where nothing else can', () => {
    const everySecond = (i) => Math.floor(i / 1250);
    expect(group(10000, everySecond)).toMatchObject({
      rotationDegPerS: expect.closeTo(1),
      notes: [expect.stringMatching(/--stepped yes/)],
    });
    expect(lengths(group(10000, everySecond, { options: { stepped: 'yes' } }))).toEqual(Array(8).fill(1250));
    const everyRay = (i) => i >> 6;
    expect(group(4096, everyRay).notes).toEqual([expect.stringMatching(/taken for a stepped scan/)]);
    expect(group(4096, everyRay, { options: { stepped: 'no' } }).rotationDegPerS).toBeCloseTo(19.53, 1);
  });
});

describe('the transition flag', () => {
  test.each([
    ['always', () => true],
    ['at first', (i) => i < 1500],
    ['for a moment', (i) => i >= 2000 && i < 2100],
    ['now and then', (i) => i % 50 === 0],
  ])('does not break a stare when it is set %s', (_, flagged) => {
    expect(group(4096, () => 40 + 0.01 * random.normal(), { flagged })).toMatchObject({
      dwells: [{ pulses: 4096 }],
      notes: [expect.stringMatching(/angles show a still antenna/)],
    });
  });

  test('stuck on does not hide the beams of a scan', () => {
    expect(lengths(group(2048, (i) => i >> 9, { flagged: () => true }))).toEqual([512, 512, 512, 512]);
  });

  test('is believed where the angles jump to the next beam at once, or are missing', () => {
    const flagged = (i) => i % 512 < 100 && i > 100;
    expect(lengths(group(1536, (i) => i >> 9, { flagged }))).toEqual([512, 412, 412]);
    expect(lengths(group(1536, () => NaN, { flagged }))).toEqual([512, 412, 412]);
  });

  test('keeps a long slew from being taken for rotation', () => {
    expect(group(6000, (i) => Math.min(i, 5000) / 50, { flagged: (i) => i < 5000 })).toMatchObject({
      dwells: [{ pulses: 1000 }],
      rotationDegPerS: undefined,
    });
  });
});

describe.each(Object.entries(TRIPS))('%s', (format, trip) => {
  test('shows rotation through held angles', async () => {
    const azimuthOf = held(6, 20);
    expect((await trip(series(600, (i) => ({ azimuth: azimuthOf(i) })))).rotationDegPerS).toBeCloseTo(6, 0);
  });

  test.runIf(/IWRF|LROSE/.test(format))(
    'reads a still antenna that is flagged as in transition',
    async () => {
      expect(await trip(series(64, () => ({ transit: 1 })))).toMatchObject({
        dwells: [{ pulses: 64 }],
        notes: [expect.stringMatching(/flags 64/)],
      });
    },
  );

  test.each([1, 5, 40])(
    'gives the %d pulses of a beam at either end, for joining to other files',
    async (few) => {
      const pulses = series(2 * few + 400, (i) => ({
        azimuth: i < few ? 9 : i < few + 400 ? 10 : 11,
        counter: 70 + i,
      }));
      const { dwells, ends } = await trip(pulses);
      const counted = (counter) => (/LROSE|SigMF/.test(format) ? undefined : counter);
      expect(dwells).toMatchObject([{ beam: 0, pulses: 400 }]);
      expect(ends).toMatchObject({
        first: { beam: -1, pulses: few, prtMs: 0.8, azimuthDeg: expect.closeTo(9, 2), counter: counted(70) },
        last: {
          beam: 1,
          pulses: few,
          prtMs: 0.8,
          azimuthDeg: expect.closeTo(11, 2),
          counter: counted(470 + few),
        },
      });
      expect(Math.abs(ends.last.startMs - ends.first.startMs - 0.8 * (few + 400))).toBeLessThanOrEqual(
        ends.clockErrorMs,
      );
    },
  );
});

test('a blanked pulse breaks a dwell, but not its beam', async () => {
  const recording = await TRIPS.TsArchive(series(300, (i) => ({ flags: i === 100 ? 33 : 1 })));
  expect(recording.dwells).toMatchObject([{ beam: 0, pulses: 199 }]);
});
