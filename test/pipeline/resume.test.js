import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { BIN, clutterfit, faulty, start, succeed, until, writeCampaign, writeSheet } from '../support/cli.js';
import { csv, gates, json, tables, temporaryFolder, text } from '../support/files.js';

const { path } = temporaryFolder();
const folder = path('campaign');
let sheet, rows, undisturbed, fewer;

beforeAll(async () => {
  ({ sheet, rows } = writeCampaign(folder));
  fewer = writeSheet(folder, rows.slice(0, 2), 'fewer.csv');
  await succeed('run', sheet, '--out', path('undisturbed'), '--jobs', 1);
  undisturbed = tables(path('undisturbed'));
});

async function fitted(input, out, ...words) {
  await succeed('run', input, '--out', out, ...words);
  return json(out, 'run.json').recordings.fitted;
}

test.each([
  [2, 2],
  [7, 1],
])('results are identical with --jobs %d and --max-reads %d', async (jobs, reads) => {
  await succeed('run', sheet, '--out', path(`jobs-${jobs}`), '--jobs', jobs, '--max-reads', reads);
  expect(tables(path(`jobs-${jobs}`))).toEqual(undisturbed);
});

test('a rerun fits only what changed', async () => {
  const out = path();
  expect([await fitted(fewer, out), await fitted(sheet, out), await fitted(sheet, out)]).toEqual([2, 2, 0]);
  expect(tables(out)).toEqual(undisturbed);

  const corrected = writeSheet(
    folder,
    rows.with(0, { ...rows[0], wind_mph: 3.5, case: 'renamed', foliage: 'light' }),
    'corrected.csv',
  );
  expect(await fitted(corrected, out, '--seed', 5, '--dn-definition', 'length')).toBe(0);
  expect(csv(out, 'cases.csv')[0]).toMatchObject({ case: 'renamed', wind_mph: '3.5' });
  expect(await fitted(writeSheet(folder, rows.with(1, { ...rows[1], prt_ms: 0.9 }), 'prt.csv'), out)).toBe(1);
  const one = writeSheet(folder, rows.slice(0, 1), 'one.csv');
  expect(await fitted(one, out)).toBe(0);
  for (const setting of [
    ['--method', 'paper'],
    ['--q0-db', 14],
    ['--centre-deg', 8],
  ])
    expect(await fitted(one, out, ...setting)).toBe(1);
});

test('a file that changes but keeps its size and time is fitted again, and so is a broken entry', async () => {
  const [copy, out] = [path('copy'), path()];
  cpSync(folder, copy, { recursive: true });
  const [input, file] = [join(copy, 'campaign.csv'), join(copy, '0.arrow')];
  utimesSync(file, 1e9, 1e9);
  await fitted(input, out);
  writeFileSync(file, readFileSync(join(copy, '3.arrow')));
  utimesSync(file, 1e9, 1e9);
  expect(await fitted(input, out)).toBe(1);
  expect(csv(out, 'cases.csv')[0].b).toBe(csv(out, 'cases.csv')[3].b);

  const entry = join(out, '.clutterfit/fits', readdirSync(join(out, '.clutterfit/fits'))[0]);
  writeFileSync(entry, readFileSync(entry).fill(1, 500, 504));
  expect(await fitted(input, out)).toBe(1);
});

describe('earlier results stay whole, and a rerun matches an undisturbed run, after', () => {
  beforeAll(() => succeed('run', fewer, '--out', path('earlier')));

  async function disturb(action) {
    const out = path();
    cpSync(path('earlier'), out, { recursive: true });
    const earlier = tables(out);
    await action(['run', sheet, '--out', out, '--jobs', 1], path());
    expect(tables(out)).toEqual(earlier);
    const again = await fitted(sheet, out);
    expect(tables(out)).toEqual(undisturbed);
    for (const name of ['locks', 'scratch']) expect(readdirSync(join(out, '.clutterfit', name))).toEqual([]);
    return again;
  }

  test.each([
    ['SIGINT', { code: 130 }],
    ['SIGKILL', { signal: 'SIGKILL' }],
  ])('%s', async (signal, ending) => {
    const again = await disturb(async (words, marker) => {
      const { child, ended } = start(words, faulty('wait', '3.arrow', marker));
      await until(() => existsSync(marker));
      child.kill(signal);
      expect(await ended).toMatchObject(ending);
    });
    expect(again).toBe(1);
  });

  test.each(['.bin.', 'gates.arrow'])('a full disk while writing %s', async (part) => {
    const again = await disturb(async (words, marker) => {
      expect(await start(words, faulty('full', part, marker)).ended).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/disk is full/),
      });
    });
    expect(again).toBe(part === '.bin.' ? 2 : 0);
  });

  test.skipIf(process.platform === 'win32').each([
    ['fits', 2],
    ['gates', 0],
  ])('a real write of %s that stops half-way', async (part, left) => {
    const again = await disturb(async (words) => {
      if (part === 'gates') {
        await succeed('plan', sheet, '--out', words[3]);
        for (const index of rows.keys()) await succeed('fit', words[3], '--recording', index);
      }
      const limited = ['bash', '-c', 'ulimit -f 20 && exec "$@"', 'bash', process.execPath, BIN];
      expect(await start(words, { command: limited }).ended).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/EFBIG/),
      });
    });
    expect(again).toBe(left);
  });
});

test('a kill while the results are being moved into place leaves whole files that the next run replaces', async () => {
  const out = path();
  expect(
    (await start(['run', sheet, '--out', out], faulty('kill-on-rename', 'curves.csv', path())).ended).signal,
  ).toBe('SIGKILL');
  expect([text(out, 'cases.csv'), existsSync(join(out, 'run.json'))]).toEqual([
    undisturbed['cases.csv'],
    false,
  ]);
  expect([await fitted(sheet, out), tables(out)]).toEqual([0, undisturbed]);
});

test('a worker that crashes once is replaced, and a recording that crashes two is skipped', async () => {
  const [once, twice] = [path(), path()];
  expect(
    (await start(['run', sheet, '--out', once], faulty('crash-once', '1.arrow', path())).ended).code,
  ).toBe(0);
  expect(tables(once)).toEqual(undisturbed);
  expect(await start(['run', sheet, '--out', twice], faulty('crash', '1.arrow', path())).ended).toMatchObject(
    { code: 3, stderr: expect.stringMatching(/1\.arrow was skipped.*crashed/) },
  );
  expect([await fitted(sheet, twice), tables(twice)]).toEqual([1, undisturbed]);
});

test('a second run on a folder in use is turned away, and the first is unharmed', async () => {
  const [out, marker] = [path(), path()];
  const first = start(['run', sheet, '--out', out], faulty('wait', '3.arrow', marker));
  await until(() => existsSync(marker));
  expect(await clutterfit('run', fewer, '--out', out)).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(`Another run \\(process ${first.child.pid}`),
  });
  rmSync(marker);
  expect([(await first.ended).code, tables(out)]).toEqual([0, undisturbed]);
});

test("other people's files are left alone, and only our own stale ones go", async () => {
  const out = path();
  mkdirSync(join(out, 'figures'), { recursive: true });
  const theirs = ['notes.txt', 'draft.tmp', 'figures/case-9-mine.svg'].map((name) => join(out, name));
  for (const file of [...theirs, join(out, 'cases.csv')]) writeFileSync(file, 'mine');
  const inputs = () => readdirSync(folder).map((name) => statSync(join(folder, name)).ctimeMs);
  const before = inputs();
  expect(await clutterfit('run', sheet, '--out', out)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/cases\.csv, which clutterfit did not write/),
  });
  expect(text(out, 'cases.csv')).toBe('mine');

  rmSync(join(out, 'cases.csv'));
  await succeed('run', sheet, '--out', out);
  await succeed('run', join(folder, '0.arrow'), '--out', out);
  expect(theirs.map((file) => text(file))).toEqual(['mine', 'mine', 'mine']);
  expect([
    existsSync(join(out, 'constants.csv')),
    readdirSync(join(out, 'figures')).filter((name) => name.startsWith('case-2')),
  ]).toEqual([false, []]);
  expect(inputs()).toEqual(before);
});

test('plan, fit and finish give the same tables as run', async () => {
  const out = path();
  expect((await succeed('plan', sheet, '--out', out)).stdout).toBe(
    rows.map((row, i) => `${i}\t${row.file}\t${row.case}\n`).join(''),
  );
  await Promise.all([2, 0, 3].map((recording) => succeed('fit', out, '--recording', recording)));
  expect(await clutterfit('finish', out)).toMatchObject({
    code: 3,
    stderr: expect.stringMatching(/1\.arrow was skipped. It has not been fitted/),
  });
  await succeed('fit', out, '--recording', 1);
  await succeed('finish', out);
  expect(tables(out)).toEqual(undisturbed);
  expect((await clutterfit('fit', out, '--recording', 4)).code).toBe(2);
});

test('a bug is reported as ours, and a failing disk as a file that could not be read', async () => {
  const stderrOf = async (kind) =>
    (await start(['run', join(folder, '0.arrow'), '--out', path()], faulty(kind, '0.arrow', path())).ended)
      .stderr;
  const [bug, disk] = await Promise.all(['bug', 'disk'].map(stderrOf));
  expect(bug).toMatch(/0\.arrow: x is not a function\. This is a fault in clutterfit/);
  expect(disk).toMatch(/0\.arrow: It could not be read \(EIO/);
});

test('a recording that serves several regions is fitted once, and a new region fits nothing', async () => {
  const out = path();
  const regions = (splitDeg) => [
    { ...rows[0], azimuth_max_deg: splitDeg },
    { ...rows[0], case: 'east', azimuth_min_deg: splitDeg },
  ];
  expect((await succeed('run', writeSheet(folder, regions(4), 'regions.csv'), '--out', out)).stderr).toMatch(
    /1 to fit/,
  );
  expect(await fitted(writeSheet(folder, regions(6), 'regions.csv'), out)).toBe(0);
  expect(
    gates(out)
      .filter((gate) => gate.case === 'east')
      .map((gate) => gate.beam),
  ).toEqual([6, 7, 8, 9].flatMap((beam) => Array(4).fill(beam)));
});
