import { describe, expect, test } from 'vitest';
import { notesOn } from '../../../pipeline/stages/report/prose/remarks.ts';
import { regress } from '../../../pipeline/stages/regress.ts';
import { evaluateConstants } from '../../../src/model/constants.ts';
import { PUBLISHED } from '../../../src/model/published.ts';
import { compare, differences } from '../../../src/regression/comparison.ts';
import { constantSentences } from '../../../pipeline/stages/report/prose/constant-sentences.ts';
import { constantsVerdict } from '../../../src/regression/verdict.ts';
import { mean } from '../../../src/statistics/descriptive.ts';
import { Random } from '../../../src/statistics/random.ts';
import { CASES, fitSector, OTHER_CONSTANTS, scatteredCase } from '../../support/campaigns.js';
import { STRONG } from '../../support/cli.js';
import { ERRORS, FITTED_KNEE, madeShapes } from '../../support/made-cases.js';
import { caseHits, constantHits } from '../../support/coverage.js';

const caseOf = (conditions, values, knee = 'measured') => ({
  ...conditions,
  cIsLowerBound: false,
  median: { values, errors: ERRORS, knee },
});
const exact = (constants, cases = CASES, knee) =>
  cases.map((conditions) => caseOf(conditions, evaluateConstants(constants, conditions), knee));
/** The same clutter on a radar whose floor is lower by so many dB. */
const lowerFloor = (constants, db) => ({ ...constants, c0: constants.c0 + db, q0: constants.q0 + db });
const altered = (each, values, knee) => caseOf(each, { ...each.median.values, ...values }, knee);
const TIED = { ...FITTED_KNEE, q0Db: 15 };
const winds = (list, foliage = 'full') =>
  list.map((windMph, i) => ({ name: `c${i}`, foliage, terrain: 'urban', windMph }));
const rowsOf = (cases, reference = { constants: PUBLISHED }, settings = FITTED_KNEE) =>
  compare(regress(cases, settings).regressions, reference, settings).map((each) => ({
    ...each,
    notes: notesOn(each),
  }));
const finding = (rows) => {
  const verdict = constantsVerdict(rows);
  return { ...verdict, words: constantSentences(rows, verdict, 'the paper').summary.join(' ') };
};
const names = (rows) => rows.map((each) => each.name);
const row = (rows, name) => rows.find((each) => each.name === name);

test('exact cases give their constants back', () => {
  const { constants } = regress(exact(OTHER_CONSTANTS), FITTED_KNEE);
  const close = (value) =>
    typeof value === 'number'
      ? expect.closeTo(value, 5)
      : Object.fromEntries(Object.entries(value).map(([key, each]) => [key, close(each)]));
  expect(constants).toMatchObject(close({ ...OTHER_CONSTANTS, c0_minus_q0: 46.5 }));
  expect(constants.foliage.full).toMatchObject({ wind_min_mph: 2.5, wind_max_mph: 17 });
});

describe('a constant that the cases cannot determine', () => {
  test('is empty at one wind, with the reason', () => {
    const rows = rowsOf(exact(PUBLISHED, winds([5, 5, 5])));
    for (const name of ['f0', 'f1', 'b0', 'd0', 'd2'])
      expect(row(rows, name)).toMatchObject({
        value: undefined,
        verdict: 'undetermined',
        notes: [expect.stringMatching(/different winds/)],
      });
    expect(row(rows, 'c0').value).toBeCloseTo(65.3);
  });

  test('has a value but no verdict when no case is to spare', () => {
    expect(row(rowsOf(exact(PUBLISHED, winds([5, 10]))), 'f0')).toMatchObject({
      value: expect.closeTo(130.3),
      verdict: 'undetermined',
    });
  });

  test('is d0 and d1 when no wind is light', () => {
    const rows = rowsOf(exact(PUBLISHED, winds([12, 14, 20, 26, 33], 'light')));
    expect([row(rows, 'd0').value, row(rows, 'd1').value]).toEqual([undefined, undefined]);
    expect(row(rows, 'd0').notes.join()).toMatch(/light wind/);
  });

  test('is empty when its interval has an open end, though the curve can still be evaluated', () => {
    const cases = exact(PUBLISHED, winds([4, 8, 11, 14, 16])).map((each, i) =>
      altered(each, { dn: each.median.values.dn + [0, 0.03, -0.08, 0.1, -0.05][i] }),
    );
    const rows = rowsOf(cases);
    expect(row(rows, 'd0')).toMatchObject({ value: undefined, interval: undefined, verdict: 'undetermined' });
    expect(row(rows, 'd0').notes.join()).toMatch(/do not bound d0: its interval is .* to ∞/);
    expect(rows.flatMap((each) => each.interval ?? []).every(Number.isFinite)).toBe(true);
    const { constants } = regress(cases, FITTED_KNEE);
    expect(constants.terrain.urban.d0).toBeNull();
    expect(evaluateConstants(constants, cases[0]).dn).toBeCloseTo(cases[0].median.values.dn, 1);
    expect(() => evaluateConstants(constants, { ...cases[0], windMph: 3 })).toThrow(/d0 and d1 undetermined/);
  });

  test('is never a negative d2, nor has an interval below zero', () => {
    const dns = [9, 4.4, 2.1, 0.9, 0.25, 0.02];
    const cases = exact(PUBLISHED, winds([3, 4, 5, 6, 7, 8])).map((each, i) => altered(each, { dn: dns[i] }));
    const { value, interval, notes } = row(rowsOf(cases), 'd2');
    expect([value, interval[0], notes]).toEqual([0, 0, [expect.stringMatching(/Held at 0/)]]);
    const { constants } = regress(cases, FITTED_KNEE);
    cases.forEach((each, i) =>
      expect(Math.abs(evaluateConstants(constants, each).dn - dns[i])).toBeLessThan(0.3),
    );
  });

  test('leaves a campaign neither confirming nor contradicting', () => {
    expect(finding(rowsOf(exact(PUBLISHED, winds([5])))).outcome).toBe('undetermined');
  });
});

describe('verdicts', () => {
  test('are consistent for the published table, and empty for a new label', () => {
    const extra = exact(PUBLISHED, winds([4, 8, 16])).map((each) => ({ ...each, foliage: 'oak' }));
    const rows = rowsOf([...exact(PUBLISHED), ...extra]);
    for (const each of rows) expect(each.verdict, each.name).toBe(each.foliage === 'oak' ? '' : 'consistent');
  });

  test('single out the foliage that differs', () => {
    const changed = { ...PUBLISHED, foliage: { ...PUBLISHED.foliage, full: { f0: 105, f1: -31 } } };
    expect(differences(rowsOf(exact(changed))).map((each) => `${each.name} ${each.foliage}`)).toEqual([
      'f0 full',
      'f1 full',
      'f curve full',
    ]);
  });

  test("allow for another campaign's own uncertainty", () => {
    const random = new Random(5);
    const other = regress(
      CASES.map((conditions) => caseOf(conditions, scatteredCase(PUBLISHED, conditions, 0.1, random))),
      { ...FITTED_KNEE, stream: 'reference' },
    );
    expect(differences(rowsOf(exact(PUBLISHED), { constants: other.constants }))).not.toEqual([]);
    expect(differences(rowsOf(exact(PUBLISHED), other))).toEqual([]);
  });

  test('are withheld where the floor is hidden', () => {
    const hidden = rowsOf(exact(OTHER_CONSTANTS).map((each) => ({ ...each, cIsLowerBound: true })));
    expect(row(hidden, 'c0')).toMatchObject({
      value: expect.closeTo(61.5),
      verdict: 'undetermined',
      notes: [expect.stringMatching(/lower bound/)],
    });
  });

  test('leave out a case with a hidden floor when the others suffice', () => {
    const cases = exact(PUBLISHED);
    cases[3] = { ...caseOf(CASES[3], { ...cases[3].median.values, c: 35 }), cIsLowerBound: true };
    expect(row(rowsOf(cases), 'c0')).toMatchObject({
      value: expect.closeTo(65.3),
      cases: 13,
      verdict: 'consistent',
    });
  });
});

describe('the same trees on a radar with another floor', () => {
  const cases = exact(lowerFloor(PUBLISHED, 5));

  test("differ only in the radar's constants, and the finding says so", () => {
    const rows = rowsOf(cases);
    expect(names(differences(rows))).toEqual(['c0', 'q0']);
    expect(row(rows, 'c0_minus_q0')).toMatchObject({ value: expect.closeTo(50.3), verdict: 'consistent' });
    expect(finding(rows)).toMatchObject({
      outcome: 'differs',
      clutter: 'consistent',
      words: expect.stringMatching(/constants show no difference.*radar differs in c0 and q0/),
    });
  });

  test("pass when only the clutter is judged, with Holm's adjustment over those rows alone", () => {
    const rows = rowsOf(cases, undefined, { ...FITTED_KNEE, clutterOnly: true });
    expect([rows.length, row(rows, 'c0'), row(rows, 'q0')]).toEqual([17, undefined, undefined]);
    expect(finding(rows).outcome).toBe('consistent');
    const deeperKnee = rowsOf(exact({ ...PUBLISHED, q0: 12 }), undefined, {
      ...FITTED_KNEE,
      clutterOnly: true,
    });
    expect(differences(deeperKnee)).toMatchObject([
      { name: 'c0_minus_q0', pAdjusted: expect.closeTo(17 / 2001, 6) },
    ]);
  });

  test('get no verdict on the clutter if either campaign tied its knee', () => {
    // What a tied fit makes of them: the knee 15 dB over the lower floor, and f too small.
    const biased = { ...PUBLISHED, c0: 70.3, foliage: OTHER_CONSTANTS.foliage };
    const rows = rowsOf(exact(biased, CASES, 'tied'), undefined, TIED);
    expect(names(differences(rows))).toEqual(['c0']);
    expect(row(rows, 'f0').notes.join()).toMatch(/Depends on the radar's floor.*5 dB lower/);
    expect(['q0', 'c0_minus_q0'].map((name) => row(rows, name).verdict)).toEqual(['assumed', 'assumed']);
    const tiedReference = regress(exact(biased, CASES, 'tied'), { ...TIED, stream: 'reference' });
    expect(differences(rowsOf(cases, tiedReference))).toEqual([]);
  });

  test('get their verdict if the knee is tied at the right height', () => {
    const rows = rowsOf(exact(lowerFloor(PUBLISHED, 5), CASES, 'tied'), undefined, { ...TIED, q0Db: 20 });
    expect(row(rows, 'f0').verdict).toBe('consistent');
  });
});

describe('a flawed case', () => {
  const withCase = (change) => exact(PUBLISHED).map((each, i) => (i === 3 ? change(each) : each));
  const counts = (rows) => ['b0', 'c0', 'f0', 'q0', 'c0_minus_q0'].map((name) => row(rows, name).cases);
  const noisy = (each) => ({ ...each, cIsLowerBound: true });

  test.each([
    ['under receiver noise', noisy, [14, 13, 6, 13, 14]],
    ['with a hidden knee', (each) => altered(each, { f: 5, P0: -80 }, 'hidden'), [13, 14, 5, 13, 13]],
    [
      'whose DC line was removed',
      (each) => ({ ...each, median: { ...altered(each, { dn: 0 }).median, dcRemoved: true } }),
      [14, 13, 6, 14, 13],
    ],
    ['with no knee', (each) => altered(each, { P0: -80 }, 'absent'), [13, 14, 6, 13, 13]],
    [
      'whose floor is not level',
      (each) => ({ ...noisy(altered(each, { f: 5 })), tailHidden: true }),
      [13, 13, 5, 13, 13],
    ],
    ['that misfits', (each) => ({ ...each, shapes: madeShapes([9, 40, 0], false) }), [14, 14, 6, 14, 14]],
  ])('%s stays out of just the fits that it would spoil', (_, change, expected) => {
    const rows = rowsOf(withCase(change));
    expect(counts(rows)).toEqual(expected);
    expect(rows.filter((each) => each.verdict !== 'consistent')).toEqual([]);
  });

  test('under receiver noise spoils f and b too if its knee is tied', () => {
    const cases = exact(PUBLISHED, CASES, 'tied');
    const rows = rowsOf(cases.with(3, noisy(cases[3])), undefined, TIED);
    expect(counts(rows).slice(0, 3)).toEqual([13, 13, 5]);
  });

  test('leaves P0 right where c0 and c0 − q0 rest on different cases', () => {
    const cases = exact(PUBLISHED).map((each) => noisy(altered(each, { c: each.median.values.c - 8 })));
    cases[0] = altered(cases[0], { c: cases[0].median.values.c + 8 }, 'hidden');
    const model = evaluateConstants(regress(cases, FITTED_KNEE).constants, CASES[2]);
    const { P0, c } = evaluateConstants(PUBLISHED, CASES[2]);
    expect([model.P0, model.c]).toEqual([expect.closeTo(P0, 3), expect.closeTo(c, 3)]);
  });

  test('that misfits costs no verdict, even if all do', () => {
    const misfit = (each) => ({ ...each, shapes: madeShapes([9, 40, 0], false) });
    expect(finding(rowsOf(exact(PUBLISHED).map(misfit))).outcome).toBe('consistent');
    expect(finding(rowsOf(exact(OTHER_CONSTANTS).map(misfit))).outcome).toBe('differs');
  });

  test('whose floor is not level gives no verdict on f, S or P0 where no other case can', () => {
    const rows = rowsOf(exact(OTHER_CONSTANTS).map((each) => ({ ...noisy(each), tailHidden: true })));
    expect(new Set(names(rows.filter(({ verdict }) => verdict !== 'undetermined')))).toEqual(
      new Set(['d0', 'd1', 'd2', 'd_n curve']),
    );
  });

  test('gives no verdict and no q0 when every knee is hidden', () => {
    const rows = rowsOf(exact(OTHER_CONSTANTS, CASES, 'hidden'));
    expect(row(rows, 'f0')).toMatchObject({ interval: undefined, verdict: 'undetermined' });
    expect(finding(rowsOf(exact(PUBLISHED, CASES, 'hidden'))).words).toMatch(
      /but \d+ of its 17 constants and curves could not be judged/,
    );
    for (const name of ['q0', 'c0_minus_q0'])
      expect(row(rows, name)).toMatchObject({
        value: undefined,
        notes: [expect.stringMatching(/No case shows its knee/)],
      });
  });
});

test("a wind log's spread widens the intervals that depend on wind, and no others", () => {
  const widths = (share) => {
    const rows = rowsOf(exact(PUBLISHED).map((each) => ({ ...each, windSpreadMph: share * each.windMph })));
    return ['f1', 'c0'].map((name) => row(rows, name).interval[1] - row(rows, name).interval[0]);
  };
  const [steady, gusty] = [0, 0.4].map(widths);
  expect(gusty[0] / steady[0]).toBeGreaterThan(2);
  expect(gusty[1] / steady[1]).toBeCloseTo(1, 0.6);
});

test('intervals follow the seed', () => {
  const interval = (seed) =>
    row(rowsOf(exact(PUBLISHED), undefined, { ...FITTED_KNEE, seed }), 'f0').interval;
  expect(interval(1)).toEqual(interval(1));
  expect(interval(2)).not.toEqual(interval(1));
});

describe('the short form of the coverage benchmark', () => {
  const expectNominal = (hits) => {
    const share = mean(hits.map((hit) => Number(hit.covered)));
    expect(share).toBeGreaterThan(0.9);
    expect(share).toBeLessThan(0.99);
  };

  test.each([0, 0.1])('constants, from drawn cases with a wind error of %d', (windError) => {
    const random = new Random(1, windError);
    const hits = Array.from({ length: 80 }, (_, seed) => {
      const cases = CASES.map((conditions) => {
        const { f, b, c, dn, P0 } = scatteredCase(OTHER_CONSTANTS, conditions, windError, random);
        const [df, dS, dDn, dSum, dKnee] = Object.values(ERRORS).map((error) => error * random.normal());
        return caseOf(conditions, {
          f: f + df,
          b: b + 2 * df - dS,
          dn: dn + dDn,
          c: c + dSum - dDn,
          P0: P0 + dDn + dKnee,
        });
      });
      return constantHits(regress(cases, { ...FITTED_KNEE, seed }).regressions, OTHER_CONSTANTS);
    }).flat();
    expectNominal(hits.filter((hit) => /^[bcdfq]\d/.test(hit.name)));
    expectNominal(hits.filter((hit) => hit.name.startsWith('band')));
  });

  test('cases, from I/Q with correlated gates', () => {
    const hits = [];
    for (let seed = 0; seed < 42; seed++) {
      const truth = evaluateConstants(OTHER_CONSTANTS, CASES[seed % CASES.length]);
      hits.push(...caseHits(fitSector({ spectrum: truth, scene: STRONG, gates: 8, seed }).median, truth));
    }
    expectNominal(hits);
  });
});
