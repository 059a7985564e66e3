import { toDb } from '../decibels.js';
import { binMps } from '../model/dc.js';
import { median, robustSpread } from '../statistics/descriptive.js';
import { gridAt, valuesAt, type GateTable } from '../gates/table.js';
import { CASE } from './thresholds.js';

// What a case's gates show together, for the case's rules and its warnings.

/** The fitted AC peak over the floor, whatever sets that floor. */
export function heightsDb({ peakDb, floorDb }: GateTable, rows: readonly number[]): number[] {
  return rows.map((row) => peakDb[row] - floorDb[row]);
}

export function medianDbPerBin(table: GateTable, rows: readonly number[]): number {
  return median(rows.map((row) => table.b[row] * binMps(gridAt(table, row))));
}

/** Twice the error of a median of so many single bins. */
function chanceDb(rows: readonly number[]): number {
  return 12 / Math.sqrt(rows.length);
}

/** Whether the mean was taken out of the samples before they were recorded. It needs no fit. */
export function isMeanRemoved({ nearDb, steadyDb, points }: GateTable, rows: readonly number[]): boolean {
  const shortfallDb = median(rows.map((row) => nearDb[row] - toDb(points[row]) - steadyDb[row]));
  return shortfallDb > CASE.meanShortfallDb + chanceDb(rows);
}

/** How much further the zero bin lies under the fitted peak than a true cusp and chance allow. */
function excessDipDb(table: GateTable, rows: readonly number[]): number {
  const dipDb = median(rows.map((row) => table.peakDb[row] - table.zeroBinDb[row]));
  return dipDb - CASE.cuspDipDb - medianDbPerBin(table, rows) / 2 - chanceDb(rows);
}

export function isFiltered(table: GateTable, usable: readonly number[]): boolean {
  return isMeanRemoved(table, usable) && excessDipDb(table, usable) > CASE.filteredDipDb;
}

export function hasRoundedTops(table: GateTable, usable: readonly number[]): boolean {
  return excessDipDb(table, usable) > 0 && !isMeanRemoved(table, usable);
}

/** Whether the median is above a limit by more than its own error. */
export function clearlyAbove(given: ArrayLike<number>, limit: number): boolean {
  const values = Float64Array.from(given);
  const middle = median(values);
  if (values.length < 5 || !(middle > limit)) return false;
  return middle > limit + (2 * robustSpread(values, middle)) / Math.sqrt(values.length);
}

/** Whether the spectra level out before the Nyquist velocity. If not, their tail cannot be told from their floor. */
export function isFloorLevel(table: GateTable, rows: readonly number[]): boolean {
  return !clearlyAbove(valuesAt(table.tiltDb, rows), CASE.levelFloorDb);
}

export function isNoiseKnown({ noiseDb }: GateTable, rows: readonly number[]): boolean {
  return rows.some((row) => !Number.isNaN(noiseDb[row]));
}
