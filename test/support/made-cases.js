// Case results written straight from a table of constants, with no I/Q, for the stages after the case median.
import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { analyse } from '../../pipeline/stages/judge.ts';
import { writeReport } from '../../pipeline/stages/report/write.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { dFromR, NWRT_GRID } from '../../src/model/dc.ts';
import { acDb, clutterWidth } from '../../src/model/shape.ts';
import { CASES } from './campaigns.js';

export const FITTED_KNEE = { ...DEFAULT_SETTINGS, q0Db: null };
export const ERRORS = { f: 0.5, S: 0.1, dn: 0.1, cPlusDn: 0.1, q0: 0.2, dnLessP0: 0.2 };

const SIZE_ERRORS = {
  width: { sampling: 0.008, bias: 0.006, reach: 0.02 },
  dn: { sampling: 0.08, bias: 0.06, reach: 0.2 },
};

const about = (value) => [value - 0.03 * Math.abs(value), value + 0.03 * Math.abs(value)];

/** The notches and the width of a spectrum of eq 3, by summing it finely. The floor is left out. */
export function trueMeasures(spectrum) {
  const stepMps = 0.001;
  const speeds = Array.from({ length: 6000 }, (_, i) => (i + 0.5) * stepMps);
  const powers = speeds.map((v) => 2 * stepMps * 10 ** (acDb(spectrum, v) / 10));
  const total = powers.reduce((sum, power) => sum + power, spectrum.R);
  const notch = (db) => {
    let wanted = total * 10 ** (-db / 10);
    let i = powers.length - 1;
    for (; i > 0 && powers[i] < wanted; i--) wanted -= powers[i];
    return Math.max(0, i + 1 - wanted / powers[i]) * stepMps;
  };
  const second = powers.reduce((sum, power, i) => sum + power * speeds[i] ** 2, 0);
  return {
    notch20Mps: notch(20),
    notch30Mps: notch(30),
    notch40Mps: notch(40),
    measuredWidthMps: Math.sqrt(second / total),
  };
}

/** `scores` are those of the quadratic, the exponential and the power law. */
export function madeShapes(scores = [0, 40, 15], modelFits = true) {
  const results = [
    ['quadratic', { b: 80, S: -11 }],
    ['exponential', { b: 50 }],
    ['power_law', { vc: 0.05, n: 3.5 }],
  ].map(([shape, values], i) => ({
    shape,
    parameters: Object.entries(values).map(([name, value]) => ({
      name,
      unit: { n: '', vc: 'm/s' }[name] ?? 'dB/(m/s)',
      value,
    })),
    residualDb: 0.2 + scores[i] / 20,
    score: scores[i],
  }));
  const bestShape = results[scores.indexOf(0)].shape;
  return { gates: 30, results, bestShape, misfitDb: results[0].residualDb, toleranceDb: 1, modelFits };
}

/** A case whose median is exactly `model`. `changes.median` is merged into the median. */
export function madeCase(conditions, model, changes = {}) {
  const values = { ...model, d: dFromR(model.R, NWRT_GRID) };
  const withQ0 = { ...values, q0: values.P0 + values.c };
  const names = ['a', 'b', 'c', 'd', 'dn', 'f', 'P0', 'q0'];
  const velocitiesMps = Array.from({ length: 45 }, (_, i) => 0.03 * 1.16 ** i);
  const modelDb = velocitiesMps.map(
    (v) => 10 * Math.log10(10 ** (acDb(model, v) / 10) + 10 ** (-model.c / 10)),
  );
  const shifted = (db) => modelDb.map((level) => level + db);
  return {
    ...conditions,
    counts: { ok: 100, weak: 20 },
    cIsLowerBound: false,
    wavelengthCm: 9.4,
    simulated: true,
    notes: [],
    examples: [],
    spectrum: {
      gates: 100,
      velocitiesMps,
      medianDb: shifted(0.25),
      lowerQuartileDb: shifted(-2),
      upperQuartileDb: shifted(2),
      modelDb,
    },
    measures: Object.fromEntries(
      Object.entries(trueMeasures(model)).map(([name, value]) => [name, { value, interval: about(value) }]),
    ),
    shapes: madeShapes(),
    ...changes,
    median: {
      values,
      knee: 'measured',
      rootClamped: false,
      errors: ERRORS,
      sizeErrors: SIZE_ERRORS,
      intervals: Object.fromEntries(names.map((name) => [name, about(withQ0[name])])),
      grid: NWRT_GRID,
      ...clutterWidth(model, NWRT_GRID.nyquistMps),
      ...changes.median,
    },
  };
}

/** `changesFor(index, model)` alters a case. */
export function madeCases(constants, conditions = CASES, changesFor = () => ({})) {
  return conditions.map((each, i) => {
    const model = evaluateConstants(constants, each);
    return madeCase(each, model, changesFor(i, model));
  });
}

export function madeResults(cases, settings = FITTED_KNEE) {
  const single = cases.length === 1;
  return { version: '0', input: 'made.csv', single, simulated: true, settings, notes: [], inputs: [], cases };
}

/** The text of every file of the report, by name. */
export function filesOf(cases, settings = FITTED_KNEE) {
  const results = madeResults(cases, settings);
  const files = {};
  const outputs = { write: (name, content) => (files[name] = content) };
  writeReport(outputs, results, analyse(results));
  return files;
}
