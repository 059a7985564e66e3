import { randomBytes } from 'node:crypto';
import { chmodSync, linkSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { readCampaign } from '../../pipeline/campaign/sheet/read.ts';
import { InputError } from '../../src/errors.ts';
import { npy, wholeCube } from '../support/arrays.js';
import { clutterfit } from '../support/cli.js';
import { csv, temporaryFolder } from '../support/files.js';

const { path, write } = temporaryFolder();
const HEADER = 'file,case,foliage,terrain,wind_mph';
const read = (...files) =>
  readCampaign(write(`${HEADER}\n${files.map((file) => `"${file}",a,full,urban,5\n`).join('')}`), {});
const filesOf = async (pattern) => (await read(pattern)).tasks.map((task) => task.file);
const problemsOf = (content, name) =>
  readCampaign(write(content, name), {}).then(
    () => 'accepted',
    (error) => error.message,
  );
const onLinux = test.runIf(process.platform === 'linux');

describe('a glob', () => {
  for (const name of ['g/run[1]/a', 'g/run[1]/deep/b', 'g/run1/c', 'g/run2/d (2)', 'g/run2/.hidden'])
    write(name, `${name}.dat`);

  test.each([
    ['g/run[1]/*.dat', ['g/run[1]/a.dat']],
    ['*/run[1]/**', ['g/run[1]/a.dat', 'g/run[1]/deep/b.dat']],
    ['g/run[12]/*', ['g/run1/c.dat', 'g/run2/d (2).dat']],
    ['g/{run1/c,run2/*(2)}.dat', ['g/run1/c.dat', 'g/run2/d (2).dat']],
    ['./g/run1/../**/b.dat', ['g/run[1]/deep/b.dat']],
  ])('%s takes brackets as a name where that exists', async (pattern, files) => {
    expect(await filesOf(pattern)).toEqual(files);
  });

  onLinux('names dead links and names that are not UTF-8, keeps the rest, and does not loop', async () => {
    write(npy(wholeCube(1, 16, 1)), 'bad/good.npy');
    symlinkSync('nowhere.npy', path('bad/dead.npy'));
    symlinkSync('.', path('bad/loop'));
    writeFileSync(Buffer.concat([Buffer.from(path('bad/caf')), Buffer.from('\xe9.npy', 'latin1')]), 'x');
    const sheet = write(`${HEADER}\nbad/**/*.npy,a,full,urban,5\n`);
    const { tasks, leftOut } = await readCampaign(sheet, { prtMs: 1, wavelengthCm: 9 });
    expect([
      tasks.map((task) => task.file),
      leftOut.map(({ file, reason }) => `${file} ${reason}`).sort(),
    ]).toEqual([
      ['bad/good.npy'],
      [
        expect.stringMatching(/caf.*not UTF-8/),
        expect.stringMatching(/dead.npy It is a link to nowhere.npy/),
      ],
    ]);
    await expect(read('bad/d*')).rejects.toThrow(/row 2, column file: bad\/dead.npy: It is a link/);

    const { code, stderr } = await clutterfit('init', path('bad'));
    expect([code, csv(path('bad/campaign.csv')).map((row) => row.file)]).toEqual([3, ['good.npy']]);
    expect(stderr).toMatch(/dead.npy is left out/);
  });

  test.runIf(process.getuid?.())('names a folder that cannot be read', async () => {
    write('x', 'shut/open/a.dat');
    mkdirSync(path('shut/closed'), 0);
    const { leftOut } = await read('shut/*/*.dat').finally(() => chmodSync(path('shut/closed'), 0o700));
    expect(leftOut).toEqual([
      { file: 'shut/closed', case: 'a', reason: expect.stringMatching(/permissions/) },
    ]);
  });
});

describe('one recording twice in a case', () => {
  const bytes = randomBytes(400_000);
  write(bytes, 't/first.dat');
  write(bytes, 't/copy.dat');
  write(gzipSync(bytes), 't/packed.gz');
  write('BZh9', 't/first.dat.bz2');
  linkSync(path('t/first.dat'), path('t/link.dat'));
  write(Buffer.concat([bytes.subarray(0, 200_000), randomBytes(200_000)]), 't/same-start.dat');

  test.each(['copy.dat', 'link.dat', 'packed.gz', 'first.dat.bz2'])('is noticed for %s', async (name) => {
    const { tasks, warnings } = await read('t/first.dat', `t/${name}`);
    expect([tasks.length, warnings]).toEqual([
      2,
      [expect.stringContaining(`t/first.dat and t/${name} in case "a"`)],
    ]);
  });

  test('is not seen in files that only start alike, or that share SigMF metadata', async () => {
    for (const stem of ['s/a', 's/b']) {
      write('{"global":{}}', `${stem}.sigmf-meta`);
      write(stem, `${stem}.sigmf-data`);
    }
    expect((await read('t/first.dat', 't/same-start.dat', 's/*')).warnings).toEqual([]);
  });
});

test.each([
  ['350,10', '10,30', /accepted/],
  ['350,10', '-5,5', /listed twice/],
  [',180', '180,', /accepted/],
  ['0,360', '10,30', /listed twice/],
  ['10,30', '45,45', /row 3, column azimuth_max_deg: the window from 45° to 45° is empty/],
])('azimuth windows %s and %s of one file', async (one, other, outcome) => {
  const rows = [one, other].map((window) => `t/first.dat,a,full,urban,5,${window}\n`);
  expect(await problemsOf(`${HEADER},azimuth_min_deg,azimuth_max_deg\n${rows.join('')}`)).toMatch(outcome);
});

test('with no wind log, a time column may hold anything, but a wind may be empty only with a reason', async () => {
  const rows = (last) =>
    `${HEADER},time,no_wind\nt/first.dat,a,full,urban,5,morning,\nt/copy.dat,b,full,urban,,,${last}\n`;
  expect(await problemsOf(rows(''))).toMatch(/row 3, column wind_mph: it is empty/);
  expect(await readCampaign(write(rows('a calm')), {})).toMatchObject({
    cases: [{ name: 'a' }],
    leftOut: [{ file: 't/copy.dat', reason: expect.stringMatching(/a calm/) }],
  });
});

describe('a large or broken sheet', () => {
  /** A workbook of one row, with its worksheet's XML edited. */
  async function workbook(edit) {
    const rows = [
      [...HEADER.split(','), 'noise_db'],
      ['t/first.dat', 'a', 'full', 'urban', 5, 77],
    ];
    const files = unzipSync(
      await writeWorkbook(rows.map((row) => row.map((value) => ({ value })))).toBuffer(),
    );
    const name = 'xl/worksheets/sheet1.xml';
    return zipSync({ ...files, [name]: strToU8(edit(strFromU8(files[name]))) }, { level: 1 });
  }
  const lastCell = (cell) => (xml) => xml.replace(/<c r="F2".*?<\/c>/, cell);
  const below = (rows) => (xml) => xml.replace('</sheetData>', `${rows}</sheetData>`);

  test.each([
    [
      'formatted far below its rows',
      below(
        Array.from(
          { length: 30_000 },
          (_, i) => `<row r="${1_018_577 + i}"><c r="XFD${1_018_577 + i}" s="0"/></row>`,
        ).join(''),
      ),
      /accepted/,
    ],
    [
      'with a value in its last cell',
      below('<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
      /more than 100,000 rows/,
    ],
    [
      'with an error',
      lastCell('<c r="F2" t="e"><f>1/0</f><v>#DIV/0!</v></c>'),
      /row 2, column noise_db: it holds the spreadsheet error #DIV\/0!/,
    ],
    [
      'with a formula and no result',
      lastCell('<c r="F2"><f>1+1</f><v></v></c>'),
      /column noise_db: its formula was never calculated/,
    ],
  ])('a workbook %s', async (_, edit, outcome) => {
    expect(await problemsOf(await workbook(edit))).toMatch(outcome);
  });

  test('a mutated workbook gives a campaign or a clear error', async () => {
    const whole = await workbook(String);
    const edit = fc.tuple(fc.boolean(), fc.nat(9999), fc.constantFrom(...'<>/"=&9Z '));
    const property = fc.asyncProperty(fc.noBias(edit), async ([inXml, place, char]) => {
      const changed = (bytes) => bytes.with(place % bytes.length, char.charCodeAt(0));
      const content = inXml ? await workbook((xml) => strFromU8(changed(strToU8(xml)))) : changed(whole);
      const outcome = await readCampaign(write(content, 'mutated.xlsx'), {}).catch((error) => error);
      if (outcome instanceof Error) expect(outcome).toBeInstanceOf(InputError);
      else expect(outcome.cases[0].windMph).toBeGreaterThan(0);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  test('names an error that was saved as text', async () => {
    expect(await problemsOf(`${HEADER}\nt/first.dat,#REF!,full,urban,5\n`)).toMatch(
      /column case: .* error #REF!/,
    );
  });

  test('has a limit on rows that empty ones at the end do not count towards, and lists only some problems', async () => {
    const row = 't/first.dat,a,full,urban,5\n';
    expect(await problemsOf(`${HEADER}\n${row}${',,,,\n'.repeat(200_000)}`)).toBe('accepted');
    expect(await problemsOf(`${HEADER}\n${'x,,,,\n'.repeat(100_000)}`)).toMatch(/more than 100,000 rows/);
    const message = await problemsOf(`${HEADER}\n${row.repeat(3000)}`);
    expect([message.split('\n').length, message]).toEqual([
      51,
      expect.stringMatching(/at least 1000 problems/),
    ]);
  });
});
