import { describe, expect, test } from 'vitest';
import { readCampaign } from '../../pipeline/campaign/sheet/read.ts';
import { timeInName } from '../../pipeline/campaign/time/file-name.ts';
import { groupIntoCases } from '../../pipeline/campaign/winds/grouping.ts';
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { matchWind } from '../../pipeline/campaign/winds/match.ts';
import { windSource } from '../../pipeline/campaign/winds/source.ts';
import { temporaryFolder } from '../support/files.js';

const { write } = temporaryFolder();
const NOON = Date.UTC(2024, 5, 1, 12);
const at = (minutes) => NOON + minutes * 60_000;

/** Readings are given as [the minute of the stamp, mph]. */
const logOf = (readings, averageMin = 0, blind = []) => ({
  readings: readings.map(([minute, windMph]) => ({
    startMs: at(minute - averageMin),
    endMs: at(minute),
    windMph,
  })),
  blind,
});
const match = (log, minute, options = {}, lengthMin = 0) =>
  matchWind(log, at(minute), lengthMin * 60_000, options);

describe("a recording's wind", () => {
  const ramp = Array.from({ length: 61 }, (_, minute) => [minute, 10 + minute]);

  test('is the mean over a window, with its spread', () => {
    // Ten whole numbers in a row have a variance of 99/12.
    expect(match(logOf(ramp), 30.5)).toEqual({
      windMph: 40.5,
      spreadMph: Math.sqrt(99 / 12),
      distanceMin: 0.5,
    });
    expect(match(logOf(ramp), 30.5, { windWindowMin: 2 }).spreadMph).toBe(0.5);
    expect(match(logOf(ramp), 30.5, {}, 20).spreadMph).toBeCloseTo(Math.sqrt(399 / 12));
  });

  test('allows for stamps that end an average', () => {
    const log = logOf(
      [
        [10, 4],
        [20, 8],
        [30, 16],
      ],
      10,
    );
    expect([15, 18, 20].map((minute) => match(log, minute).windMph)).toEqual([8, 10.4, 12]);
  });

  const hourly = logOf([
    [0, 4],
    [60, 10],
    [120, 0],
    [300, 6],
  ]);

  test('is interpolated in a sparse log', () => {
    expect(match(hourly, 0).windMph).toBe(4);
    expect(match(hourly, 30)).toEqual({ windMph: 7, spreadMph: 3, distanceMin: 30 });
    expect(match(hourly, 58).windMph).toBeCloseTo(9.8);
    expect(match(hourly, 255, { windGapMin: 180 }).windMph).toBe(4.5);
  });

  test.each([
    [-6, /outside the log: 6 min before/],
    [660, /outside the log: 6 h after/],
    [255, /gap of 3 h/],
    [120, /calm/],
    [100, /calm/],
  ])('is not invented at minute %d', (minute, why) => {
    expect(match(hourly, minute)).toEqual({ noWind: expect.stringMatching(why) });
  });

  test('is not taken from across readings that were refused', () => {
    const log = logOf(
      [
        [0, 4],
        [80, 10],
      ],
      0,
      [{ fromMs: at(20), toMs: at(60), why: 'repeated' }],
    );
    expect([10, 40].map((minute) => match(log, minute))).toEqual([
      { noWind: 'repeated' },
      { noWind: 'repeated' },
    ]);
  });
});

test.each([
  ['KOUN_20240601_120000.iwrf_ts', 0],
  ['PX-20240601-120030-E0.5.rkc', 0.5],
  ['a.20240601.120100.123.vcp.ts', 1],
  ['2024-06-01T12-02-00Z.npy', 2],
  ['202406011203.mat', 3],
  ['20240601T070400-0500.h5', 4],
  ['20240601_120500-0100.npy', 5],
  ['20240601_0706_CDT.npy', 6],
  ['01062024_120000.npy', undefined],
  ['240601_120000.npy', undefined],
  ['20240601_7.npy', undefined],
  ['20240631_120000.npy', undefined],
  ['20240601_120000_local.npy', undefined],
  ['20240601_120000_to_20240601_130000.npy', undefined],
])('the name %s', (name, minute) => {
  expect(timeInName(`20200101_000000/${name}`).timeMs).toBe(minute === undefined ? undefined : at(minute));
});

test('cases hold recordings that are close in time and wind, and keep a scan whole', () => {
  const sizes = (...recordings) => {
    const timed = recordings.map(([minute, windMph, continues]) => ({
      timeMs: at(minute),
      windMph,
      continues,
    }));
    return [...groupIntoCases(timed)].map(([name, members]) => [name.slice(11), members.length]);
  };
  expect(sizes([0, 10], [5, 11], [10, 14], [15, 14], [60, 14])).toEqual([
    ['1200Z', 2],
    ['1210Z', 2],
    ['1300Z', 1],
  ]);
  expect(sizes([0, 10], [29, 10], [31, 10, true])).toEqual([
    ['1200Z', 1],
    ['1229Z', 2],
  ]);
  expect(sizes([0, 10], [0, 20])).toEqual([
    ['1200Z', 1],
    ['1200Z-2', 1],
  ]);
});

describe('a sheet with a wind log', () => {
  for (const name of ['clock', 'typed', 'timeless', '20240601_122000', '20240601_180000'])
    write(name, `${name}.dat`);
  const log = write('utc,wind_mph\n2024-06-01 12:00,4\n2024-06-01 13:00,10\n');
  const clock = async ({ file }) => (file === 'clock.dat' ? { startMs: at(9), endMs: at(11) } : {});
  const read = async (rows, header = 'wind_mph,time') =>
    readCampaign(
      write(
        `file,case,foliage,terrain,${header}\n${rows.map(([file, name, ...rest]) => `${file}.dat,${name},full,urban,${rest}\n`).join('')}`,
      ),
      {},
      {},
      windSource(await readWindLog([log], {}), clock, {}),
    );

  test('fills the winds that it leaves out, and names the recordings that get none', async () => {
    const { cases, tasks, winds, leftOut, notes } = await read([
      ['clock', 'a', '', ''],
      ['20240601_122000', 'a', '', ''],
      ['typed', 'b', 20, '2024-06-01T08:00-05:00'],
      ['timeless', 'b', '', ''],
      ['20240601_180000', 'c', '', ''],
    ]);
    expect(
      winds.recordings.map((each) => [each.timeMs, each.timeSource, each.windMph, each.windSource]),
    ).toEqual([
      [at(10), 'recording', expect.closeTo(5), 'log'],
      [at(20), 'file name', expect.closeTo(6), 'log'],
      [at(60), 'sheet', 20, 'sheet'],
      [undefined, undefined, undefined, undefined],
      [at(360), 'file name', undefined, undefined],
    ]);
    // The two recordings' variances are 5 and 8, and each lies 0.5 from their mean.
    expect(cases).toMatchObject([
      { windMph: expect.closeTo(5.5), windSpreadMph: expect.closeTo(Math.sqrt(6.75)) },
      { windMph: 20 },
    ]);
    expect(tasks.map((task) => task.options)).toEqual([{}, {}, {}]);
    expect(leftOut.map(({ reason }) => reason)).toEqual([
      expect.stringMatching(/no time of its own/),
      expect.stringMatching(/outside the log/),
    ]);
    expect(notes.join()).toMatch(/comes from the file name.*typed.dat \(20 mph typed, 10 logged\)/);
    expect(winds.warnings.join()).toMatch(
      /spread is over 25%.*122000.dat \(20 min\).*"a" run from 5 to 6 mph/,
    );
  });

  test("puts a typed time before the recording's clock, with a note, and needs no wind column", async () => {
    const { cases, notes } = await read([['clock', 'a', '2024-06-01 13:00']], 'time');
    expect([cases[0].windMph, notes.join()]).toEqual([
      10,
      expect.stringMatching(/taken as UTC.*clock.dat \(by 50 min\)/),
    ]);
  });

  test.each([
    ['01/06/2024 12:00', /row 2, column time: day and month are ambiguous/],
    ['12:30', /row 2, column time: "12:30" is not a date with a time/],
    ['2025-06-01T12:00Z', /No recording has a wind.*365 days after/s],
  ])('refuses the time %s', async (time, cause) => {
    await expect(read([['typed', 'a', '', time]])).rejects.toThrow(cause);
  });
});

test('a zone in a name is never passed over for UTC', () => {
  expect(timeInName('scan_20240601_0700_cdt.npy')).toEqual({ timeMs: Date.UTC(2024, 5, 1, 12) });
  expect(timeInName('scan_20240601_0700_BST.npy').why).toMatch(/local time/);
  expect(timeInName('scan_20240601_0700_EAST.npy')).toEqual({ timeMs: Date.UTC(2024, 5, 1, 7) });
});
