import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import writeWorkbook from 'write-excel-file/node';
import { readCampaign } from '../../pipeline/campaign/sheet/read.ts';
import { InputError } from '../../src/errors.ts';
import { npy, wholeCube } from '../support/arrays.js';
import { ROOT, temporaryFolder } from '../support/files.js';

const { path, write } = temporaryFolder();
const cube = npy(wholeCube(1, 16, 1));
for (const name of ['a.npy', 'data/b 1.npy', 'data/b 2.npy', 'Šé.npy', 'odd[1].npy']) write(cube, name);

const ROWS = [
  ['file', 'case', 'foliage', 'terrain', 'wind_mph', 'prt_ms', 'wavelength_cm'],
  ['a.npy', 'one', 'full', 'urban', 7.5, 0.8, 9.4],
  ['data/b 1.npy', 'two', 'light', 'prairie', 12, 1.142, 9.4],
  ['data/b 2.npy', 'two', 'light', 'prairie', 12, 1.142, 9.4],
  ['Šé.npy', 'café', 'full', 'urban', 3, 0.8, 9.4],
];
const lines = (rows, delimiter = ',', ending = '\n') =>
  rows.map((row) => row.join(delimiter) + ending).join('');
const CLEAN = lines(ROWS);
const withCommas = (text) => text.replace(/(\d)\.(\d)/g, '$1,$2');
const withColumn = (title, convert, index = 4) =>
  lines(ROWS.map((row, i) => row.with(index, i ? convert(row[index]) : title)));

let sheets = 0;
const read = (content, flags = {}, ending = 'csv') =>
  readCampaign(write(content, `sheet-${sheets++}.${ending}`), flags);
const meaning = ({ cases, tasks }) => ({
  cases: cases.map((each) => ({ ...each, windMph: Number(each.windMph.toFixed(6)) })),
  tasks: tasks.map(({ file, path: where, case: name, options }) => ({ file, where, name, options })),
});
const problemsOf = (content, flags) =>
  read(content, flags).then(
    () => 'accepted',
    (error) => error.message,
  );

test('a clean sheet', async () => {
  const { cases, tasks, notes } = await read(CLEAN);
  expect(cases).toEqual([
    { name: 'one', foliage: 'full', terrain: 'urban', windMph: 7.5 },
    { name: 'two', foliage: 'light', terrain: 'prairie', windMph: 12 },
    { name: 'café', foliage: 'full', terrain: 'urban', windMph: 3 },
  ]);
  expect([tasks[2], notes]).toMatchObject([
    {
      file: 'data/b 2.npy',
      path: path('data/b 2.npy'),
      case: 'two',
      options: { prtMs: 1.142, wavelengthCm: 9.4 },
    },
    [],
  ]);
});

describe('gives the same campaign', () => {
  test.each([
    ['with a BOM and CRLF', `\ufeff${lines(ROWS, ',', '\r\n')}`],
    ['with CR alone', lines(ROWS, ',', '\r')],
    ['in UTF-16 with tabs', Buffer.from(`\ufeff${lines(ROWS, '\t', '\r\n')}`, 'utf16le')],
    ['in big-endian UTF-16 with no BOM', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['in Windows-1252', Buffer.from(CLEAN.replace('Š', '\x8a'), 'latin1')],
    [
      'in UTF-8 with one Windows character',
      Buffer.concat([Buffer.from('Spring \x96 log\n', 'latin1'), Buffer.from(CLEAN)]),
    ],
    ['with a row of units', withColumn('Wind', (mph) => mph * 0.44704).replace('\n', '\n,,,,[m/s],ms,\n')],
    ['with split accents', CLEAN.normalize('NFD').replace(/^S.*\.npy/m, 'Šé.npy')],
    ['with semicolons and decimal commas', withCommas(lines(ROWS, ';'))],
    ['with tabs and decimal commas', withCommas(lines(ROWS, '\t'))],
    [
      'with quoted decimal commas',
      lines(ROWS.map((row) => row.map((cell) => ` "${withCommas(String(cell))}"`))),
    ],
    [
      'with a title, a separator line and blank rows',
      `sep=;\nClutter, spring\n\n${lines(ROWS, ';', '\n;;;\n')}# checked\n`,
    ],
    [
      'with extra columns',
      lines(ROWS.map((row, i) => ['', i ? 'x' : 'Wind', ...row, i ? '270' : 'wind_dir', ''])),
    ],
    [
      'with capitals and stray spaces',
      CLEAN.replace(/^.*/, (head) => head.toUpperCase().replaceAll('_', ' '))
        .replaceAll(',', ' , ')
        .replace('light', 'LIGHT'),
    ],
    ['with long labels', CLEAN.replaceAll('full', 'Full Foliage').replaceAll('urban', 'Urban')],
    ['with a case spelt two ways', CLEAN.replace('2.npy,two', '2.npy,TWO ')],
    ['with Windows paths', CLEAN.replaceAll('data/', '.\\Data\\').replace('a.npy', 'D:\\radar\\a.npy')],
    ['with a glob', lines(ROWS.toSpliced(2, 2, ROWS[2].with(0, 'data/*.npy')))],
    ['in m/s', withColumn('Wind (m/s)', (mph) => mph * 0.44704)],
    ['in knots', withColumn('wind_kt', (mph) => mph * 0.868976242)],
    ['in km/h', withColumn('Wind speed [km/h]', (mph) => mph * 1.609344)],
    ['with the unit in the cells', withColumn('wind', (mph) => `${mph} mph`)],
    ['with the PRT in microseconds', withColumn('PRT (µs)', (ms) => ms * 1000, 5)],
  ])('%s', async (_, content) => {
    expect(meaning(await read(content))).toEqual(meaning(await read(CLEAN)));
  });

  test('as a workbook with a title and another worksheet', async () => {
    const data = [[], ['Spring campaign'], ...ROWS].map((row) => row.map((value) => ({ value })));
    const workbook = await writeWorkbook([
      { sheet: 'Notes', data: [[{ value: 'hello' }]] },
      { sheet: 'Log', data },
    ]).toBuffer();
    expect(meaning(await read(workbook, {}, 'xlsx'))).toEqual(meaning(await read(CLEAN)));
    const wrong = await writeWorkbook(data.with(4, data[4].with(4, { value: 0 }))).toBuffer();
    await expect(read(wrong, {}, 'xlsx')).rejects.toThrow(/row 5, column wind_mph/);
  });
});

test('every problem is listed at once, with its row and column', async () => {
  const message = await problemsOf(
    lines([
      ROWS[0],
      ['a.npy', 'one', 'full', 'urban', 0, 800, 0.094],
      ['a.npy', 'one', 'light', 'urban', -2, 0.8, 94],
      [],
      ['gone.npy', 'two', 'full', '', 'calm', 0.8, 9.4],
      ['data/b 1.npy', 'three', 'full', 'urban', 5, '', 9.4],
      ['data/b 2.npy', 'three', 'full', 'urban', 9, 0.8, 9.4, 1],
    ]),
  );
  for (const problem of [
    /row 2, column wind_mph: 0 mph is not plausible/,
    /row 2, column prt_ms: 800 ms.*check the unit/,
    /row 2, column wavelength_cm: 0.094 cm/,
    /row 3, column wind_mph: -2 mph/,
    /row 3, column wavelength_cm: 94 cm/,
    /row 3, column foliage: "light", but row 2/,
    /row 3, column file: a.npy is listed twice/,
    /row 5, column file: "gone.npy" does not exist/,
    /row 5, column terrain: it is empty/,
    /row 5, column wind_mph: "calm" is not a number/,
    /row 6, column prt_ms: this format does not hold it/,
    /row 7, column wind_mph: 9 mph, but row 6/,
    /row 7: it has 8 cells/,
    /13 problems/,
  ]) {
    expect(message).toMatch(problem);
  }
});

test.each([
  ['wind with no unit', withColumn('Wind', String), /column Wind: 7.5 has no unit.*wind_mps/],
  ['wind in an unknown unit', withColumn('wind_beaufort', String), /wind_mph: the column is missing/],
  [
    "a cell in another unit than its column's",
    withColumn('wind_mph', (mph) => `${mph} kt`),
    /not in the column's unit/,
  ],
  ['a range of winds', withColumn('wind_mph', () => '7-15'), /"7-15" is not a number/],
  [
    'two winds that disagree',
    lines(ROWS.map((row, i) => [...row, i ? 20 : 'wind_kt'])),
    /two columns give it/,
  ],
  [
    'a number that reads two ways',
    lines(ROWS.map((row, i) => [...row, i ? '"1,200"' : 'gate_spacing_m'])),
    /could be 1200 or 1.2/,
  ],
  [
    'a range with no gate spacing',
    lines(ROWS.map((row, i) => [...row, i ? 5 : 'range_max_km'])),
    /gate_spacing_m: this format does not hold it/,
  ],
  ['a header alone', lines([ROWS[0]]), /no recording is listed/],
  ['nothing', '', /No row names its columns/],
  ['an open quote', `${CLEAN}"a.npy,x`, /Check its quotes/],
])('refuses %s', async (_, content, cause) => {
  expect(await problemsOf(content)).toMatch(cause);
});

test('one sector can serve two ranges of a case, but not the same range twice', async () => {
  const ranged = (from) =>
    lines([
      [...ROWS[0], 'gate_spacing_m', 'range_min_km', 'range_max_km'],
      [...ROWS[1], 250, '', 10],
      [...ROWS[1], 250, from, ''],
    ]);
  expect(await problemsOf(ranged(10))).toBe('accepted');
  expect(await problemsOf(ranged(9))).toMatch(/listed twice/);
});

test('flags fill empty cells, and a filled cell wins with a note', async () => {
  const { tasks, notes } = await read(CLEAN.replace('7.5,0.8', '7.5,'), { prtMs: 1 });
  expect(tasks.map((task) => task.options.prtMs)).toEqual([1, 1.142, 1.142, 0.8]);
  expect(notes.join()).toMatch(/prt_ms, 1.142, is used in place of --prt-ms 1/);
});

test('close winds in one case are averaged, and a name that looks like a glob is still a name', async () => {
  const { cases, notes } = await read(
    lines([ROWS[0], ROWS[1].with(4, 10), ROWS[1].with(0, 'odd[1].npy').with(4, 11)]),
  );
  expect([cases[0].windMph, notes]).toEqual([10.5, [expect.stringMatching(/mean, 10.5 mph/)]]);
});

test('labels that look alike are pointed out', async () => {
  expect((await read(CLEAN.replace('one,full', 'one,full.'))).notes).toEqual([
    expect.stringMatching(/"full\." and "full" look alike/),
  ]);
});

test('the example sheet is valid', async () => {
  for (const name of ['light-air-1', 'light-air-2', 'breezy-1']) write('\x01\0ww', `june/${name}.iwrf_ts`);
  for (const name of ['windy-1', 'windy-2']) write(cube, `january/${name}.npy`);
  const { cases, tasks, notes } = await read(readFileSync(join(ROOT, 'data/example-campaign.csv')));
  expect([cases.length, tasks.length, notes]).toEqual([5, 8, []]);
});

test('a mutated sheet gives a campaign or a clear error', async () => {
  const edits = fc.array(fc.tuple(fc.nat(CLEAN.length), fc.constantFrom(...',;\t"\n\0*[(\\-.0 é#')), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(fc.noBias(edits), async (changes) => {
    const mutated = changes.reduce(
      (text, [at, char]) => text.slice(0, at) + char + text.slice(at + 1),
      CLEAN,
    );
    const outcome = await read(mutated).catch((error) => error);
    expect(outcome instanceof InputError || outcome.cases.every((each) => each.windMph > 0)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
