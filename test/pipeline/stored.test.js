// What format version 1 wrote, from simulated data, must open in every later release.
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
  expect(json(path('results'), 'constants.json').foliage.full.f0).toBeCloseTo(
    json(stored, 'constants.json').foliage.full.f0,
    6,
  );
  expect(text(path('results'), 'report.html')).toMatch(
    /Gates of w16[^]*Median spectrum of w16[^]*quadratic fit/,
  );
  await succeed('validate', path('results'), '--against', join(stored, 'constants.json'));
});

test('its constants.json still gives the spectrum that eq 4 makes of it', async () => {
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
