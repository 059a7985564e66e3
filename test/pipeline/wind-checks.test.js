import { describe, expect, test } from 'vitest';
import { stuckSpans } from '../../pipeline/campaign/winds/checks/stuck.ts';
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { matchWind } from '../../pipeline/campaign/winds/match.ts';
import { temporaryFolder } from '../support/files.js';
import { simulatedReadings } from '../support/steady-winds.js';
import { logReaders, windsAt } from '../support/wind-logs.js';

const { write } = temporaryFolder();
const { read, refusal } = logReaders(write);
const at = (minute) => Date.UTC(2024, 5, 1) + 60_000 * minute;
const stamp = (timeMs) => new Date(timeMs).toISOString().slice(0, 19);
const range = (from, to, step) => Array.from({ length: (to - from) / step }, (_, i) => from + i * step);
const logOf = (rows, header = 'time_utc,wind_mph') =>
  [header, ...rows.map(([minute, wind]) => `${stamp(at(minute))},${wind}`)].join('\n');
const lively = (minute) => 9 + 4 * Math.sin(minute / 170) + 2 * Math.sin(minute * minute);

describe('a sensor that holds one value', () => {
  /** Three days, with a run that is centred on minute 2000. */
  const held = (stepMin, decimals, hours) =>
    logOf(
      range(0, 4320, stepMin).map((minute) => [
        minute,
        (Math.abs(minute - 2000) <= 30 * hours ? 7.137 : lively(minute)).toFixed(decimals),
      ]),
    );

  test.each([
    [1, 2, 1.5],
    [10, 1, 3],
    [10, 0, 18],
    [60, 0, 30],
    [0.5, 1, 2],
  ])('every %d min, to %d decimals, gives no wind after %d h', async (...how) => {
    const { recordings, warnings } = await windsAt(await read(held(...how)), [at(2000), at(600)]);
    expect(recordings.map(({ noWind }) => noWind)).toEqual([
      expect.stringMatching(/was stuck at 7/),
      undefined,
    ]);
    expect(warnings.join()).toMatch(/was stuck/);
  });

  test.each([
    [60, 0, 8, false],
    [10, 0, 2, false],
    [10, 0, 8, true],
  ])('every %d min, to %d decimals, may be steady for %d h', async (stepMin, decimals, hours, isDoubtful) => {
    const { recordings, warnings } = await windsAt(await read(held(stepMin, decimals, hours)), [at(2000)]);
    expect([recordings[0].windMph, /scan-0: the sensor may have been stuck/.test(warnings.join())]).toEqual([
      7,
      isDoubtful,
    ]);
  });

  test('is not a log that always repeats its values, nor a calm', async () => {
    const minutes = range(0, 2880, 5);
    for (const windAt of [
      (minute) => lively(Math.floor(minute / 180)),
      (minute) => (minute < 1500 ? 0 : lively(minute)),
    ])
      expect((await read(logOf(minutes.map((minute) => [minute, windAt(minute).toFixed(2)])))).blind).toEqual(
        [],
      );
  });

  test('may fill the whole log', async () => {
    expect(await refusal(logOf(range(0, 600, 10).map((minute) => [minute, 3.137])))).toMatch(
      /holds no wind: the sensor was stuck/,
    );
  });

  test('is not seen in a simulated year of whole knots in steady weather', () => {
    const steady = { days: 365, stepMin: 10, resolutionMps: 0.5144, weather: 0.1, gusts: 0.05, seed: 7 };
    expect(stuckSpans(simulatedReadings(steady)).stuck).toEqual([]);
  });
});

describe('a clock that is set back', () => {
  /** The clock goes back at minute 720. */
  const reset = (stepMin, backMin) =>
    range(0, 2880, stepMin).map((minute) => [
      minute < 720 ? minute : minute - backMin,
      lively(minute).toFixed(2),
    ]);

  test.each([
    [10, 180, false],
    [10, 180, true],
    [1, 10, false],
    [60, 60, false],
    [0.5, 30, false],
  ])(
    'in rows every %d min, by %d min, is named and gives no wind',
    async (stepMin, backMin, isNewestFirst) => {
      const rows = reset(stepMin, backMin);
      const log = await read(logOf(isNewestFirst ? rows.toReversed() : rows));
      const { recordings, warnings } = await windsAt(log, [
        at(720 - Math.max(backMin / 2, stepMin)),
        at(300),
      ]);
      expect(recordings.map(({ noWind }) => noWind)).toEqual([
        expect.stringMatching(/set back at row/),
        undefined,
      ]);
      expect(warnings).toEqual([
        expect.stringMatching(backMin < 120 ? `set back by ${backMin} min` : 'set back by 3 h'),
      ]);
    },
  );

  test('is named when the logger starts a new file', async () => {
    const all = reset(10, 180);
    const log = await readWindLog(
      [all.slice(0, 72), all.slice(72)].map((each) => write(logOf(each))),
      {},
    );
    const { recordings, warnings } = await windsAt(log, [at(630), at(300)]);
    expect(recordings.map(({ noWind }) => noWind)).toEqual([
      expect.stringMatching(/files disagree/),
      undefined,
    ]);
    expect(warnings).toEqual([expect.stringMatching(/from 2024-06-01 09:00 to 2024-06-01 11:50.*set back/)]);
  });

  const rows = reset(10, 0);
  test.each([
    ['downloads that overlap', [...rows.slice(0, 100), ...rows.slice(50)]],
    ['files joined out of order', [...rows.slice(144), ...rows.slice(0, 144)]],
    ['a report that came late', [...rows.toSpliced(50, 1), rows[50]]],
    ['rows sorted by wind', rows.toSorted((x, y) => x[1] - y[1])],
  ])('is not seen in %s', async (_, each) => {
    const log = await read(logOf(each));
    expect([log.readings.length, log.warnings]).toEqual([rows.length, []]);
  });
});

describe('stamps on the hour', () => {
  const chicago = { windZone: 'America/Chicago' };
  const hours = (date, ...each) =>
    ['time,wind_mph', ...each.map((hour, i) => `2024-${date} ${hour}:00,${i + 1}`)].join('\n');

  test('show a clock that keeps standard time in spring', async () => {
    for (const each of [
      [0, 1, 2, 3, 4],
      [4, 3, 2, 1],
      [0, 2, 4, 6],
    ])
      expect(await refusal(hours('03-10', ...each), chicago)).toMatch(
        /02:00 never happened.*--wind-zone UTC-6/,
      );
    // A logger may stamp the moment of the change by either clock.
    for (const each of [
      [0, 1, 3, 4, 5],
      [0, 1, 2, 4, 5],
    ])
      expect(
        (await read(hours('03-10', ...each), chicago)).readings.map(({ endMs }) =>
          new Date(endMs).getUTCHours(),
        ),
      ).toEqual([6, 7, 8, 9, 10]);
  });

  test('show it in autumn, and the reverse', async () => {
    expect((await read(hours('11-03', 0, 1, 2, 3), chicago)).warnings.join()).toMatch(
      /only once.*--wind-zone UTC-6/,
    );
    const twice = hours('11-03', 0, 1, 1, 2, 3, 4, 5);
    expect((await read(twice, chicago)).warnings).toEqual([]);
    expect((await read(twice, { windZone: 'UTC-6' })).warnings.join()).toMatch(
      /set back by 60 min.*daylight saving/,
    );
  });
});

test.each([false, true])(
  'a log at 1 Hz is held by the minute, and gives the winds of its every row (newest first: %s)',
  async (isNewestFirst) => {
    const seconds = range(0, 7200, 1).filter((second) => second < 3000 || second > 4000);
    const rows = seconds.map((second) => [
      second / 60,
      second % 97 ? Number(lively(second).toFixed(2)) : 'NAN',
    ]);
    const log = await read(logOf(isNewestFirst ? rows.toReversed() : rows));
    expect(log.readings.length).toBeLessThanOrEqual(120);
    const readings = rows.flatMap(([minute, windMph]) =>
      windMph === 'NAN' ? [] : { startMs: at(minute), endMs: at(minute), windMph },
    );
    const timesMs = [-30, 0.2, 20.37, 49, 58, 119, 200].map(at);
    const { recordings } = await windsAt(log, timesMs);
    expect(recordings).toMatchObject(
      timesMs.map((timeMs) => matchWind({ readings, blind: [] }, timeMs, 0, {})),
    );
    expect((await log.readingsFor([{ fromMs: at(20), toMs: at(30) }])).length).toBeLessThan(15 * 60);
  },
);
