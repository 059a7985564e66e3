// Sizes, misfits and the paper's claim, from the I/Q of untidy sites.
import { expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { analyse } from '../../pipeline/stages/judge.ts';
import { fitSector } from '../support/campaigns.js';
import { clutterfit, succeed } from '../support/cli.js';
import { csv, json, temporaryFolder } from '../support/files.js';
import { sitePlan, SITES, siteTruth } from '../support/sites.js';
import { caseOf, trueRatio } from '../support/untidy.js';

const { path } = temporaryFolder();
const BREEZE = { name: 'trees', foliage: 'full', terrain: 'urban', windMph: 10 };
const STRONG = { clutter: { severity: 85, span: 15 } };

function judged(traits, more = {}) {
  const plan = sitePlan({ ...traits, ...STRONG }, { gates: 16, ...more });
  const fitted = fitSector(plan);
  const { sizes, claim } = analyse({
    cases: [caseOf(BREEZE, fitted)],
    settings: DEFAULT_SETTINGS,
    single: true,
  });
  return { ...fitted, plan, width: sizes.whole.width, claim };
}
const reachOf = ([low, high]) => (high - low) / 2;

test.each(['stands', 'steep-tail', 'wider'])(
  'the width ratio of %s is that of its true spectrum, with no warning',
  (name) => {
    const { width, plan, median, notes } = judged(SITES[name]);
    expect(Math.abs(width.value / trueRatio(plan, median.values) - 1)).toBeLessThan(0.04);
    expect(notes).toEqual([]);
  },
);

test('a misfit widens the intervals until they hold the truth, and tidy spectra pay nothing', () => {
  const [tidy, rippled] = [judged(SITES.tidy), judged(SITES.rippled)];
  expect([tidy.shapes.misfitDb < 0.2, rippled.shapes.misfitDb > 0.5, rippled.shapes.modelFits]).toEqual([
    true,
    true,
    true,
  ]);
  expect(reachOf(tidy.median.intervals.b)).toBeLessThan(0.05 * tidy.plan.spectrum.b);
  for (const name of ['b', 'dn'])
    expect(reachOf(rippled.median.intervals[name]) / reachOf(tidy.median.intervals[name])).toBeGreaterThan(2);
  const { dn } = siteTruth(rippled.plan).median;
  expect(rippled.median.intervals.dn).toSatisfy(([low, high]) => low < dn && dn < high);
});

test('cells whose DC ratios differ by 8 dB give the d_n of the median cell', () => {
  const { median, plan } = judged({ ...SITES.tidy, 'dc-spread': 8 }, { gates: 40, pulses: 2048 });
  expect(Math.abs(median.values.dn - siteTruth(plan).median.dn)).toBeLessThan(0.35);
});

test("the parabola's gain is the closed form's", () => {
  const { claim, median } = judged(SITES.tidy);
  // A parabola a v²/2 lies a L²/√720 from its best line, rms, over a span L: here from bin 2 to 15 dB over the floor.
  const { a, b, c } = median.values;
  const spanMps =
    (b - Math.sqrt(b * b - 2 * a * Math.min(c - 15, -median.values.P0))) / a +
    Math.max(0, c - 15 + median.values.P0) / -median.values.S -
    0.02;
  expect(claim.outcome).toBe('holds');
  expect(claim.gainDb / ((a * spanMps ** 2) / Math.sqrt(720))).toBeCloseTo(1, 0.5);
});

test.each([
  ['a straight line', SITES.billingsley, {}, 'notShown'],
  [
    'a line with a flatter foot, which eq 3 would fit with its tail',
    SITES.tidy,
    { acPower: (v) => Math.exp(-12 * v) + 1e-6 * Math.exp(-v / 2) },
    'notShown',
  ],
  ['a Gaussian', SITES.tidy, { acPower: (v) => Math.exp(-0.5 * (v / 0.15) ** 2) }, 'reversed'],
  ['too few gates', SITES.tidy, { gates: 2 }, undefined],
])("the paper's claim is not made for %s", (_, traits, more, outcome) => {
  expect(judged(traits, more).claim?.outcome).toBe(outcome);
});

test('validate --by-size judges one recording, and a tolerance refits nothing', async () => {
  const conditions = ['--foliage', 'full', '--terrain', 'urban', '--wind-mph', 10];
  const [file, out] = [path('wider.arrow'), path('wider')];
  await succeed(
    'simulate',
    ...conditions,
    '--beams',
    10,
    '--gates',
    12,
    '--trait',
    'wider=1.3',
    '--out',
    file,
  );
  await succeed('run', file, ...conditions, '--out', out, '--width-tolerance-percent', 50);
  expect(Number(csv(out, 'cases.csv')[0].width_ratio)).toBeCloseTo(1.3, 1);
  const { code, stdout } = await clutterfit(
    'validate',
    out,
    '--by-size',
    '--width-tolerance-percent',
    10,
    '--json',
  );
  expect([code, JSON.parse(stdout).sizes]).toMatchObject([
    4,
    { outcome: 'differs', width_ratio: { value: expect.closeTo(1.3, 1) } },
  ]);
  await succeed('validate', out, '--by-size');
  await succeed('run', file, ...conditions, '--out', out, '--misfit-tolerance-db', 2, '--dn-tolerance-db', 2);
  expect(json(out, 'run.json').recordings).toMatchObject({ fitted: 0, reused: 1 });
});
