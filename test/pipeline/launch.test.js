import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { SMALL_CASES, start, succeed, writeCampaign } from '../support/cli.js';
import { json, ROOT, tables, temporaryFolder } from '../support/files.js';

const { path, write } = temporaryFolder();

test('the Node that built the command accepts its bytecode', () => {
  const program = `
    const { bytecodePath, compile } = require('./dist/bin/loader.js');
    const rejects = (name) => compile(name, require('node:fs').readFileSync(bytecodePath(name))).cachedDataRejected;
    console.log(['command.js', 'step.js', 'apache-arrow.js'].map(rejects).join());`;
  const printed = execFileSync(process.execPath, ['--input-type=commonjs', '-e', program], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(printed).toBe('false,false,false\n');
});

test('with no bytecode, or with bytecode that V8 turns down, a run gives the same tables', async () => {
  const { sheet } = writeCampaign(path('campaign'));
  await succeed('run', sheet, '--out', path('usual'));
  cpSync(join(ROOT, 'dist/bin'), path('bare'), { recursive: true, filter: (file) => !file.endsWith('.bin') });
  symlinkSync(join(ROOT, 'node_modules'), path('node_modules'), 'junction');
  for (const command of [
    [process.execPath, path('bare/clutterfit.js')],
    [process.execPath, '--no-opt', join(ROOT, 'dist/bin/clutterfit.js')],
  ]) {
    const out = path();
    expect(await start(['run', sheet, '--out', out], { command }).ended).toMatchObject({ code: 0 });
    expect(tables(out)).toEqual(tables(path('usual')));
  }
});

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
