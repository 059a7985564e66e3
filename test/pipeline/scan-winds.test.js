import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { succeed, writeSheet } from '../support/cli.js';
import { csv, temporaryFolder } from '../support/files.js';
import { iwrf } from '../support/writers.js';

// Four sectors from 30° to 59°, a beam every 9 s, in files that are cut by size. The wind rises by 3% a minute.
const [BEAMS, PULSES, BEAM_S, FILE_PULSES] = [30, 32, 9, 11 * 32 + 20];
const START_MS = 1.7e12;
const CENTRE = Array.from({ length: 10 }, (_, i) => 40 + i);
const { path } = temporaryFolder();
const [folder, log] = [path('recordings'), path('log.csv')];
const LABELS = { foliage: 'full', terrain: 'urban' };

beforeAll(() => {
  const pulses = Array.from({ length: 4 * BEAMS * PULSES }, (_, counter) => {
    const beam = Math.floor(counter / PULSES);
    const timeS = beam * BEAM_S + (counter % PULSES) * 0.0008;
    return { azimuth: 30 + (beam % BEAMS), h: [1, 0.5], counter, timeS };
  });
  mkdirSync(folder);
  for (let i = 0; i * FILE_PULSES < pulses.length; i++)
    writeFileSync(join(folder, `${i}.iwrf_ts`), iwrf(pulses.slice(i * FILE_PULSES, (i + 1) * FILE_PULSES)));
  const rows = Array.from({ length: 60 }, (_, i) => `${START_MS / 1000 + 60 * (i - 20)},${4 * 1.03 ** i}`);
  writeFileSync(log, ['time,wind_mph', ...rows].join('\n'));
});

async function inspected(...args) {
  return JSON.parse((await succeed('inspect', ...args, '--json')).stdout).recordings;
}

test('init parts a long scan into cases only where each keeps the true centre', async () => {
  await succeed('init', folder, '--wind-log', log, '--foliage', 'full', '--terrain', 'urban');
  const rows = csv(folder, 'campaign.csv');
  expect(rows.filter((row) => !row.wind_mph)).toEqual([]);
  expect(new Set(rows.map((row) => row.case)).size).toBeGreaterThan(1);
  // The first centre is beams 10 to 19.
  expect(Math.abs(Date.parse(rows[0].time) - START_MS - 14_500 * BEAM_S)).toBeLessThan(1000);
  const used = (await inspected(join(folder, 'campaign.csv'))).flatMap((each) => each.azimuths_used_deg);
  expect(new Set(used)).toEqual(new Set(CENTRE));
});

test('a piece that holds none of the centre still gets the wind of its sector', async () => {
  const rows = [0, 1, 2].map((i) => ({ file: `${i}.iwrf_ts`, case: 'a', ...LABELS }));
  expect(await inspected(writeSheet(folder, rows, 'first.csv'), '--wind-log', log)).toMatchObject([
    { continues_in: ['1.iwrf_ts', '2.iwrf_ts'], azimuths_used_deg: CENTRE },
  ]);
});

test('a piece that stands alone says that it may be one', async () => {
  expect((await succeed('inspect', join(folder, '0.iwrf_ts'))).stdout).toMatch(/ends within a dwell/);
});

test('init names pieces of one sector that it did not join', async () => {
  const pieces = path('pieces');
  mkdirSync(pieces);
  for (const half of [0, 1]) {
    const pulses = Array.from({ length: 15 * PULSES }, (_, counter) => ({
      azimuth: 30 + 15 * half + Math.floor(counter / PULSES),
      h: [1, 0.5],
      counter,
      timeS: 400 * half + 0.0008 * counter,
    }));
    writeFileSync(join(pieces, `${half}.iwrf_ts`), iwrf(pulses));
  }
  const { stderr } = await succeed('init', pieces, '--wind-log', log);
  expect(new Set(csv(pieces, 'campaign.csv').map((row) => row.case)).size).toBe(2);
  expect(stderr).toMatch(/0.iwrf_ts and 1.iwrf_ts may be pieces of one sector/);
});
