// The tables, figures and words that follow from the cases, tested on cases that are made up.
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { readConstants, referenceOf } from '../../pipeline/run/store/constants-file.ts';
import { regress } from '../../pipeline/stages/regress.ts';
import { CASE_COLUMNS } from '../../pipeline/stages/report/tables/case-columns.ts';
import { SHAPES_COLUMNS, SPECTRA_COLUMNS } from '../../pipeline/stages/report/tables/case-csv.ts';
import { estimateRows } from '../../pipeline/stages/report/tables/case-tables.ts';
import { analyse } from '../../pipeline/stages/judge.ts';
import { findingOf } from '../../pipeline/stages/report/prose/finding.ts';
import { warningLines, warningsOf } from '../../pipeline/stages/report/prose/warnings.ts';
import { clutterModel } from '../../src/api.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { shapeFromParabola } from '../../src/model/shape.ts';
import { CASES } from '../support/campaigns.js';
import { ROOT, temporaryFolder, text } from '../support/files.js';
import { filesOf, FITTED_KNEE, madeCase, madeCases, madeResults, madeShapes } from '../support/made-cases.js';

const { write } = temporaryFolder();
const rowsOf = (content) => parse(content, { columns: true });
const MISFIT = madeShapes([30, 60, 0], false);
const TREES = { name: 'trees', foliage: 'full', terrain: 'urban', windMph: 10 };

describe('a campaign with a hidden knee, a straight line, a hidden notch and a misfit', () => {
  const changes = [
    { median: { knee: 'hidden' } },
    { median: { knee: 'absent' } },
    { measures: { notch20Mps: { value: 0.1, interval: [0.09, 0.11] } } },
    { shapes: MISFIT },
    { median: { dcRemoved: true } },
  ];
  const cases = madeCases(PUBLISHED, CASES, (i) => changes[i]);
  const files = filesOf(cases);

  test('has empty cells in cases.csv for what is not a result, and says why', () => {
    const rows = rowsOf(files['cases.csv']);
    const noKnee = { P0: '', P0_ci_low: '', v0: '', q0: '', q0_ci_high: '' };
    expect(rows.slice(0, 5)).toMatchObject([
      { ...noKnee, knee: 'hidden' },
      { ...noKnee, knee: 'absent' },
      { knee: 'measured', q0: '15', q0_ci_low: '14.55', notch20_mps_ci_high: '0.11', notch40_mps: '' },
      { best_shape: 'power_law', misfit_db: '1.7', model_fits: 'false' },
      { d: '', d_n: '', d_n_ci_low: '', R: '', width_mps: '', q0: '15' },
    ]);
  });

  test('has each shape as a row of shapes.csv, with a column for each parameter', () => {
    const rows = rowsOf(files['shapes.csv']);
    expect(rows).toHaveLength(3 * 14);
    expect(rows.filter((row) => row.case === CASES[3].name)).toMatchObject([
      { shape: 'quadratic', best: 'false', score: '30', b: '80', S: '-11', n: '' },
      { shape: 'exponential', b: '50', S: '' },
      { shape: 'power_law', best: 'true', b: '', n: '3.5', units: 'vc: m/s; n: 1' },
    ]);
  });

  test('has the measured and fitted spectra in spectra.csv', () => {
    const rows = rowsOf(files['spectra.csv']).filter((row) => row.case === CASES[5].name);
    expect(rows.map((row) => Number(row.fitted_db))).toEqual(
      cases[5].spectrum.modelDb.map((db) => expect.closeTo(db)),
    );
    expect([rows[0].velocity_mps, rows[0].measured_db - rows[0].fitted_db]).toEqual([
      '0.03',
      expect.closeTo(0.25),
    ]);
  });

  test('gives the misfit in the finding, and dashes its curve in Figure 5', () => {
    expect(files['report.html']).toMatch(
      /class="finding consistent">[^<]*describes it to 0.2 dB, and to 1.7 dB in the worst case/,
    );
    expect(files['figure5.svg'].match(/stroke-dasharray[^>]*><title>[^<]*/g)).toEqual([
      expect.stringContaining(CASES[3].name),
    ]);
  });
});

test('the manual names every column', () => {
  const manual = text(ROOT, 'docs/outputs.md');
  const names = [...CASE_COLUMNS.map(({ name }) => name), ...SHAPES_COLUMNS, ...SPECTRA_COLUMNS];
  // Intervals and counts by status are described once for all.
  const missing = names.filter(
    (name) => !manual.includes(`\`${name.replace(/_ci_(low|high)$|^n_(?!gates|fitted)/, '')}\``),
  );
  expect(missing).toEqual([]);
});

describe('warnings', () => {
  const warned = (changesFor) => {
    const results = madeResults(madeCases(PUBLISHED, CASES, changesFor));
    return { warnings: warningsOf(results, analyse(results)), files: filesOf(results.cases) };
  };

  test('of one kind are given once, with their cases and sizes in a table', () => {
    const { warnings, files } = warned((i) =>
      i < 10 ? { warnings: [{ kind: 'misfit', size: 1.1 + i / 10 }] } : {},
    );
    expect(warnings).toMatchObject([{ text: expect.stringMatching(/by 1.1 to 2 dB/), lines: { length: 1 } }]);
    expect([warnings[0].table.length, warnings[0].table[3]]).toEqual([11, [CASES[2].name, '8', '1.3']]);
    expect(rowsOf(files['cases.csv'])[2].note).toMatch(/^Eq 3 misses the spectra by 1.3 dB/);
    expect(files['report.html'].split('<h2>Cases')[0].match(/Eq 3 misses/g)).toHaveLength(1);
  });

  test('that are already in words are of one kind if only their figures differ', () => {
    const { warnings, files } = warned((i) => ({
      notes: [i % 2 ? `No usable gate: ${i} weak.` : `It spans ${i} bins. Wait.`],
    }));
    expect(warnings.map(({ table }) => table.length)).toEqual([8, 8]);
    expect(rowsOf(files['cases.csv'])[5].note).toBe('No usable gate: 5 weak.');
  });
});

describe('constants.json', () => {
  const fileOf = (cases, settings) => readConstants(write(filesOf(cases, settings)['constants.json']));
  const truth = clutterModel(TREES);

  test("gives the clutter's own P0 and the radar's own c on another radar", () => {
    const model = clutterModel({
      ...TREES,
      constants: fileOf(madeCases({ ...PUBLISHED, c0: 70.3, q0: 20 })),
    });
    expect(model).toMatchObject({
      P0: expect.closeTo(truth.P0, 3),
      c: expect.closeTo(truth.c + 5, 3),
      warnings: [],
    });
  });

  test('still gives the spectra when no knee was seen, and warns that P0 is no result', () => {
    const constants = fileOf(madeCases(PUBLISHED, CASES, () => ({ median: { knee: 'hidden' } })));
    expect([constants.q0, constants.c0_minus_q0]).toEqual([NaN, null]);
    const { a, warnings } = clutterModel({ ...TREES, constants });
    expect([a, warnings.join()]).toEqual([
      expect.closeTo(truth.a, 2),
      expect.stringMatching(/P0, v0 and S only complete/),
    ]);
  });

  test('warns whoever uses it that eq 3 did not fit', () => {
    const constants = fileOf(madeCases(PUBLISHED, CASES, () => ({ shapes: MISFIT })));
    expect(clutterModel({ ...TREES, constants }).warnings.join()).toMatch(
      /f0 and f1 \(full\): Eq 3 misses the spectra of 6 cases/,
    );
  });

  test("carries the cases' flaws and wind spreads to --against", () => {
    const cases = madeCases(PUBLISHED, CASES, (i) => ({
      windSpreadMph: 0.4 * CASES[i].windMph,
      median: { knee: i ? 'measured' : 'hidden' },
    }));
    const [direct, rebuilt] = [
      regress(cases, { ...FITTED_KNEE, stream: 'reference' }),
      referenceOf(fileOf(cases)),
    ];
    expect(rebuilt.regressions.map((each) => each.intervals)).toEqual(
      direct.regressions.map((each) => each.intervals),
    );
  });
});

describe('one recording', () => {
  const model = clutterModel(TREES);

  test('shows its measures, and says why a value is missing or doubtful', () => {
    const only = madeCase(TREES, model, {
      median: { knee: 'hidden' },
      measures: { notch20Mps: { value: 0.148 } },
      shapes: MISFIT,
    });
    const rows = Object.fromEntries(
      estimateRows(only).map(([name, value, , , note]) => [name, [value, note]]),
    );
    expect(rows).toMatchObject({
      f: ['34.51', 'only bounded'],
      q0: ['', 'under the floor'],
      notch20_mps: ['0.148', ''],
      notch40_mps: ['', 'hidden by the floor'],
    });
    expect(findingOf(analyse(madeResults([only])), true).headline).toMatch(
      /1.00 \(0.98 to 1.02\) times as wide.*describes it to 1.7 dB/,
    );
  });

  test("by the paper's method is said to depend on the floor", () => {
    const results = madeResults([madeCase(TREES, model, { median: { knee: 'tied' } })], {
      ...FITTED_KNEE,
      method: 'paper',
      q0Db: 15,
    });
    expect(warningLines(results, analyse(results))).toEqual([
      expect.stringMatching(/paper's method ties.*depend on the radar's floor/),
    ]);
  });

  test.each([
    ['a clamped root', { ...model, ...shapeFromParabola(75, 80, -47.5) }, 80 ** 2 / 150],
    ['a knee under the floor', { ...model, c: 35 }, 35],
    ['a falling tail', model, model.c],
  ])('with %s is drawn falling to its end and no further', (_, spectrum, depthDb) => {
    const svg = filesOf([madeCase(TREES, spectrum)])['figure5.svg'];
    const points = /d="M([^"]*)"[^>]*><title>trees</
      .exec(svg)[1]
      .split(' ')
      .map((pair) => pair.split(',').map(Number));
    const [[, dcY], ...side] = points.slice((points.length - 1) / 2);
    const ys = side.map(([, y]) => y);
    expect(ys.slice(1).every((y, i) => y > ys[i])).toBe(true);
    const pointsPerDb = (ys[0] - dcY) / model.d;
    expect((ys.at(-1) - ys[0]) / pointsPerDb).toBeCloseTo(depthDb, 0);
  });
});
