import { DEFAULT_SETTINGS } from '../../pipeline/campaign/settings.ts';
import { dFromR } from '../../src/model/dc.ts';
import { compare, differences, referenceCurve } from '../../src/statistics/comparison.ts';
import { rowTitle } from '../../pipeline/stages/report/finding.ts';
import { percentileInterval } from '../../src/statistics/interval.ts';
import { curveDraws } from '../../src/statistics/bootstrap.ts';
import { RELATIONS } from '../../src/statistics/relations.ts';

const holds = ([low, high], value) => low <= value && value <= high;

export function caseHits(median, truth) {
  const values = { ...truth, d: dFromR(truth.R, median.grid) };
  return Object.entries(median.intervals).map(([name, interval]) => ({
    name: `a case's ${name}`,
    covered: holds(interval, values[name]),
  }));
}

/** Whether each constant's interval, each curve's band at each case, and the overall verdict hold the truth. */
export function constantHits(regressions, constants) {
  const rows = compare(regressions, { constants }, DEFAULT_SETTINGS);
  const bands = regressions.flatMap((regression) => {
    const relation = RELATIONS[regression.relation];
    const { values } = referenceCurve(constants, regression);
    return regression.cases.map(({ [relation.x]: x }) => ({
      name: `band of ${regression.relation}`,
      covered: holds(percentileInterval(curveDraws(regression, x)), relation.curve(values, x)),
    }));
  });
  return [
    ...rows
      .filter((row) => row.p !== undefined)
      .map((row) => ({
        name: rowTitle(row),
        covered: row.interval ? holds(row.interval, row.reference) : row.verdict !== 'differs',
      })),
    ...bands,
    { name: 'validate passes', covered: !differences(rows).length },
  ];
}
