import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { groupPulses } from '../../../src/formats/pulses/group.ts';
import { PulseLog } from '../../../src/formats/pulses/log.ts';
import { Random } from '../../../src/statistics/random.ts';
import { readAll } from '../../support/arrays.js';
import { temporaryFolder } from '../../support/files.js';
import { datetime, lengths, roundTrips, series, sigmfPair } from '../../support/pulse-files.js';
import { START_S } from '../../support/writers.js';

const folder = temporaryFolder();
const TRIPS = roundTrips(folder);
const START_MS = 1000 * START_S;

/** Groups a stare whose counter shows nothing. `trueMs` and `headerMs` are by pulse; `stamp` is the clock's fault. */
function group({ pulses = 4096, trueMs, headerMs, stamp = (ms) => ms, azimuth = () => 40 }) {
  const log = new PulseLog();
  for (let i = 0; i < pulses; i++) {
    const timeMs = stamp(START_MS + 0.37 + trueMs(i), i);
    log.add({
      offset: i,
      counter: i,
      timeMs,
      azimuthDeg: azimuth(i),
      elevationDeg: 0.5,
      prtMs: headerMs(i),
      gates: 1,
      flags: 0,
    });
  }
  return groupPulses(log, { format: '', rangesM() {}, readPulses() {} });
}

const random = new Random(12);
const cutTo = (tickMs) => (ms) => tickMs * Math.floor(ms / tickMs);
const jittered = (sigmaMs) => (ms) => ms + sigmaMs * random.normal();
/** With the fewest lost pulses, at a PRT of about 0.8 ms, that each must show. */
const CLOCKS = [
  ['exact', (ms) => ms, 1],
  ['cut to 1 µs', cutTo(0.001), 1],
  ['cut to 0.1 ms', cutTo(0.1), 1],
  ['in single precision', (ms) => START_MS + 1000 * (Math.fround(3000 + (ms - START_MS) / 1000) - 3000), 1],
  ['cut to 1 ms', cutTo(1), 1],
  ['cut to 10 ms', cutTo(10), 12],
  ['cut to 15.625 ms', cutTo(15.625), 12],
  ['cut to 1 s', cutTo(1000), 200],
  ['with 5 µs of jitter', jittered(0.005), 1],
  ['with 50 µs of jitter', jittered(0.05), 1],
  ['with 300 µs of jitter', jittered(0.3), 1],
  ['with jitter, cut to 1 ms', (ms) => Math.floor(ms + 0.1 * random.normal()), 2],
  ['now and then 3 ms late', (ms, i) => ms + (i % 97 === 50 ? 3 : 0), 1],
  ['unset for one pulse', (ms, i) => (i === 700 ? 0 : ms), 1],
];

describe.each(CLOCKS)('stamps that are %s', (name, stamp, leastLost) => {
  const pulses = name.endsWith('1 s') ? 8192 : 4096;

  test.each([0.25, 0.8, 0.83337, 0.9867, 1, 1.0003, 1.5, 3.1])('leave %d ms whole, with no note', (prtMs) => {
    expect(group({ pulses, trueMs: (i) => i * prtMs, headerMs: () => prtMs, stamp })).toMatchObject({
      dwells: [{ pulses, prtMs }],
      gaps: 0,
      notes: [],
    });
  });

  test.each([1, 0.81, 0.4, NaN])('overrule a header that says %d ms', (headerMs) => {
    const { dwells, notes } = group({ pulses, trueMs: (i) => i * 0.8, headerMs: () => headerMs, stamp });
    expect(dwells).toMatchObject([{ pulses, prtMs: expect.closeTo(0.8, 2.7) }]);
    expect(notes).toEqual([expect.stringMatching(/header gives.*times are 0\.(8|79)/)]);
  });

  test.each([1, 3, 40].flatMap((times) => [1500, 2500].map((at) => [times * leastLost, at])))(
    'show %d pulses lost at %d',
    (lost, at) => {
      const trueMs = (i) => 0.8 * (i + (i >= at ? lost : 0));
      const { dwells, gaps } = group({ pulses, trueMs, headerMs: () => 0.8, stamp });
      expect(gaps).toBe(1);
      for (const { counter, pulses: kept, prtMs } of dwells)
        expect([counter >= at || counter + kept <= at, prtMs]).toEqual([true, 0.8]);
      // Only the pulses among which the loss cannot be placed may go.
      expect(Math.max(...lengths({ dwells }))).toBeGreaterThan(
        Math.max(at, pulses - at) - (pulses > 4096 ? 2500 : 60),
      );
    },
  );
});

describe('stamps', () => {
  const fine = CLOCKS.filter(([name]) => /exact|µs/.test(name));
  const patterns = [
    [0.8, 1.2],
    [1, 1.25],
    [1, 2],
    [0.8, 1, 1.2],
  ];

  test.each(
    fine
      .flatMap(([name, stamp]) => patterns.map((pattern) => [name, pattern, stamp]))
      .filter(([name, pattern]) => !name.includes('300') || pattern[1] === 2),
  )('that are %s show the stagger %j, which the header hides', (_, pattern, stamp) => {
    const sums = pattern.map((_prt, k) => pattern.slice(0, k + 1).reduce((x, y) => x + y));
    const trueMs = (i) => Math.floor(i / pattern.length) * sums.at(-1) + sums[i % pattern.length];
    expect(() => group({ trueMs, headerMs: () => pattern[0], stamp })).toThrow(/PRT is staggered/);
  });

  test.each([
    ['exact', (ms) => ms, 1.2],
    ['exact', (ms) => ms, 0.808],
    ['jittery', jittered(0.02), 0.84],
    ['whole milliseconds', Math.floor, 1.2],
  ])('that are %s show a change of PRT that the header hides (%#)', (_, stamp, laterMs) => {
    const trueMs = (i) => 0.8 * Math.min(i, 5000) + laterMs * Math.max(i - 5000, 0);
    const { dwells, gaps } = group({ pulses: 9500, trueMs, headerMs: () => 0.8, stamp });
    expect(dwells.map(({ prtMs }) => prtMs)).toEqual([0.8, expect.closeTo(laterMs, 3)]);
    expect(Math.abs(dwells[0].pulses - 5000)).toBeLessThan(20);
    expect(gaps).toBe(0);
  });

  test.each([0.005, 0.03, 0.1])(
    'with %d ms of jitter, from which the header takes its PRT, leave one dwell',
    (sigmaMs) => {
      const times = Array.from({ length: 4096 }, (_, i) => 0.8 * i + sigmaMs * random.normal());
      const headerMs = (i) => times[i] - times[i - 1];
      for (const trueMs of [(i) => times[i], (i) => 0.8 * i])
        expect(group({ trueMs, headerMs }).dwells).toMatchObject([
          { pulses: 4096, prtMs: expect.closeTo(0.8, 3.5) },
        ]);
    },
  );

  test('show each of many lost pulses at a PRT of just 1 ms', () => {
    const trueMs = (i) => i + Math.floor(Math.sqrt(i / 40));
    for (const headerMs of [1, NaN]) expect(group({ trueMs, headerMs: () => headerMs }).gaps).toBe(10);
  });

  test('time short dwells together, and take no pause between beams for a loss', () => {
    const trueMs = (i) => 0.8 * i + 7.3 * (i >> 5);
    const { dwells, gaps } = group({ trueMs, headerMs: () => 1, stamp: Math.floor, azimuth: (i) => i >> 5 });
    expect([gaps, dwells.length, new Set(dwells.map(({ prtMs }) => prtMs)).size]).toEqual([0, 128, 1]);
    expect(dwells[0].prtMs).toBeCloseTo(0.8, 2);
  });

  test('that stand still leave the header to decide, and give no time', () => {
    expect(
      group({ trueMs: () => 0, headerMs: (i) => 0.8 + 0.004 * random.normal() + (i > 3000) }).dwells,
    ).toMatchObject([{ pulses: 3001, prtMs: expect.closeTo(0.8, 3), startMs: undefined }]);
  });
});

describe.each(Object.entries(TRIPS))('%s', (format, trip) => {
  const coarse = format === 'TsArchive';

  test('gives the time of each dwell, unless the clock was never set', async () => {
    const pulses = series(128, (i) => ({ azimuth: i >> 6, timeS: 0.250125 + 0.0008 * i }));
    const times = (await trip(pulses)).dwells.map(({ startMs }) => startMs - START_MS);
    expect(times).toEqual(coarse ? [250, 301] : [expect.closeTo(250.125, 2), expect.closeTo(301.325, 2)]);
    expect((await trip(pulses, { startS: 86400 })).dwells).toMatchObject(
      Array(2).fill({ startMs: undefined, prtMs: 0.8 }),
    );
  });

  test.each([1, 200])('shows %d lost pulses by time alone', async (lost) => {
    const recording = await trip(series(400, (i) => ({ timeS: 0.0008 * (i + (i >= 300 ? lost : 0)) })));
    expect(recording.gaps).toBe(1);
    expect(300 - lengths(recording)[0]).toSatisfy((short) => short >= 0 && short <= (coarse ? 16 : 0));
  });

  test.each([0.001, 0])('takes the PRT from the times when the header says %d s', async (prtS) => {
    expect(await trip(series(400, () => ({ prtS })))).toMatchObject({
      dwells: [{ pulses: 400, prtMs: expect.closeTo(0.8, coarse ? 2 : 6) }],
      notes: [expect.stringMatching(/header gives .* 0\.(8|79)\d* ms apart/)],
    });
  });

  test('is refused when only the times show a stagger', async () => {
    await expect(
      trip(series(400, (i) => ({ prtS: 0.003, timeS: 0.004 * i - 0.001 * (i % 2) }))),
    ).rejects.toThrow(/staggered \(3 and 5 ms\)/);
  });
});

test("TsArchive's nanoseconds are used, under either key", async () => {
  for (const key of ['iNanoUTC', 'iMSecUTC']) {
    const timeS = (i) => 0.1001 + 0.0008 * (i + (i >= 70));
    const pulses = series(100, (i) => ({ timeS: timeS(i), keys: { [key]: Math.round(1e9 * timeS(i)) } }));
    expect((await TRIPS.TsArchive(pulses)).dwells).toMatchObject([{ pulses: 70, startMs: START_MS + 100.1 }]);
  }
});

test('a second PRT in a file header counts only if the times cannot rule it out', async () => {
  const stopped = series(100, () => ({ timeS: 0 }));
  expect(await TRIPS.RadarKit(series(100), { secondPrtS: 0.0012 })).toMatchObject({
    dwells: [{ pulses: 100, prtMs: 0.8 }],
    notes: [expect.stringMatching(/two PRTs/)],
  });
  await expect(TRIPS.RadarKit(stopped, { secondPrtS: 0.0012 })).rejects.toThrow(/staggered or dual/);

  const unset = stopped.map((pulse) => ({ ...pulse, prtS: -9999 }));
  const processing = (prfMode) => [
    [64, 'Int32', prfMode],
    [72, 'Float32', 800],
    [76, 'Float32', 1200],
  ];
  expect(await TRIPS.IWRF(unset, { processing: processing(1) })).toMatchObject({
    dwells: [{ prtMs: 0.8 }],
    notes: [],
  });
  await expect(TRIPS.IWRF(unset, { processing: processing(2) })).rejects.toThrow(/staggered or dual/);
});

describe('SigMF captures of many pulses', () => {
  const values = Array.from({ length: 2 * 4 * 1000 }, (_, i) => i);
  /** 1000 pulses of 4 samples, sampled without a break, in captures of `samples` each. */
  const read = (samples, timeS, global = {}, options = {}) => {
    const starts = Array.from({ length: Math.ceil(4000 / samples) }, (_, i) => i * samples);
    const captures = starts.map((start, i) => ({
      'core:sample_start': start,
      'core:datetime': datetime(timeS(start / 5000, i)),
    }));
    return readAll(
      sigmfPair(folder, { 'core:sample_rate': 5000, 'radar:prf': 1250, ...global }, captures, values),
      options,
    );
  };

  test.each([
    ['exact times', 1000, (timeS) => timeS],
    ['starts in the middle of a pulse', 1001, (timeS) => timeS],
    ['times in whole seconds', 1500, (timeS) => Math.floor(timeS + 0.5)],
    ['jittery times', 200, (timeS) => timeS + 0.001 * random.normal()],
    ['one time for all', 1000, () => 0],
  ])('join, with %s', async (_, samples, timeS) => {
    expect(await read(samples, timeS)).toMatchObject({
      dwells: [{ pulses: 1000 }],
      gaps: 0,
      iq: Float32Array.from(values),
    });
  });

  test.each([0.0008, 0.5])('do not join across %d s that only the times show', async (pauseS) => {
    expect(await read(1000, (timeS, i) => timeS + (i ? pauseS : 0))).toMatchObject({
      dwells: [{ pulses: 750, startMs: expect.closeTo(START_MS + 200 + 1000 * pauseS, 2) }],
      gaps: 1,
    });
  });

  test('overrule a wrong PRF, and name the doubt when pauses would explain it', async () => {
    const framed = { 'clutterfit:samples_per_pulse': 4 };
    expect(await read(1000, (timeS) => timeS, { ...framed, 'radar:prf': 1000 })).toMatchObject({
      dwells: [{ pulses: 1000, prtMs: 0.8 }],
      notes: [expect.stringMatching(/0.8 ms apart, not 1 ms/)],
    });
    const slow = await read(1000, (timeS) => 2 * timeS, framed);
    expect([lengths(slow), slow.notes.at(-1)]).toEqual([[250], expect.stringMatching(/pause was assumed/)]);
    expect(lengths(await read(1000, (timeS) => 2 * timeS, framed, { prtMs: 1.6 }))).toEqual([1000]);
  });
});

test('an even stare is one dwell at its PRT, whatever the PRT, the start and the tick of its stamps', () => {
  const nearlyRound = fc.tuple(fc.integer({ min: 1, max: 3 }), fc.integer({ min: -100, max: 100 }));
  const stare = fc.record({
    prtMs: fc.oneof(
      fc.integer({ min: 100, max: 4000 }).map((us) => us / 1000),
      fc.integer({ min: 2, max: 60 }).map((twentieths) => twentieths / 20),
      nearlyRound.map(([wholeMs, off]) => wholeMs + off / 1e4),
    ),
    pulses: fc.integer({ min: 64, max: 4500 }),
    startMs: fc.nat(999).map((us) => us / 1000),
    tickMs: fc.constantFrom(1, 1, 0.1, 0.001),
  });
  const property = fc.property(fc.noBias(stare), ({ prtMs, pulses, startMs, tickMs }) => {
    const { dwells, notes } = group({
      pulses,
      trueMs: (i) => startMs + prtMs * i,
      headerMs: () => prtMs,
      stamp: (ms) => START_MS + tickMs * Math.floor((ms - START_MS) / tickMs),
    });
    expect([dwells, notes]).toMatchObject([[{ pulses, prtMs: expect.closeTo(prtMs, 5) }], []]);
  });
  fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 300) });
});
