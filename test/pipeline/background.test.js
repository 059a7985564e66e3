// From a simulated site with something else in the beam to its case.
import { describe, expect, test } from 'vitest';
import { backgroundSentences } from '../../pipeline/stages/report/prose/background.ts';
import { rowsWith } from '../../src/gates/table.ts';
import { simulatedSector } from '../../src/simulation/sector.ts';
import { median } from '../../src/statistics/descriptive.ts';
import { fitWhole } from '../support/campaigns.js';
import { SITES, sitePlan, siteTruth, trueGates } from '../support/sites.js';

const WEAKER = { severity: 75, span: 45 };
const off = (value, truth) => Math.abs(value / truth - 1);

function fitSite(traits, more, settings) {
  const plan = sitePlan({ ...SITES.tidy, ...traits }, { gates: 40, ...more });
  const fits = fitWhole(simulatedSector(plan), settings);
  return { ...fits, plan, said: backgroundSentences([fits.summary.background], 1).join(' ') };
}

/** With phase noise of −48 dBc, the floor lies this far under the published AC peak at 10 mph. */
const TRUE_C = 65.6;

test('a tidy site has a white background, and loses no strong gate', () => {
  const { summary, said, table, plan } = fitSite({});
  expect([summary.background.colour, said]).toEqual([undefined, '']);
  expect(Math.max(...summary.background.noiseDb.map(Math.abs))).toBeLessThan(0.3);
  const strong = trueGates(plan)
    .flat()
    .filter(({ clutterPower }) => clutterPower > 1e4);
  expect(rowsWith(table, 'ok').length).toBeGreaterThan(0.99 * strong.length);
});

describe('insects or rain in every gate', () => {
  test.each([
    [10, 5],
    [25, -5],
    [15, 0],
    [25, 1.5],
    [35, 0],
  ])('at %d dB and %d m/s are named, and the clutter is measured on top', (severity, mps) => {
    const { median, measures, summary, said, table, plan } = fitSite({
      clutter: WEAKER,
      insects: { severity, mps },
    });
    const { overNoiseDb, velocityMps } = summary.background.colour;
    expect(Math.abs(overNoiseDb - severity)).toBeLessThan(1.5);
    expect(Math.abs(velocityMps - mps)).toBeLessThan(0.3);
    expect(said).toMatch(/^Clear air or rain/);
    expect(off(median.values.b, plan.spectrum.b)).toBeLessThan(0.05);
    expect(off(measures.notch30Mps.value, siteTruth(plan).median.notch30Mps)).toBeLessThan(0.06);
    // A Gaussian 1 m/s wide stands 13.7 dB over its mean level.
    if (!mps) expect(Math.abs(table.backgroundDb[0] - severity - 13.7)).toBeLessThan(2);
  });

  test('are found where no gate is empty', () => {
    const { median, summary, plan } = fitSite({ empty: 0, insects: { severity: 25, mps: 3 } });
    expect(summary.background.colour.velocityMps).toBeCloseTo(3, 0);
    expect(off(median.values.f, plan.spectrum.f)).toBeLessThan(0.04);
  });

  test('are found where few gates hold clutter', () => {
    const { measures, summary, plan } = fitSite(
      { empty: 90, insects: { severity: 25, mps: 0.5 } },
      { gates: 80 },
    );
    expect(summary.background.colour.velocityMps).toBeCloseTo(0.5, 0);
    expect(off(measures.notch30Mps.value, siteTruth(plan).median.notch30Mps)).toBeLessThan(0.08);
  });

  test('of a patch are found at its ranges alone', () => {
    const { median, summary, plan } = fitSite({ rain: { severity: 35, mps: 3, from: 40, to: 80 } });
    const { levels, gatesPerStep } = summary.background;
    expect([5, 25, 37].map((gate) => /[^a]/.test(levels[Math.floor(gate / gatesPerStep)]))).toEqual([
      false,
      true,
      false,
    ]);
    expect(off(median.values.f, plan.spectrum.f)).toBeLessThan(0.04);
  });

  test('are fitted alike by the two engines', () => {
    const [simd, reference] = ['simd', 'reference'].map((engine) =>
      fitSite({ insects: { severity: 20, mps: 1 } }, { beams: 4, gates: 20 }, { engine }),
    );
    for (const name of ['b', 'c', 'dn', 'f'])
      expect(off(simd.median.values[name], reference.median.values[name]), name).toBeLessThan(0.005);
  });
});

test.each([
  ['a noise step of 6 dB', { clutter: { ...WEAKER, to: 60 }, 'noise-step': 6 }],
  ['a noise step of 18 dB', SITES['noise-step']],
  ['gates blanked by 10 dB', { ...SITES.blanked, blanked: 10 }],
  ['gates blanked by 40 dB', { ...SITES.blanked, blanked: 40 }],
  ['a second trip of 15 dB', { clutter: WEAKER, 'second-trip': 15 }],
  ['a second trip of 30 dB', SITES['second-trip']],
])('%s leaves c right', (_, traits) => {
  const { median: middle, cIsLowerBound, table, plan } = fitSite(traits);
  expect(cIsLowerBound).toBe(false);
  expect(Math.abs(middle.values.c - TRUE_C)).toBeLessThan(1);
  const errorsDb = trueGates(plan)
    .flat()
    .flatMap(({ clutterPower, noisePower, incoherentPower = 0 }, row) =>
      clutterPower ? [Math.abs(table.noiseDb[row] - 10 * Math.log10(noisePower + incoherentPower))] : [],
    );
  expect(median(errorsDb)).toBeLessThan(0.3);
});

describe('noise that falls toward the Nyquist velocity', () => {
  test.each([2, 6, 10])('by %d dB is not taken for a tail', (tiltDb) => {
    const { measures, shapes, cIsLowerBound, said, plan } = fitSite({
      ...SITES['tilted-noise-2'],
      'tilted-noise': tiltDb,
    });
    expect([shapes.bestShape, cIsLowerBound]).toEqual(['exponential', true]);
    expect(off(measures.measuredWidthMps.value, siteTruth(plan).median.measuredWidthMps)).toBeLessThan(0.06);
    expect(said).toMatch(/^The noise is not white/);
  });

  test.each([3, 6])('by %d dB is allowed for where no gate is weak', (tiltDb) => {
    const { measures, summary, cIsLowerBound, plan } = fitSite(
      { clutter: { severity: 35, span: 2 }, empty: 0, billingsley: 1, 'tilted-noise': tiltDb },
      { gates: 10 },
    );
    expect([summary.noiseSource, cIsLowerBound]).toEqual(['unknown', true]);
    expect(Math.abs(summary.background.slopeDb - tiltDb)).toBeLessThan(1);
    expect(off(measures.notch30Mps.value, siteTruth(plan).median.notch30Mps)).toBeLessThan(0.05);
  });
});

test.each([
  ['swaying branches at 4 mph', SITES.swaying, 4],
  ['swaying branches at 10 mph', SITES.swaying, 10],
  ['swaying branches at 17 mph', SITES.swaying, 17],
  ['cells that differ by 25%', { 'width-spread': 0.25, 'dc-spread': 4 }, 10],
  ['cells that differ by 50%', { 'width-spread': 0.5, 'dc-spread': 10 }, 10],
])('%s keep their gates, and their notches', (_, traits, windMph) => {
  const { measures, table, said, plan } = fitSite(
    { ...traits, clutter: { severity: 85, span: 30 }, empty: 5 },
    { windMph, gates: 30 },
  );
  expect(rowsWith(table, 'contaminated').length).toBeLessThan(0.02 * table.status.length);
  expect(off(measures.notch30Mps.value, siteTruth(plan).median.notch30Mps)).toBeLessThan(0.06);
  expect(said).toBe('');
});

test('showers and vehicles stay out among cells that vary widely', () => {
  const { table, plan } = fitSite({ ...SITES.varied, showers: 12, traffic: 12 }, { gates: 60 });
  const passed = trueGates(plan)
    .flat()
    .flatMap(({ kind }, row) => (kind === 'rain' || kind === 'target' ? [!table.status[row]] : []));
  expect(passed.length).toBeGreaterThan(100);
  expect(passed.filter(Boolean).length / passed.length).toBeLessThan(0.02);
});
