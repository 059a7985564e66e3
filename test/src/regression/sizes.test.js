// The sizes and their verdicts, on cases that are made up with known stretches.
import { describe, expect, test } from 'vitest';
import { analyse } from '../../../pipeline/stages/judge.ts';
import { findingOf } from '../../../pipeline/stages/report/prose/finding.ts';
import { billingsley } from '../../../src/model/billingsley.ts';
import { evaluateConstants } from '../../../src/model/constants.ts';
import { PUBLISHED } from '../../../src/model/published.ts';
import { shapeFromSlopes } from '../../../src/model/shape.ts';
import { CASES, OTHER_CONSTANTS } from '../../support/campaigns.js';
import { FITTED_KNEE, madeCase, madeResults } from '../../support/made-cases.js';

const stretched = (model, k) => ({ ...model, ...shapeFromSlopes(model.b / k, model.S / k, model.P0) });
const casesOf = (change = (model) => model, conditions = CASES, constants = PUBLISHED) =>
  conditions.map((each, i) => madeCase(each, change(evaluateConstants(constants, each), each, i)));
function judged(cases, settings = {}, options = {}) {
  const results = madeResults(cases, { ...FITTED_KNEE, ...settings });
  const analysis = analyse(results, options);
  const { headline, details } = findingOf(analysis, results.single);
  return { ...analysis, words: [headline, ...details].join(' ') };
}
const winds = (list) =>
  list.map((windMph, i) => ({ name: `c${i}`, foliage: 'full', terrain: 'urban', windMph }));

describe('the verdict by size', () => {
  test.each([
    [1, 'consistent', /1\.00 \(0\.99 to 1\.01\) times as wide.*same to within 10% in width and 1 dB/],
    [1.06, 'consistent', /same to within.*constants differ/],
    [1.1, 'undetermined', /same to within 1 dB in DC ratio.*width crosses the tolerance of 10%/],
    [1.3, 'differs', /^Down to 35 dB, this clutter is 1\.30 .*different, by more than 10% in width/],
    [0.8, 'differs', /0\.80/],
  ])('on clutter %d times as wide is %s', (k, outcome, words) => {
    const found = judged(casesOf((model) => stretched(model, k)));
    for (const { size } of found.cases) expect(size.width.value).toBeCloseTo(k, 3);
    expect([found.sizes.outcome, found.words, found.verdict.tailOnly]).toEqual([
      outcome,
      expect.stringMatching(words),
      false,
    ]);
  });

  test('follows the tolerances, and sees d_n apart from the width', () => {
    const cases = casesOf((model) => ({ ...stretched(model, 1.3), dn: model.dn + 2 }));
    const { sizes, words } = judged(cases, { widthTolerancePercent: 40 });
    expect([sizes.outcomes, words]).toEqual([
      { width: 'consistent', dn: 'differs' },
      expect.stringMatching(/2\.0 dB higher/),
    ]);
    expect(judged(cases, { widthTolerancePercent: 40, dnToleranceDb: 3 }).sizes.outcome).toBe('consistent');
  });

  test.each([
    ['foliage', ({ foliage }) => foliage === 'full', /for full foliage, 1\.25/],
    [
      'wind',
      ({ foliage, windMph }) => windMph < (foliage === 'full' ? 9 : 15),
      /in its lighter winds, 1\.25/,
    ],
  ])('finds opposite errors by %s that the mean hides', (_, isWider, words) => {
    const found = judged(casesOf((model, each) => stretched(model, isWider(each) ? 1.25 : 0.8)));
    expect(found.sizes.whole.width.value).toBeCloseTo(1, 1);
    expect([found.sizes.outcome, found.words]).toEqual(['differs', expect.stringMatching(words)]);
  });

  test('is the same for another tail, which is named as what differs', () => {
    // The same parabola, with its knee 3 dB higher and so a steeper tail.
    const steeper = ({ a, b, P0, ...rest }) => ({
      ...rest,
      ...shapeFromSlopes(b, -Math.sqrt(b * b + 2 * a * (P0 + 3)), P0 + 3),
    });
    const { sizes, verdict, words } = judged(casesOf(steeper));
    expect([sizes.outcome, verdict.clutter, verdict.tailOnly]).toEqual(['consistent', 'differs', true]);
    expect(words).toMatch(/Only constants that rest on the tail differ/);
  });

  test('is given for one case', () => {
    const { sizes } = judged(casesOf((model) => stretched(model, 1.3), winds([10])));
    expect(sizes).toMatchObject({
      outcome: 'differs',
      whole: { width: { interval: [expect.closeTo(1.274), expect.closeTo(1.326)] } },
    });
  });

  test('is not given for a handful of gates', () => {
    const [only] = casesOf((model) => stretched(model, 1.3), winds([10]));
    const { sizes, words } = judged([{ ...only, counts: { ok: 6 } }]);
    expect([sizes.outcome, words]).toEqual([
      'undetermined',
      expect.stringMatching(/1\.30 times.*record more gates/),
    ]);
  });

  test('leaves out a case that the model has no spectrum for, or does not hold for', () => {
    const cases = casesOf(undefined, winds([4, 8, 12, 16, 17]));
    Object.assign(cases[0], { foliage: 'oak' });
    Object.assign(cases[4], { windMph: 21 });
    const { sizes, cases: judgedCases } = judged(cases);
    expect([sizes.leftOut, judgedCases[0].size, judgedCases[4].size.extrapolated]).toEqual([
      ['c0', 'c4'],
      undefined,
      true,
    ]);
    expect(sizes.whole.width.value).toBeCloseTo(1, 3);
    expect(judged([cases[4]])).toMatchObject({
      sizes: { outcome: 'undetermined' },
      words: expect.stringMatching(/No wind lies within/),
    });
  });

  test.each([1, 1.3])(
    'against another campaign finds a stretch of %d, though its table misses its spectra',
    (k) => {
      const residual = (stretch) => ({ speedsMps: [0, 5 * stretch], db: [0, 20] });
      const campaign = (stretch) =>
        casesOf((model) => stretched(model, stretch), CASES, OTHER_CONSTANTS).map((each) => ({
          ...each,
          residual: residual(stretch),
        }));
      const { sizes } = judged(campaign(k), {}, { reference: judged(campaign(1)) });
      expect(sizes.whole.width.value / k).toBeCloseTo(1, 2);
    },
  );
});

describe('the model that predicts best', () => {
  const gaps = (cases) =>
    Object.fromEntries(judged(cases).predictions.map(({ model, gapDb }) => [model, gapDb]));

  test("is the campaign's own for wider clutter, and Billingsley's for his", () => {
    expect(Object.keys(gaps(casesOf((model) => stretched(model, 1.3))))).toEqual([
      'own',
      'published',
      'billingsley',
    ]);
    const his = gaps(casesOf((model, { windMph }) => ({ ...model, ...billingsley(windMph, 9.4) })));
    expect([his.billingsley, his.published > 3]).toEqual([expect.closeTo(0, 6), true]);
  });

  test('is scored without the wind that it predicts', () => {
    // A table fitted to all three winds would halve this case's error.
    const cases = casesOf((model, _, i) => stretched(model, i === 1 ? 1.3 : 1), winds([5, 8, 12]));
    const worst = (name) => judged(cases).predictions.find(({ model }) => model === name).worstGapDb;
    expect(worst('own')).toBeGreaterThan(0.9 * worst('published'));
  });
});

describe('a suspect wind', () => {
  const TRUE_WINDS = [3, 4, 5.5, 7, 9, 11, 14, 16];
  const suspects = (cases) =>
    judged(cases).cases.flatMap(({ name, warnings }) => warnings.map(({ size }) => [name, Math.round(size)]));

  test('is named in three cases of eight whose anemometer stuck, with the wind that their widths suggest', () => {
    const cases = casesOf(undefined, winds(TRUE_WINDS)).map((each, i) =>
      i < 5 ? each : { ...each, windMph: 5 },
    );
    expect(suspects(cases)).toEqual([
      ['c5', 11],
      ['c6', 14],
      ['c7', 16],
    ]);
    expect(judged(cases).words).toMatch(/Check the wind of c5, c6 and c7/);
  });

  test("is not named for winds that are 15% off, or for Billingsley's clutter", () => {
    const off = casesOf(undefined, winds(TRUE_WINDS)).map((each, i) => ({
      ...each,
      windMph: each.windMph * (i % 3 ? 1.15 : 0.85),
    }));
    const his = casesOf((model, { windMph }) => ({ ...model, ...billingsley(windMph, 9.4) }));
    expect([suspects(off), suspects(his)]).toEqual([[], []]);
  });
});
