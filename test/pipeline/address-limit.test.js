import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { flagsWithin, threadsWithin } from '../../pipeline/run/executors/address-space.ts';
import { reserve } from '../../src/wasm.ts';
import { arrayFixture } from '../support/arrays.js';
import { BIN, faulty, SMALL_CASES, start, succeed, until, writeCampaign } from '../support/cli.js';
import { ROOT, tables, temporaryFolder } from '../support/files.js';
import { series } from '../support/pulse-files.js';
import { iwrf } from '../support/writers.js';

const { path, write } = temporaryFolder();
const LIMITED_NODE = ['bash', '-c', 'ulimit -v 8000000 && exec "$@"', 'bash', process.execPath];
const command = [...LIMITED_NODE, BIN];

describe.runIf(process.platform === 'linux')('under a limit of 8 GB on addresses', () => {
  const { sheet } = writeCampaign(path('campaign'), SMALL_CASES.slice(0, 3), { beams: 2 });

  test('a run gives the same tables, on as many threads as fit', async () => {
    const limited = start(['run', sheet, '--out', path('limited'), '--jobs', 16], { command }).ended;
    await succeed('run', sheet, '--out', path('free'), '--jobs', 1);
    expect(await limited).toMatchObject({ code: 0, stderr: expect.stringContaining('2 threads, not 16') });
    expect(tables(path('limited'))).toEqual(tables(path('free')));
  });

  test.each([
    ['SIGTERM', { code: 130, stderr: expect.stringContaining('Interrupted') }],
    ['SIGKILL', { signal: 'SIGKILL' }],
  ])('%s ends the process that does the work, too', async (signal, outcome) => {
    const [marker, out] = [path(), path()];
    const { child, ended } = start(['run', sheet, '--out', out, '--jobs', 1], {
      ...faulty('wait', '0.arrow', marker),
      command,
    });
    await until(() => existsSync(marker));
    child.kill(signal);
    // The output closes only when both processes have ended.
    expect(await ended).toMatchObject(outcome);
  });

  test("a library user's process is told the flags that it needs, and they work", () => {
    const files = [arrayFixture('earliest.h5'), write(iwrf(series(64)))];
    const contents = `import { openRecording } from './src/formats/open.ts';
      for (const file of ${JSON.stringify(files)})
        console.log(await openRecording(file, { variable: 'gzip' }).then(({ format }) => format, String));`;
    const stdin = { contents, resolveDir: ROOT };
    const built = buildSync({
      stdin,
      bundle: true,
      format: 'esm',
      packages: 'external',
      platform: 'node',
      write: false,
    });
    const run = (...flags) =>
      execFileSync('bash', [...LIMITED_NODE.slice(1), ...flags, '--input-type=module'], {
        input: built.outputFiles[0].text,
        cwd: ROOT,
        encoding: 'utf8',
        stdio: 'pipe',
      })
        .trim()
        .split('\n');
    const advised = run().map((line) => /^InputError.*ulimit -v.*"node (.*?)"/.exec(line)?.[1].split(' '));
    expect(advised).toEqual([flagsWithin(8e9), flagsWithin(8e9)]);
    expect(run(...advised[0])).toEqual(['HDF5', 'IWRF']);
  });
});

test('threads are limited only by a limit, and never to none', () => {
  expect([1e9, 4e9, 8e9, 16e9, Infinity].map(threadsWithin)).toEqual([1, 1, 2, 5, Infinity]);
});

test('a memory that cannot grow is explained', () => {
  expect(() => reserve(new WebAssembly.Memory({ initial: 1, maximum: 2 }), 3e6)).toThrow(/3 MB.*--points/);
});
