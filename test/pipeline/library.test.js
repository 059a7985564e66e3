// The built library, as a script uses it.
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { SMALL_CASES, succeed, writeCampaign } from '../support/cli.js';
import { csv, gates, json, ROOT, temporaryFolder, text } from '../support/files.js';

const { fitRecording, InputError, openRecording, poolCase, readResults, regress, runCampaign } = await import(
  pathToFileURL(join(ROOT, 'dist/bin/index.js')).href
);
const { path } = temporaryFolder();
const { sheet } = writeCampaign(path('campaign'), SMALL_CASES);
const byCommand = path('command');
const rows = csv(path('campaign'), 'campaign.csv').map((row) => ({
  ...row,
  file: path(`campaign/${row.file}`),
}));
beforeAll(() => succeed('run', sheet, '--out', byCommand));

/** Rows as a table spells them. */
const asText = (some) =>
  some.map((row) =>
    Object.fromEntries(
      Object.entries(row).map(([name, cell = '']) => [
        name,
        String(typeof cell === 'number' ? Number(cell.toPrecision(10)) : cell),
      ]),
    ),
  );

test('runCampaign writes the tables that the command does, and returns them', async () => {
  const out = path();
  const results = await runCampaign(rows, { out });
  for (const table of ['cases.csv', 'constants.csv', 'filters.csv'])
    expect(text(out, table)).toBe(text(byCommand, table));
  expect(asText(results.cases)).toEqual(csv(byCommand, 'cases.csv'));
  expect(asText(results.constantRows)).toEqual(csv(byCommand, 'constants.csv'));
  expect(results.constants.foliage).toEqual(json(byCommand, 'constants.json').foliage);
  expect([...(await results.gates()).b]).toEqual(gates(byCommand).map(({ b }) => b ?? NaN));
  expect(readResults(out).cases).toEqual(results.cases);

  // The program goes on, so it must have let go of the folder. The two share their fits.
  expect(['locks', 'scratch'].flatMap((name) => readdirSync(join(out, '.clutterfit', name)))).toEqual([]);
  expect((await succeed('run', sheet, '--out', out)).stderr).toMatch(/ 0 to fit/);
});

test('the stages give the same tables', async () => {
  const cases = [];
  for (const { file, case: name, foliage, terrain, wind_mph } of rows)
    cases.push(
      poolCase([await fitRecording(file)], { case: name, foliage, terrain, windMph: Number(wind_mph) }),
    );
  const findings = regress(cases);
  expect(asText(findings.cases)).toEqual(csv(byCommand, 'cases.csv'));
  expect(asText(findings.constantRows)).toEqual(csv(byCommand, 'constants.csv'));
  expect(asText(findings.filters)).toEqual(csv(byCommand, 'filters.csv'));
});

test('an abort stops a run, keeps its fits, and frees its folder', async () => {
  const [out, controller] = [path(), new AbortController()];
  const onProgress = ({ done }) => done === 1 && controller.abort(new Error('enough'));
  await expect(runCampaign(sheet, { out, jobs: 1, onProgress, signal: controller.signal })).rejects.toThrow(
    'enough',
  );
  expect(existsSync(join(out, 'cases.csv'))).toBe(false);
  const [first, second] = await Promise.allSettled([0, 1].map(() => runCampaign(sheet, { out })));
  expect([first.status, second.reason.message]).toEqual([
    'fulfilled',
    expect.stringMatching(/already running/),
  ]);
  expect(json(out, 'run.json').recordings.reused).toBeGreaterThan(0);
});

test.each([1, 2])('a folder of format %d opens', (format) => {
  const { cases, constantRows } = readResults(join(ROOT, `test/fixtures/format-${format}/results`));
  expect(cases.filter(({ f }) => f > 0).length).toBeGreaterThan(2);
  expect(constantRows.find(({ constant }) => constant === 'b1').value).toBeGreaterThan(1.5);
});

test.each([
  [/no option "prtMS"/, () => runCampaign(sheet, { out: path(), prtMS: 1 })],
  [/prtMs .* must be a number/, () => runCampaign(sheet, { out: path(), prtMs: '0.8' })],
  [/needs the option out/, () => runCampaign(sheet)],
  [/row 2/i, () => runCampaign([rows[0], { ...rows[1], wind_mph: -3 }], { out: path() })],
  [/does not exist/, () => openRecording(path('none.npy'))],
  [/not whole beams/, () => fitRecording({ iq: new Float32Array(100), pulses: 16, gates: 2 })],
  [/wavelength/, () => fitRecording({ iq: new Float32Array(64), pulses: 16, gates: 2 }, { prtMs: 1 })],
  [/not copies/, async () => poolCase([{ ...(await fitRecording(rows[0].file)) }])],
  [
    /different values of minAcDb/,
    async () =>
      poolCase(await Promise.all([20, 30].map((minAcDb) => fitRecording(rows[0].file, { minAcDb })))),
  ],
  [/needs a foliage/, async () => regress([poolCase([await fitRecording(rows[0].file)])])],
])('bad input is refused: %s', async (message, call) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
