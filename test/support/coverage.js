import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { dFromR } from '../../src/model/dc.ts';
import { compare, differences } from '../../src/regression/comparison.ts';
import { referenceCurve } from '../../src/regression/reference.ts';
import { rowTitle } from '../../pipeline/stages/report/prose/constant-sentences.ts';
import { percentileInterval } from '../../src/statistics/interval.ts';
import { curveDraws } from '../../src/regression/bootstrap.ts';
import { RELATIONS } from '../../src/regression/relations.ts';

const holds = ([low, high], value) => low <= value && value <= high;

/** Whether each interval of a case holds the truth. `measures` and `trueMeasures` may be left out. */
export function caseHits(median, truth, measures = {}, trueMeasures = {}) {
  const values = { ...truth, d: dFromR(truth.R, median.grid), q0: truth.P0 + truth.c, ...trueMeasures };
  const intervals = [
    ...Object.entries(median.intervals ?? {}),
    ...Object.entries(measures).map(([name, { interval }]) => [name, interval]),
  ];
  return intervals
    .filter(([, interval]) => interval)
    .map(([name, interval]) => ({ name: `a case's ${name}`, covered: holds(interval, values[name]) }));
}

function bandHits(regression, constants) {
  if (!regression.draws.length || regression.inDoubt) return [];
  const relation = RELATIONS[regression.relation];
  const { values } = referenceCurve(constants, regression);
  // A curve with one constant has the same band everywhere, and that is the constant's interval.
  return (values.length > 1 ? regression.cases : []).map(({ [relation.x]: x }) => ({
    name: `band of ${regression.relation}`,
    covered: holds(percentileInterval(curveDraws(regression, x)), relation.curve(values, x)),
  }));
}

/**
 * Whether each constant's interval, each curve's band at each case, and the overall verdict hold the truth.
 * `onOtherRadar` is a table with the same clutter but another floor, which --clutter-only must accept.
 */
export function constantHits(regressions, constants, onOtherRadar = constants) {
  const rows = compare(regressions, { constants }, DEFAULT_SETTINGS);
  const ofClutter = compare(
    regressions,
    { constants: onOtherRadar },
    { ...DEFAULT_SETTINGS, clutterOnly: true },
  );
  return [
    ...rows
      .filter((row) => row.p !== undefined)
      .map((row) => ({
        name: rowTitle(row),
        covered: row.interval ? holds(row.interval, row.reference) : row.verdict !== 'differs',
      })),
    ...regressions.flatMap((regression) => bandHits(regression, constants)),
    { name: 'validate passes', covered: !differences(rows).length },
    { name: 'validate --clutter-only passes', covered: !differences(ofClutter).length },
  ];
}
