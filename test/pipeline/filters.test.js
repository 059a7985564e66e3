// From measured clutter to the filter that it needs.
import { quantile } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { adviseFilters } from '../../pipeline/stages/filter-advice.ts';
import { filterSentences } from '../../pipeline/stages/report/prose/filter-sentences.ts';
import { simulatedSector } from '../../src/simulation/sector.ts';
import { fitWhole, repool } from '../support/campaigns.js';
import { clutterfit, succeed } from '../support/cli.js';
import { csv, json, temporaryFolder, text } from '../support/files.js';
import { filterOnSamples, gateSeries } from '../support/filtered.js';
import { SITES, sitePlan, siteTruth, trueGates } from '../support/sites.js';

const { path } = temporaryFolder();
/** Every cell is strong enough to show the phase noise, so the same cells count here and in the pipeline. */
const STRONG = { ...SITES.tidy, clutter: { severity: 85, span: 15 }, empty: 5 };
const off = (value, truth) => Math.abs(value / truth - 1);

function fitSite(traits, more) {
  const plan = sitePlan({ ...STRONG, ...traits }, { gates: 20, ...more });
  const recording = simulatedSector(plan);
  return { ...fitWhole(recording), plan, recording };
}

test.each([
  ['quadratic', {}, { windMph: 17 }],
  ['power-law', {}, { acPower: (v) => 1 / (1 + (v / 0.09) ** 3.5) }],
  ['gusty', {}, { gustDepth: 0.5 }],
  ['swaying', SITES.swaying, {}],
])('on %s clutter, a suppression is what the filter does to the samples', (_, traits, more) => {
  const fits = fitSite(traits, more);
  const gates = trueGates(fits.plan);
  const series = gateSeries(fits.recording, (beam, gate) => gates[beam][gate].clutterPower > 0);
  for (const filterPulses of [32, 64, 128]) {
    const { rows } = repool(fits, { filterPulses }).filters;
    for (const name of ['regression-1', 'regression-4', 'hann-3', 'blackman-7']) {
      const { suppressionDb, suppressionP10Db } = rows.find((row) => row.name === name);
      const ownDb = series.map(filterOnSamples(name, filterPulses));
      expect(Math.abs(suppressionDb.value - quantile(ownDb, 0.5)), `${name} ${filterPulses}`).toBeLessThan(1);
      expect(Math.abs(suppressionP10Db.value - quantile(ownDb, 0.1)), `${name} ${filterPulses}`).toBeLessThan(
        2,
      );
    }
  }
});

test.each([0, 0.15, 0.4])('where widths vary by %d, the worst cells have their true notches', (spread) => {
  const { worstCells, plan } = fitSite({ 'width-spread': spread, 'dc-spread': 0 }, { gates: 30 });
  const { p90 } = siteTruth(plan);
  // With no spread at all, the gates' own ninth decile of the 30 dB notch is 10% too wide.
  for (const name of ['notch30Mps', 'notch40Mps'])
    expect(off(worstCells[name].value, p90[name]), name).toBeLessThan(0.06);
});

describe('the advice', () => {
  const said = (fits, targetDb) =>
    filterSentences(adviseFilters([{ name: 'trees', ...fits }], targetDb)).join(' ');

  test('names the mildest filters, or the phase noise', () => {
    const fits = fitSite({ insects: { severity: 30, mps: 6 } }, { gates: 12 });
    // The insects lie 40 dB under the weakest clutter, and would hide the phase noise if they were counted.
    expect(Math.abs(fits.filters.phaseNoiseDb - 48)).toBeLessThan(0.7);
    expect(said(fits, 40)).toMatch(
      /still antenna, the mildest filter that will do is regression-2, hann-5 or blackman-5/,
    );
    expect(said(fits, 55)).toMatch(/phase noise forbids it. The best gives (49|50) dB/);
  });

  test('does not blame the phase noise where the noise hides it', () => {
    const fits = fitSite(
      { clutter: { severity: 32, span: 4 }, empty: 20, 'phase-noise': -80 },
      { gates: 12 },
    );
    expect(fits.filters.rows.find(({ name }) => name === 'blackman-9').suppressionDb).toBeUndefined();
    expect(said(fits, 60)).toMatch(/receiver's noise/);
  });

  test('is withheld, with the cure, for more pulses than the dwell can score', () => {
    const { filters, warnings } = repool(fitSite({}, { gates: 6, pulses: 1024 }), { filterPulses: 512 });
    expect([filters.rows, warnings.at(-1)]).toEqual([[], { kind: 'noFilters', size: 256 }]);
  });
});

test('a run writes filters.csv, other pulses refit nothing, and its case can be simulated', async () => {
  const [file, out, again, copy] = [path('trees.arrow'), path(), path('again.arrow'), path()];
  const site = '--scene tidy --trait ripples=1.2 --trait width-spread=0.25 --beams 10 --gates 50'.split(' ');
  await succeed(
    'simulate',
    '--foliage',
    'full',
    '--terrain',
    'urban',
    '--wind-mph',
    12,
    ...site,
    '--out',
    file,
  );
  await succeed('run', file, '--out', out);
  const suppression = () =>
    Number(csv(out, 'filters.csv').find((row) => row.filter === 'regression-1').suppression_db);
  const at64 = suppression();
  await succeed('run', file, '--out', out, '--filter-pulses', 128, '--suppression-db', 30);
  expect(json(out, 'run.json').recordings).toMatchObject({ fitted: 0, reused: 1 });
  expect(suppression()).toBeLessThan(at64 - 6);
  expect(text(out, 'report.html')).toMatch(/For 30 dB of suppression in nine cells of ten, on 128 pulses/);
  expect(text(out, 'figures/case-1-trees-notch-map.svg')).toContain('m/s');

  await succeed('simulate', '--from', out, '--case', 'trees', '--out', again);
  await succeed('run', again, '--out', copy);
  const [[source], [result]] = [out, copy].map((folder) => csv(folder, 'cases.csv'));
  for (const name of ['notch20_mps', 'notch30_mps', 'notch40_mps', 'notch30_p90_mps'])
    expect(off(result[name], source[name]), name).toBeLessThan(0.05);
  expect(result.simulated).toBe('true');
  expect(
    await clutterfit('simulate', '--from', out, '--case', 'grass', '--out', path('x.npy')),
  ).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/no case "grass".*"trees"/),
  });
  expect((await clutterfit('run', file, '--filter-pulses', 2.5, '--out', out)).code).toBe(2);
});
