import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { OTHER_CONSTANTS } from '../support/campaigns.js';
import { clutterfit, succeed, writeSheet } from '../support/cli.js';
import { csv, json, temporaryFolder, text } from '../support/files.js';
import { CHANGE_MS, windMphAt, writeLog, writeSeason } from '../support/season.js';

const { path } = temporaryFolder();
const [folder, out] = [path('recordings'), path('results')];
const [log, sheet] = [join(folder, 'station.csv'), join(folder, 'campaign.csv')];
let drafted, ran;

beforeAll(async () => {
  writeSeason(folder, OTHER_CONSTANTS, [CHANGE_MS, Date.UTC(2024, 10, 11)]);
  writeLog(log);
  const labels = ['--foliage', 'full', '--terrain', 'urban'];
  drafted = await succeed('init', folder, '--wind-log', log, '--wind-zone', 'America/Chicago', ...labels);
  ran = await clutterfit('run', sheet, '--out', out);
}, 300_000);

test('init gives each recording the wind of its time, on both sides of a change of daylight saving', () => {
  const rows = csv(sheet).filter((row) => row.wind_mph);
  expect([rows.length, new Set(rows.map((row) => row.case)).size]).toEqual([200, 40]);
  const errors = rows.map((row) => Math.abs(row.wind_mph / windMphAt(Date.parse(row.time)) - 1));
  expect(Math.max(...errors)).toBeLessThan(0.025);
  expect(drafted.stderr).not.toMatch(/left out: station.csv/);
});

test('recordings that get no wind are named by both commands', () => {
  for (const { stdout, stderr } of [drafted, ran])
    expect(stdout + stderr).toMatch(
      /scan-200.arrow.*daylight saving repeats[^]*scan-201.arrow.*outside the log/,
    );
  expect(ran.code).toBe(3);
});

test('a simulated season gives back its constants, with a plot of its log', () => {
  const { foliage, terrain, c0 } = json(out, 'constants.json');
  const f = ({ f0, f1 }, windMph) => f0 + f1 * Math.log(windMph);
  const dn = ({ d0, d1, d2 }, windMph) => d0 * Math.exp(d1 * windMph) + d2;
  for (const windMph of [3, 6, 12]) {
    expect(Math.abs(f(foliage.full, windMph) / f(OTHER_CONSTANTS.foliage.full, windMph) - 1)).toBeLessThan(
      0.07,
    );
    expect(Math.abs(dn(terrain.urban, windMph) - dn(OTHER_CONSTANTS.terrain.urban, windMph))).toBeLessThan(
      0.6,
    );
  }
  expect(Math.abs(c0 - OTHER_CONSTANTS.c0)).toBeLessThan(0.6);
  expect(text(out, 'figures/wind-log.svg')).toMatch(/wind log/);
  expect(text(out, 'report.html')).not.toMatch(/A clock may be/);
});

test('a log read six hours out refits nothing, and is seen from the clutter', async () => {
  const occasions = csv(sheet).filter((row, i) => row.wind_mph && i % 5 === 0 && i < 80);
  const rows = occasions.map(({ file, case: name, foliage, terrain }) => ({
    file,
    case: name,
    foliage,
    terrain,
  }));
  const windless = writeSheet(folder, rows, 'windless.csv');
  expect((await clutterfit('run', windless, '--wind-log', log)).stderr).toMatch(/give --wind-zone/);
  // These recordings were made before the change, when Chicago was at UTC-5.
  const { stderr } = await succeed('run', windless, '--out', out, '--wind-log', log, '--wind-zone', '+01:00');
  expect(stderr).toMatch(/0 to fit/);
  expect(text(out, 'report.html')).toMatch(/A clock may be 6 h out.*6 h earlier/);
});
