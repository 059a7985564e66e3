import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { beforeAll, expect, test } from 'vitest';
import { clutterfit, faulty, start, succeed, writeSheet } from '../support/cli.js';
import { csv, json, temporaryFolder } from '../support/files.js';
import { writeSplitSector } from '../support/split-sector.js';

const { path } = temporaryFolder();
const folder = path('campaign');
let whole, split, expected;

beforeAll(async () => {
  mkdirSync(folder);
  ({ whole, split } = writeSplitSector(folder));
  await succeed('run', whole, '--out', path('whole'));
  expected = csv(path('whole'), 'cases.csv');
  expect(Number(expected[0].f)).toBeGreaterThan(0);
});

test('a sector in three files gives the numbers of the whole, and a rerun notices a change in any', async () => {
  const out = path();
  const { stderr } = await succeed('run', split, '--out', out);
  expect([csv(out, 'cases.csv'), stderr]).toEqual([
    expected,
    expect.stringMatching(/continues in b\.iwrf_ts and c/),
  ]);

  const opened = path();
  expect((await start(['run', split, '--out', out], faulty('crash', '.iwrf_ts', opened)).ended).code).toBe(0);
  expect([existsSync(opened), json(out, 'run.json').recordings]).toEqual([
    false,
    { fitted: 0, reused: 1, skipped: 0 },
  ]);

  const last = join(folder, 'c.iwrf_ts');
  writeFileSync(last, gzipSync(readFileSync(last), { level: 1 }));
  await succeed('run', split, '--out', out);
  expect([csv(out, 'cases.csv'), json(out, 'run.json').recordings.fitted]).toEqual([expected, 1]);
});

test('plan, fit and finish join it too, in any order', async () => {
  const out = path();
  await succeed('plan', split, '--out', out);
  expect((await succeed('fit', out, '--recording', 2)).stderr).toMatch(/fitted with recording 0/);
  await succeed('fit', out, '--recording', 0);
  await succeed('finish', out);
  expect(csv(out, 'cases.csv')).toEqual(expected);
});

test('inspect and convert see one recording, with its time and its region', async () => {
  const region = ['--azimuth-min-deg', 359, '--azimuth-max-deg', 2];
  const { recordings } = JSON.parse((await succeed('inspect', split, '--json', ...region)).stdout);
  // The scan starts at 1.7e9 s and 352°, with 2048 pulses 0.8 ms apart in each beam.
  expect(recordings).toMatchObject([
    {
      continues_in: ['b.iwrf_ts', 'c.iwrf_ts'],
      beams: 16,
      azimuths_used_deg: [359, 0, 1],
      azimuths_assumed: false,
      start_time: '2023-11-14T22:13:31.468Z',
      end_time: '2023-11-14T22:13:36.383Z',
    },
  ]);
  await succeed('convert', split, '--out', path('centre'), ...region);
  const rows = csv(path('centre'), 'campaign.csv');
  expect(rows).toMatchObject([{ azimuth_min_deg: '359', azimuth_max_deg: '2' }]);
  const sheet = writeSheet(
    path('centre'),
    [{ ...rows[0], azimuth_min_deg: '', azimuth_max_deg: '' }],
    'all.csv',
  );
  await succeed('run', sheet, '--out', path('converted'));
  expect(csv(path('converted'), 'cases.csv')).toEqual(expected);
  expect(
    await clutterfit(
      'inspect',
      join(folder, 'whole.iwrf_ts'),
      '--azimuth-min-deg',
      90,
      '--azimuth-max-deg',
      99,
    ),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/from 355° to 4°\. Widen --centre-deg/),
  });
});

test('a run warns that the centre may be wrong when the last part cannot be read', async () => {
  writeFileSync(join(folder, 'broken.iwrf_ts'), readFileSync(join(folder, 'a.iwrf_ts')).subarray(0, 600));
  const [a] = csv(split);
  const sheet = writeSheet(folder, [a, { ...a, file: 'broken.iwrf_ts' }], 'broken.csv');
  expect(await clutterfit('run', sheet, '--out', path())).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(
      /warning: The scan of a\.iwrf_ts breaks off .* may go on in broken\.iwrf_ts/,
    ),
  });
});
