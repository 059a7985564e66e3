import { MEASURE_NAMES, type MeasureName } from '../gates/measures.js';
import { gridAt, type GateTable } from '../gates/table.js';
import { binMps } from '../model/dc.js';
import { median } from '../statistics/descriptive.js';
import { Jackknife } from './jackknife.js';
import type { CaseMeasures, Estimate } from './results.js';
import type { Choice } from './rules.js';
import { CASE } from './thresholds.js';

/** The gates that one measure rests on. */
export interface MeasuredGates {
  rows: readonly number[];
  jackknife: Jackknife;
  /** Those of them whose floor does not hide it. */
  shown: number[];
}

/** For each measure, all the gates that count, unless the noise of the weaker ones hides it there. */
export function measuredGates(
  table: GateTable,
  { measured, deepest }: Choice,
): Record<MeasureName, MeasuredGates> {
  const groups = [measured, deepest].map((rows) => ({ rows, jackknife: new Jackknife(table, rows) }));
  const entries = MEASURE_NAMES.map((name) => {
    const [all, deep] = groups.map((group) => ({
      ...group,
      shown: group.rows.filter((row) => table[name][row] >= 0),
    }));
    // The width weighs the tail heavily, so it needs the strongest gates.
    const needsDeep =
      name === 'measuredWidthMps' || hiddenShare(all) > hiddenShare(deep) + CASE.weakHiddenShare;
    return [name, needsDeep ? deep : all];
  });
  return Object.fromEntries(entries) as Record<MeasureName, MeasuredGates>;
}

function hiddenShare({ rows, shown }: MeasuredGates): number {
  return 1 - shown.length / rows.length;
}

/** The standard deviation of a measure's own bias, on the velocity grid of some row. */
export function biasOf(table: GateTable, name: MeasureName, value: number, row: number): number {
  if (name === 'measuredWidthMps') return CASE.widthBiasShare * value;
  return Math.hypot(CASE.notchBiasShare * value, CASE.notchBiasBins * binMps(gridAt(table, row)));
}

function estimateOf(table: GateTable, name: MeasureName, { shown, jackknife }: MeasuredGates): Estimate {
  const { value, shifts } = jackknife.medianOf(table[name], shown);
  if (!jackknife.hasEnoughBlocks) return { value };
  const reach = jackknife.halfWidth(jackknife.errorOf(shifts), biasOf(table, name, value, shown[0]));
  return { value, interval: [Math.max(0, value - reach), value + reach] };
}

/** The medians of the notches and the width. */
export function caseMeasures(table: GateTable, gates: Record<MeasureName, MeasuredGates>): CaseMeasures {
  const measures: CaseMeasures = {};
  for (const name of MEASURE_NAMES)
    if (hiddenShare(gates[name]) <= CASE.hiddenShare) measures[name] = estimateOf(table, name, gates[name]);
  const faintShare = median(gates.measuredWidthMps.rows.map((row) => table.faintShare[row] || 0));
  if (!measures.notch30Mps || faintShare > CASE.faintWidthShare) delete measures.measuredWidthMps;
  return measures;
}
