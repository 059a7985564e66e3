import { fromDb } from '../decibels.js';
import { NOTCHES, type NotchName } from '../gates/measures.js';
import { valuesAt, type GateTable } from '../gates/table.js';
import { shareVariance, type Cells, type MedianCell } from './cells.js';
import { decilesOf } from './deciles.js';
import { biasOf, type MeasuredGates } from './measures.js';
import type { CaseMeasures, Estimate } from './results.js';

/** The notches that are enough for nine cells in ten. One that the floor hides is absent. */
export type WorstCells = Partial<Record<NotchName, Estimate>>;

/** The standard deviation of one gate's notch, in m/s, if its cell is the median one. */
function notchScatterMps(cells: Cells, cell: MedianCell, suppressionDb: number): number {
  const { widths, count } = cells.bands;
  const { beyond, levels, floor } = cell;
  let first = 0;
  while (first < count - 1 && beyond[first + 1] > fromDb(-suppressionDb)) first++;
  // The sums stop where the clutter has sunk under the floor.
  const weights = widths.map((width, band) => (band >= first && levels[band] > 1.1 * floor ? 2 * width : 0));
  const last = Math.min(first + 2, count);
  const fallPerBin =
    Math.log(beyond[first] / beyond[last]) / (cells.bands.edges[last] - cells.bands.edges[first]);
  return (cells.binMps * Math.sqrt(shareVariance(cells, cell, weights, beyond[first]))) / fallPerBin || 0;
}

/** `measures` are the case's medians. A notch that a gate's floor hides counts as wider than all the others. */
export function worstCells(
  table: GateTable,
  gates: Record<NotchName, MeasuredGates>,
  measures: CaseMeasures,
  cells: Cells,
  cell: MedianCell,
): WorstCells {
  const worst: WorstCells = {};
  for (const [name, suppressionDb] of NOTCHES) {
    const middle = measures[name];
    if (!middle) continue;
    const { rows, jackknife } = gates[name];
    const values = valuesAt(table[name], rows).map((value) => (value >= 0 ? value : Infinity));
    const scatterMps = notchScatterMps(cells, cell, suppressionDb);
    const bias = biasOf(table, name, middle.value, rows[0]);
    const { value, interval } = decilesOf(values, scatterMps, jackknife, bias).ninth;
    if (Number.isFinite(value))
      worst[name] = {
        value: Math.max(value, middle.value),
        interval: interval && [Math.max(0, interval[0]), interval[1]],
      };
  }
  return worst;
}
