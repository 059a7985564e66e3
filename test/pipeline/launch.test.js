import { closeSync, existsSync, ftruncateSync, mkdirSync, openSync, readdirSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { openRecording } from '../../src/formats/open.ts';
import { npyBytes } from '../support/arrays.js';
import { faulty, SMALL_CASES, start, succeed, writeCampaign } from '../support/cli.js';
import { gates, json, ROOT, temporaryFolder } from '../support/files.js';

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
  // Blank gates and beams make it long enough to share. The file is sparse, so they cost no disk.
  const [beams, pulses, width] = [32, 4096, 1024];
  const header = npyBytes('<c8', [beams, pulses, width], Buffer.alloc(0));
  const file = openSync(path('long.npy'), 'w');
  writeSync(file, header);
  ftruncateSync(file, header.length + 8 * beams * pulses * width);
  const narrow = await openRecording(path('long/0.arrow'));
  narrow.dwells.forEach((dwell, i) => {
    const iq = new Float32Array(8 * pulses);
    narrow.read(dwell, 0, pulses, iq);
    for (let pulse = 0; pulse < pulses; pulse++)
      writeSync(file, iq, 32 * pulse, 32, header.length + 8 * width * (10 * i * pulses + pulse));
  });
  narrow.close();
  closeSync(file);

  const gatesWith = async (jobs, env) => {
    const words = [
      'run',
      path('long.npy'),
      '--prt-ms',
      0.8,
      '--wavelength-cm',
      9.4,
      '--centre-deg',
      360,
      '--jobs',
      jobs,
    ];
    expect((await start([...words, '--out', path(`jobs-${jobs}`)], { env }).ended).code).toBe(0);
    return gates(path(`jobs-${jobs}`));
  };
  mkdirSync(path('readers'));
  const shared = await gatesWith(2, {
    NODE_OPTIONS: `--require ${JSON.stringify(join(ROOT, 'test/support/two-readers.cjs'))}`,
    READERS_FOLDER: path('readers'),
  });
  expect(readdirSync(path('readers'))).toHaveLength(2);
  // Both halves have usable gates, so the helper's fits are among them.
  expect(new Set(shared.filter((gate) => gate.status === 'ok').map((gate) => gate.beam))).toEqual(
    new Set([0, 10, 20, 30]),
  );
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
