import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { faulty, SMALL_CASES, start, succeed, writeCampaign } from '../support/cli.js';
import { json, temporaryFolder } from '../support/files.js';

const { path, write } = temporaryFolder();

test('a workbook with a pattern loads the packages that it needs', async () => {
  writeCampaign(path('pattern'), SMALL_CASES.slice(0, 2));
  const rows = [
    ['file', 'case', 'foliage', 'terrain', 'wind_mph'],
    ['*.arrow', 'both', 'full', 'urban', 4],
  ];
  const sheet = write(
    await writeWorkbook(rows.map((row) => row.map((value) => ({ value })))).toBuffer(),
    'pattern/log.xlsx',
  );
  expect((await succeed('plan', sheet, '--out', path())).stdout).toBe('0\t0.arrow\tboth\n1\t1.arrow\tboth\n');
});

test('the peak memory in run.json is not that of the process that started the run', async () => {
  const { sheet } = writeCampaign(path('small'), SMALL_CASES.slice(0, 1));
  const held = Buffer.alloc(600e6, 1);
  await succeed('run', sheet, '--out', path('launched'));
  expect(json(path('launched'), 'run.json').peak_memory_mb).toBeLessThan(held.length / 1e6);
});

test('a fast transform that disagrees with fft.js stops the run, and the reference engine goes on', async () => {
  const { sheet } = writeCampaign(path('checked'), SMALL_CASES.slice(0, 2));
  const options = { ...faulty('wrong-transform', 'no such file', path('marker')), expectsBug: true };
  const run = (...words) => start(['run', sheet, '--out', path('stopped'), ...words], options).ended;
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringMatching(/--engine reference/) });
  expect(existsSync(path('stopped/cases.csv'))).toBe(false);
  expect(await run('--engine', 'reference')).toMatchObject({ code: 0 });
});
