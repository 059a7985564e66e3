// What format versions 1 and 2 wrote, from simulated data, must open in every later release.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PUBLISHED } from '../../src/model/published.ts';
import { clutterfit, succeed } from '../support/cli.js';
import { csv, json, ROOT, temporaryFolder, text } from '../support/files.js';

const { path, write } = temporaryFolder();
const stored = join(ROOT, 'test/fixtures/format-1');

test('a result folder gives its report and its constants again', async () => {
  cpSync(join(stored, 'results'), path('results'), { recursive: true });
  await succeed('report', path('results'));
  expect(csv(path('results'), 'cases.csv').map((row) => row.case)).toEqual(['w4', 'w7', 'w11', 'w16']);
  for (const row of csv(path('results'), 'cases.csv')) expect(Number(row.width_ratio)).toBeCloseTo(1, 0.5);
  expect(json(path('results'), 'constants.json').foliage.full.f0).toBeCloseTo(
    json(stored, 'constants.json').foliage.full.f0,
    6,
  );
  expect(text(path('results'), 'report.html')).toMatch(
    /Gates of w16[^]*Median spectrum of w16[^]*quadratic fit/,
  );
  await succeed('validate', path('results'), '--against', join(stored, 'constants.json'));
});

test('a folder of format 2 keeps its constants and its notes, and gains the sizes', async () => {
  const second = join(ROOT, 'test/fixtures/format-2');
  cpSync(join(second, 'results'), path('second'), { recursive: true });
  await succeed('report', path('second'));
  expect(json(path('second'), 'constants.json').foliage.full.f0).toBeCloseTo(
    json(second, 'constants.json').foliage.full.f0,
    6,
  );
  const rows = csv(path('second'), 'cases.csv');
  expect(rows.map(({ note }) => note)).toEqual(
    json(second, 'results/results.json').cases.map(({ notes }) => notes.join(' ')),
  );
  for (const row of rows.slice(0, 4)) {
    expect(Math.abs(row.width_ratio - 1)).toBeLessThan(0.1);
    expect(row.width_ratio_ci_high - row.width_ratio).toSatisfy((reach) => reach > 0.01 && reach < 0.15);
  }
  // The last case's floor is not level, which that format said only in words.
  expect(csv(path('second'), 'constants.csv').find((row) => row.constant === 'b0').note).toMatch(
    /not level: falling/,
  );
  const { stdout } = await succeed('validate', path('second'), '--by-size', '--against', second, '--json');
  expect(JSON.parse(stdout).sizes.width_ratio).toMatchObject({
    value: expect.closeTo(1, 1),
    outcome: 'consistent',
  });
});

test('a constants.json of format 1 still gives the spectrum that eq 4 makes of it', async () => {
  const words = ['--foliage', 'full', '--terrain', 'urban', '--wind-mph', 10, '--json'];
  const model = JSON.parse((await succeed('model', '--constants', stored, ...words)).stdout);
  const { c0, q0 } = json(stored, 'constants.json');
  expect([model.c + model.d_n, model.P0 + model.c]).toEqual([expect.closeTo(c0, 9), expect.closeTo(q0, 9)]);
});

test('against the same clutter on another radar, it passes validate only with --clutter-only', async () => {
  const words = [
    'validate',
    join(stored, 'results'),
    '--against',
    write(JSON.stringify({ ...PUBLISHED, c0: 70.3, q0: 20 })),
  ];
  const { code, stdout } = await clutterfit(...words, '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([4, { clutter: 'consistent', radar: 'differs' }]);
  expect((await succeed(...words, '--clutter-only')).stdout).not.toMatch(/this radar/);
});

test('a sheet and its Arrow recording open', async () => {
  const { recordings } = JSON.parse(
    (await succeed('inspect', join(stored, 'campaign.csv'), '--json')).stdout,
  );
  expect(recordings).toMatchObject([
    { case: 'one', beams: 2, pulses: 16, gates: 2, prt_ms: 0.8, wavelength_cm: 9.4, simulated: true },
  ]);
});
