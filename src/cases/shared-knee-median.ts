import { fromDb, toDb } from '../decibels.js';
import { shapeFromSlopes } from '../model/shape.js';
import { quadraticShape } from '../model/shapes/quadratic.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';
import { median } from '../statistics/descriptive.js';
import { caseMedian, centreOf, type CaseMedian, type MedianOptions, type MedianRows } from './median.js';
import { lineOverPeak } from '../gates/dc-line.js';
import type { RefittedGate } from './knee.js';
import { takeRows, type GateTable } from '../gates/table.js';

function withRefits(own: GateTable, gates: readonly RefittedGate[]): GateTable {
  const table = structuredClone(own);
  gates.forEach(({ fit, spectrum: { binMps, averages }, unit }, row) => {
    const shape = quadraticShape(fit.values);
    for (const name of ['b', 'S', 'P0'] as const) table[name][row] = shape[name];
    const line = lineOverPeak(fromDb(table.zeroBinDb[row]) / unit, fit, shape.b * binMps, averages);
    table.R[row] = line * HANN_NOISE_BANDWIDTH_BINS * binMps;
    table.c[row] += toDb(fit.peak * unit) - table.peakDb[row];
  });
  return table;
}

/** How far sharing the knee moves the median of the refitted gates, in its four coordinates and then c. */
function shiftOf(table: GateTable, gates: readonly RefittedGate[]): number[] {
  const own = takeRows(
    table,
    gates.map(({ row }) => row),
  );
  const rows = [...gates.keys()];
  const [before, after] = [own, withRefits(own, gates)].map((each) => [
    ...centreOf(each, rows, 'likelihood').centre,
    median(each.c),
  ]);
  return after.map((value, j) => value - before[j]);
}

/** With the knee at or under the floor, the tail lies between level and as steep as the parabola is at the floor. */
function boundedByFloor(atFloor: CaseMedian, free: CaseMedian): CaseMedian {
  const { values, intervals } = atFloor;
  // The same parabola, carried on under the floor to the middle of that range.
  const S = values.S / 2;
  const shape =
    values.a > 0 ? shapeFromSlopes(values.b, S, (S * S - values.b ** 2) / (2 * values.a)) : values;
  const leastF = Math.min(...[atFloor, free].map((each) => each.intervals?.f[0] ?? Infinity));
  return {
    ...atFloor,
    values: { ...values, ...shape },
    intervals: intervals && { ...intervals, f: [leastF, intervals.b[1] / 2] },
  };
}

/**
 * The median of all usable gates' own fits, moved as the median of a sample of them moves when they share their knee.
 * That takes out the bias of a free knee without refitting a whole campaign.
 */
export function sharedKneeMedian(
  table: GateTable,
  rows: MedianRows,
  refitted: readonly RefittedGate[],
  options: MedianOptions,
): CaseMedian {
  const shared = caseMedian(table, rows, { ...options, shift: shiftOf(table, refitted) });
  return options.knee === 'hidden' ? boundedByFloor(shared, caseMedian(table, rows, options)) : shared;
}
