import { existsSync, mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { openRecording } from '../../src/formats/open.ts';
import { faulty, SMALL_CASES, start, succeed, writeCampaign } from '../support/cli.js';
import { gates, json, ROOT, temporaryFolder } from '../support/files.js';
import { writeNpyIq } from '../support/ours.js';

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

test('one long recording is shared among the threads, and gives the same gates', async () => {
  writeCampaign(path('long'), SMALL_CASES.slice(2, 3), { beams: 4 });
  // Blank gates make it long enough to share, at little cost.
  const narrow = await openRecording(path('long/0.arrow'));
  const dwells = narrow.dwells.map((dwell) => ({ ...dwell, gates: 1024 }));
  const read = ({ beam }, first, pulses, target) => {
    const iq = new Float32Array(8 * pulses);
    narrow.read(narrow.dwells[beam], first, pulses, iq);
    for (let i = 0; i < pulses; i++) target.set(iq.subarray(8 * i, 8 * i + 8), 2048 * i);
  };
  writeNpyIq(path('long.npy'), { ...narrow, dwells, read }, dwells);
  narrow.close();

  const gatesWith = async (jobs, env) => {
    const words = ['run', path('long.npy'), '--prt-ms', 0.8, '--wavelength-cm', 9.4, '--jobs', jobs];
    expect((await start([...words, '--out', path(`jobs-${jobs}`)], { env }).ended).code).toBe(0);
    return gates(path(`jobs-${jobs}`));
  };
  mkdirSync(path('readers'));
  const shared = await gatesWith(2, {
    NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/two-readers.cjs'))}`,
    READERS_FOLDER: path('readers'),
  });
  expect(readdirSync(path('readers'))).toHaveLength(2);
  expect(shared.filter((gate) => gate.status === 'ok').length).toBeGreaterThan(4);
  expect(shared).toEqual(await gatesWith(1));
});

test('a fast transform that disagrees with fft.js stops the run, and the reference engine goes on', async () => {
  const { sheet } = writeCampaign(path('checked'), SMALL_CASES.slice(0, 2));
  const options = { ...faulty('wrong-transform', 'no such file', path('marker')), expectsBug: true };
  const run = (...words) => start(['run', sheet, '--out', path('stopped'), ...words], options).ended;
  expect(await run()).toMatchObject({ code: 1, stderr: expect.stringMatching(/--engine reference/) });
  expect(existsSync(path('stopped/cases.csv'))).toBe(false);
  expect(await run('--engine', 'reference')).toMatchObject({ code: 0 });
});
