import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { joinScans, openScan } from '../../pipeline/stages/scans.ts';
import { outlineOf } from '../../src/scans/outline.ts';
import { centreDwells } from '../../src/sector.ts';
import { temporaryFolder } from '../support/files.js';
import { iwrf, radarKit, tsArchive } from '../support/writers.js';

const { write } = temporaryFolder();
const [PULSES, PRT_S] = [64, 0.0008];
const run = (from, count, step = 1) => Array.from({ length: count }, (_, i) => from + i * step);

/** Each pulse's I is its place in the scan, so that what is read shows where it came from. */
function scan(azimuths, { startS = 0, more = () => ({}) } = {}) {
  return run(0, azimuths.length * PULSES).map((i) => ({
    azimuth: (azimuths[Math.floor(i / PULSES)] + 360) % 360,
    h: [i / 8192, 0.5, 0.25, 0.5],
    counter: i,
    timeS: startS + i * PRT_S,
    ...more(i),
  }));
}

function cut(pulses, ...places) {
  return [0, ...places].map((from, i) => pulses.slice(from, places[i]));
}

function campaignOf(paths, options = {}) {
  const tasks = paths.map((path, i) => ({ file: `file-${i}`, path, case: 'a', options }));
  return { tasks, notes: [] };
}

async function joined(files, { format = iwrf, options } = {}) {
  const campaign = campaignOf(
    files.map((pulses) => write(format(pulses))),
    options,
  );
  const outlines = new Map();
  for (const task of campaign.tasks) {
    const recording = await openScan(task, {});
    outlines.set(task, JSON.parse(JSON.stringify(outlineOf(recording))));
    recording.close();
  }
  return joinScans(campaign, 10, (task) => outlines.get(task));
}

/** Each dwell of the centre as its azimuth and the places of its pulses. */
async function centreOf(task) {
  const recording = await openScan(task, {});
  const found = centreDwells(recording.dwells, { centreDeg: 10 }).dwells.map((dwell) => {
    const iq = new Float32Array(2 * dwell.gates * dwell.pulses);
    const half = dwell.pulses >> 1;
    recording.read(dwell, 0, half, iq);
    recording.read(dwell, half, dwell.pulses - half, iq.subarray(2 * dwell.gates * half));
    const places = run(0, dwell.pulses).map((i) => Math.round(8192 * iq[2 * dwell.gates * i]));
    return [Math.round(dwell.azimuthDeg), places];
  });
  recording.close();
  return found;
}

const wholeBeams = (azimuths, beams) =>
  beams.map((beam) => [(azimuths[beam] + 360) % 360, run(beam * PULSES, PULSES)]);

test.each([iwrf, tsArchive, radarKit])(
  'a sector cut anywhere gives the beams of the whole (%o)',
  async (format) => {
    const azimuths = run(345, 30);
    const places = fc.uniqueArray(fc.integer({ min: 1, max: 8 }), { minLength: 1, maxLength: 3 });
    await fc.assert(
      fc.asyncProperty(places, fc.integer({ min: 0, max: PULSES }), async (thirds, offset) => {
        const files = cut(
          scan(azimuths),
          ...thirds.sort().map((third) => 3 * third * PULSES + offset),
        ).reverse();
        const { campaign } = await joined(files, { format });
        expect([campaign.tasks.length, campaign.warnings]).toEqual([1, []]);
        expect(await centreOf(campaign.tasks[0])).toEqual(wholeBeams(azimuths, run(10, 10)));
      }),
      {
        seed: 1,
        numRuns: 10,
        examples: [
          [[5], 0],
          [[5], 1],
          [[5], PULSES - 1],
          [[4, 5], 10],
        ],
      },
    );
  },
);

test('a file for each beam, and a stare in three files, are each one recording', async () => {
  const azimuths = run(20, 14, -1);
  const beams = await joined(cut(scan(azimuths), ...run(PULSES, 13, PULSES)));
  expect(await centreOf(beams.campaign.tasks[0])).toEqual(wholeBeams(azimuths, run(2, 10)));
  const stare = await joined(cut(scan([7, 7, 7]), 50, 130));
  expect(await centreOf(stare.campaign.tasks[0])).toEqual([[7, run(0, 3 * PULSES)]]);
});

test('a dwell does not run across pulses that were lost between two files', async () => {
  const pulses = scan(run(0, 30));
  const place = 15 * PULSES + 40;
  const renumbered = pulses.slice(place + 2).map((pulse, i) => ({ ...pulse, counter: place + i }));
  const { campaign } = await joined([pulses.slice(0, place), renumbered]);
  const centre = await centreOf(campaign.tasks[0]);
  expect([centre.length, centre[5]]).toEqual([10, [15, run(15 * PULSES, 40)]]);
});

test('a dwell whose second file has more gates keeps those that both have', async () => {
  const [first, second] = cut(scan([7, 7]), 70);
  const { campaign } = await joined([first, second.map((pulse) => ({ ...pulse, h: [...pulse.h, 9, 9] }))]);
  expect(await centreOf(campaign.tasks[0])).toEqual([[7, run(0, 2 * PULSES)]]);
});

const SECTOR = 30 * PULSES;
test.each([
  ['repeated at once', cut(scan([...run(0, 30), ...run(0, 30), ...run(0, 30)]), SECTOR, 2 * SECTOR)],
  ['there and back', cut(scan([...run(0, 30), ...run(29, 30, -1)]), SECTOR)],
  ['facing another way', cut(scan([...run(0, 30), ...run(180, 30)]), SECTOR)],
  ['side by side, an hour apart', [scan(run(0, 30)), scan(run(30, 30), { startS: 3600 })]],
  ['that are copies', [scan(run(0, 30)), scan(run(0, 30))]],
  ['that are stares with a pause between', [scan([7]), scan([7], { startS: 1 })]],
])('whole sectors %s stay apart, without a word', async (_, files) => {
  const { campaign } = await joined(files);
  expect([campaign.tasks.length, campaign.warnings, campaign.notes]).toEqual([files.length, [], []]);
});

describe('where it cannot be told, it is said', () => {
  const [first, middle, last] = cut(scan(run(0, 45)), 15 * PULSES, 30 * PULSES);
  test.each([
    ['a long pause', [first, scan(run(15, 15), { startS: 120 })], /begins 120 s after the first/],
    ['a clock that starts again', [first, scan(run(15, 15))], /azimuths adjoin, but their times do not/],
    ['a sector whose start is missing', [scan(run(15, 15)), scan(run(0, 30), { startS: 2 })], /only a part/],
  ])('%s', async (_, files, why) => {
    expect((await joined(files)).campaign.warnings).toEqual([expect.stringMatching(why)]);
    expect((await joined(files, { options: { centreAzimuthDeg: 20 } })).campaign.warnings).toEqual([]);
  });

  test('but a file that is missing between two others leaves their centre in place', async () => {
    const [{ members }, all] = [await joined([first, last]), await joined([first, middle, last])];
    expect([members, all.members]).toEqual([[[0, 1]], [[0, 1, 2]]]);
  });

  test.each([
    [[90, 90, 90], 0],
    [[10, 10, 10], 0],
    [[1, 1], 0],
    [[60, 30], 1],
    [[45, 45], 1],
  ])('cubes of %j beams with no angles get %d notes', (sizes, notes) => {
    const cube = (beams) => ({
      format: 'cube',
      dwells: run(0, beams).map((beam) => ({ beam, pulses: 64, gates: 1 })),
    });
    const { campaign } = joinScans(campaignOf(sizes), 10, (task) => outlineOf(cube(task.path)));
    expect([campaign.tasks.length, campaign.notes.length]).toEqual([sizes.length, notes]);
  });
});

test('a few pulses that rejoin their dwell are not said to be dropped', async () => {
  const { campaign } = await joined(cut(scan(run(345, 30)), 14 * PULSES + 3));
  const recording = await openScan(campaign.tasks[0], {});
  recording.close();
  expect(recording.notes).toEqual([expect.stringMatching(/^Its scan continues/)]);
});
