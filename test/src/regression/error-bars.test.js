// The error bars against closed forms, each closely enough to notice a wrong level, tail or missing term.
import { expect, test } from 'vitest';
import { regress } from '../../../pipeline/stages/regress.ts';
import { Jackknife } from '../../../src/cases/jackknife.ts';
import { emptyTable } from '../../../src/gates/table.ts';
import { evaluateConstants } from '../../../src/model/constants.ts';
import { PUBLISHED } from '../../../src/model/published.ts';
import { caseMean } from '../../../src/regression/case-mean.ts';
import { compare } from '../../../src/regression/comparison.ts';
import { SCENES } from '../../../src/simulation/sector.ts';
import { CASES, fitSector } from '../../support/campaigns.js';
import { ERRORS, FITTED_KNEE } from '../../support/made-cases.js';

// From a table of Student's t, at 97.5%.
const T = { 4: 2.776, 9: 2.262 };

/** Cases that lie exactly on the published curves, and whose c + d_n has a known sampling error. */
function exactCases(cPlusDn, more = {}) {
  return CASES.map((conditions) => ({
    ...conditions,
    median: {
      values: evaluateConstants(PUBLISHED, conditions),
      knee: 'measured',
      errors: { ...ERRORS, cPlusDn },
      ...more,
    },
  }));
}

function c0Row(cases, c0 = PUBLISHED.c0) {
  const rows = compare(
    regress(cases, FITTED_KNEE).regressions,
    { constants: { ...PUBLISHED, c0 } },
    FITTED_KNEE,
  );
  const row = rows.find(({ name }) => name === 'c0');
  return { ...row, reach: (row.interval[1] - row.interval[0]) / 2 };
}

const within = (share) => (ratio) => Math.abs(ratio - 1) < share;
/** The method's own bias in c, as docs/uncertainty.md gives it. */
const BIAS_DB = 0.12;
const NOISY_DB = 3;
const NOISY_MEAN_DB = Math.hypot(NOISY_DB / Math.sqrt(CASES.length), BIAS_DB);

test("a constant's interval reaches 1.96 standard errors", () => {
  expect(c0Row(exactCases(NOISY_DB)).reach / (1.96 * NOISY_MEAN_DB)).toSatisfy(within(0.07));
});

test('a reference that far off has a two-sided p-value of 5%, on either side', () => {
  for (const side of [-1, 1]) {
    const { p } = c0Row(exactCases(NOISY_DB), PUBLISHED.c0 + side * 1.96 * NOISY_MEAN_DB);
    expect(p).toSatisfy((value) => value > 0.038 && value < 0.075);
  }
});

test("perfect cases leave the method's own bias in the interval", () => {
  expect(c0Row(exactCases(0.001)).reach / (1.96 * BIAS_DB)).toSatisfy(within(0.07));
});

test("the cases' misfit adds to that, and does not average away", () => {
  const shift = (c) => ({ b: 0, f: 0, dn: 0, P0: 0, q0: c, c });
  const { reach } = c0Row(exactCases(0.001, { misfitShifts: [shift(0.3), shift(0.4)] }));
  expect(reach / (1.96 * Math.hypot(BIAS_DB, 0.5))).toSatisfy(within(0.07));
});

test('an interval that only a misfit makes wide keeps its verdict', () => {
  const misfitShifts = [{ b: 0, f: 0, dn: 0, P0: 0, q0: 2, c: 2 }];
  const rows = [exactCases(0.001, { misfitShifts }), exactCases(7.5)].map((cases) => c0Row(cases));
  expect(rows.map(({ reach, verdict }) => [Math.round(reach), verdict])).toEqual([
    [4, 'consistent'],
    [4, 'undetermined'],
  ]);
});

test("a case's interval takes Student's t for its blocks, and the normal's 1.96 for a bias", () => {
  const table = emptyTable(50);
  const rows = [...table.gate.keys()];
  for (const row of rows) [table.gate[row], table.azimuthDeg[row]] = [row, row % 10];
  const jackknife = new Jackknife(table, rows);
  expect([jackknife.halfWidth(1), jackknife.halfWidth(0, 1)]).toEqual([
    expect.closeTo(T[9], 3),
    expect.closeTo(1.96, 3),
  ]);
});

test("a mean over cases has Student's interval, and their common bias whole", () => {
  const readings = (bias) =>
    [1, 2, 3, 4, 5].map((value) => ({ value, error: { sampling: 0, bias }, byLogWind: 0, occasion: value }));
  expect(caseMean(readings(0))).toEqual({ value: 3, reach: expect.closeTo(T[4] * Math.sqrt(2.5 / 5), 2) });
  expect(caseMean(readings(1)).reach).toBeCloseTo(Math.hypot(T[4] * Math.sqrt(2.5 / 5), 1.96), 2);
});

test("c leaves out the receiver's noise, even where that is a third of the floor", () => {
  const spectrum = evaluateConstants(PUBLISHED, { foliage: 'full', terrain: 'urban', windMph: 10 });
  // This floor holds 45 dB less power than the clutter, so it stands 3 dB over the noise, which lifts it by 1.8 dB.
  const scene = { ...SCENES.uniform, mix: { clutter: 0.7, noise: 0.3 }, clutterDb: [48, 48] };
  const { median, cIsLowerBound } = fitSector({ spectrum, scene, gates: 20 }, { minFloorDb: 1 });
  expect(cIsLowerBound).toBe(false);
  expect(Math.abs(median.values.c - spectrum.c)).toBeLessThan(0.9);
});
