import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { readVersioned } from '../../pipeline/run/store/json.ts';
import { relocated } from '../../pipeline/run/store/moved.ts';
import { readPlan } from '../../pipeline/run/store/plan.ts';
import { deserialise, serialise } from '../../pipeline/run/store/serialise.ts';
import { SMALL_CASES, start, succeed, writeCampaign } from '../support/cli.js';
import { ROOT, temporaryFolder } from '../support/files.js';

const { path, write } = temporaryFolder();

test('an edited rule reuses no old fit, and an edited report or comment reuses all', async () => {
  const copy = path('copy');
  for (const name of ['src', 'pipeline', 'data', 'scripts', 'package.json', 'tsconfig.json'])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'), 'junction');
  const { sheet } = writeCampaign(path('campaign'), SMALL_CASES.slice(0, 1), { pulses: 256 });
  const words = ['run', sheet, '--out', path('results')];
  await succeed(...words);

  const afterEditing = async (...edits) => {
    for (const [file, old, edited] of edits) {
      const source = readFileSync(join(copy, file), 'utf8');
      expect(source).toMatch(old);
      writeFileSync(join(copy, file), source.replace(old, edited));
    }
    execFileSync(process.execPath, ['scripts/build-command.js'], { cwd: copy });
    const command = [process.execPath, join(copy, 'dist/bin/clutterfit.js')];
    const planned = start([...words, '--executor', 'slurm', '--dry-run'], {
      command,
      env: { PATH: path('none') },
    });
    return (await planned.ended).stderr;
  };
  expect(
    await afterEditing(
      ['pipeline/cli/summary.ts', 'Results are in', 'See'],
      ['src/gates/rules.ts', /^/, '// A note.\n'],
    ),
  ).toMatch(/0 to fit/);
  expect(await afterEditing(['src/gates/rules.ts', /(?<=^[^/*\n]*) < /m, ' <= '])).toMatch(/1 to fit/);
});

test.each([0, 3, 8])('stored data come back whole from bytes that start at %d in their buffer', (start) => {
  const twice = Float64Array.of(1.5, NaN, -Infinity);
  const value = {
    text: 'Väinö',
    odd: Uint8Array.of(1, 2, 3),
    twice: [twice, twice],
    part: Float32Array.of(1, 2, 3, 4).subarray(1),
    none: new Int32Array(0),
    byGate: new Map([[7, Int32Array.of(-1)]]),
  };
  const bytes = new Uint8Array(Buffer.concat([Buffer.alloc(start), ...serialise(value)]));
  expect(deserialise(bytes.subarray(start))).toEqual(value);
});

test('an array of a type that the store does not know is refused', () => {
  expect(() => serialise({ counts: Uint16Array.of(1) })).toThrow(/Uint16Array cannot be stored/);
});

test('a plan that lacks newer settings gets their defaults, and keeps its own', () => {
  const plan = {
    format: 'clutterfit-plan',
    format_version: 1,
    campaign: { tasks: [] },
    settings: { q0Db: 15 },
  };
  expect(readPlan(write(JSON.stringify(plan))).settings).toEqual({ ...DEFAULT_SETTINGS, q0Db: 15 });
});

test.each([
  ['{\n  "a": 1,\n}', 'line 3, column 1'],
  ['{\r\n  "a": 1\r\n  "b": 2\r\n}', 'line 3, column 3'],
  ['{\n  "a": [1,\n   NaN]\n}', 'line 3, column 4'],
  ['{\n  "a": tru,\n  "b": 1}', 'line 2, column 11'],
  ['{\n  "a": "b', 'line 2, column 10 is not valid JSON: it ends too soon'],
])('the syntax error in %j is placed', (text, place) => {
  expect(() => readVersioned('constants', write(text), '')).toThrow(place);
});

test('inputs are found again when they move with their results, and not mistaken for others', () => {
  const names = ['june/a.npy', 'june/b.npy', 'july/a.npy'];
  const [first, second] = names.map((file) => ({ file, path: write('', `old/data/${file}`) }));
  mkdirSync(path('old/out/results'), { recursive: true });
  const input = { ...first, parts: [second] };
  expect(relocated(path('old/out/results'), input)).toEqual(input);

  renameSync(path('old'), path('new'));
  write('', 'new/out/a.npy');
  write('', 'new/out/june/a.npy');
  expect(relocated(path('new/out/results'), input)).toMatchObject({
    path: path('new/data/june/a.npy'),
    parts: [{ path: path('new/data/june/b.npy') }],
  });
  const lost = { file: 'may/a.npy', path: path('old/data/may/a.npy') };
  expect(relocated(path('new/out/results'), lost).path).toBe(lost.path);
});
