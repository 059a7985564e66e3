import { describe, expect, test } from 'vitest';
import { DEFAULT_SETTINGS } from '../../../pipeline/campaign/settings.ts';
import { regress } from '../../../pipeline/stages/regress.ts';
import { evaluateConstants } from '../../../src/model/constants.ts';
import { PUBLISHED } from '../../../src/model/published.ts';
import { compare, differences } from '../../../src/statistics/comparison.ts';
import { finding } from '../../../pipeline/stages/report/finding.ts';
import { mean } from '../../../src/statistics/descriptive.ts';
import { Random } from '../../../src/statistics/random.ts';
import { CASES, fitSector, OTHER_CONSTANTS, scatteredCase } from '../../support/campaigns.js';
import { STRONG } from '../../support/cli.js';
import { caseHits, constantHits } from '../../support/coverage.js';

const ERRORS = { f: 0.5, S: 0.1, dn: 0.1, cPlusDn: 0.1 };
const caseOf = (conditions, values) => ({
  ...conditions,
  cIsLowerBound: false,
  median: { values, errors: ERRORS },
});
const exact = (constants, cases = CASES) =>
  cases.map((conditions) => caseOf(conditions, evaluateConstants(constants, conditions)));
const winds = (list, foliage = 'full') =>
  list.map((windMph, i) => ({ name: `c${i}`, foliage, terrain: 'urban', windMph }));
const rowsOf = (cases, reference = { constants: PUBLISHED }, settings = DEFAULT_SETTINGS) =>
  compare(regress(cases, settings).regressions, reference, settings);
const row = (rows, name) => rows.find((each) => each.name === name);

test('exact cases give their constants back', () => {
  const { constants } = regress(exact(OTHER_CONSTANTS), DEFAULT_SETTINGS);
  const close = (value) =>
    typeof value === 'number'
      ? expect.closeTo(value, 5)
      : Object.fromEntries(Object.entries(value).map(([key, each]) => [key, close(each)]));
  expect(constants).toMatchObject(close(OTHER_CONSTANTS));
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

  test('leaves a campaign neither confirming nor contradicting', () => {
    expect(finding(rowsOf(exact(PUBLISHED, winds([5]))), 'the paper').outcome).toBe('undetermined');
  });
});

describe('verdicts', () => {
  test('are consistent for the published table, assumed for q0, and empty for a new label', () => {
    const extra = exact(PUBLISHED, winds([4, 8, 16])).map((each) => ({ ...each, foliage: 'oak' }));
    const rows = rowsOf([...exact(PUBLISHED), ...extra]);
    for (const each of rows)
      expect(each.verdict, each.name).toBe(
        each.name === 'q0' ? 'assumed' : each.foliage === 'oak' ? '' : 'consistent',
      );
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
      { ...DEFAULT_SETTINGS, stream: 'reference' },
    );
    expect(differences(rowsOf(exact(PUBLISHED), { constants: other.constants }))).not.toEqual([]);
    expect(differences(rowsOf(exact(PUBLISHED), other))).toEqual([]);
  });

  test('are withheld under another q0, and where the floor is hidden', () => {
    expect(row(rowsOf(exact(PUBLISHED), undefined, { ...DEFAULT_SETTINGS, q0Db: 10 }), 'f0').verdict).toBe(
      'undetermined',
    );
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

test('intervals follow the seed', () => {
  const interval = (seed) =>
    row(rowsOf(exact(PUBLISHED), undefined, { ...DEFAULT_SETTINGS, seed }), 'f0').interval;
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
        const { f, b, c, dn } = scatteredCase(OTHER_CONSTANTS, conditions, windError, random);
        const [df, dS, dDn, dSum] = Object.values(ERRORS).map((error) => error * random.normal());
        return caseOf(conditions, { f: f + df, b: b + 2 * df - dS, dn: dn + dDn, c: c + dSum - dDn });
      });
      return constantHits(regress(cases, { ...DEFAULT_SETTINGS, seed }).regressions, OTHER_CONSTANTS);
    }).flat();
    expectNominal(hits.filter((hit) => /^[bcdf]\d/.test(hit.name)));
    expectNominal(hits.filter((hit) => hit.name.startsWith('band')));
  });

  test('cases, from I/Q with correlated gates', async () => {
    const hits = [];
    for (let seed = 0; seed < 70; seed++) {
      const truth = evaluateConstants(OTHER_CONSTANTS, CASES[seed % CASES.length]);
      hits.push(
        ...caseHits((await fitSector({ spectrum: truth, scene: STRONG, gates: 8, seed })).median, truth),
      );
    }
    expectNominal(hits);
  });
});
