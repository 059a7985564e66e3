import { binMps } from '../model/dc.js';
import { median } from '../statistics/descriptive.js';
import { MEASURE_NAMES, type MeasureName } from '../gates/measures.js';
import type { CaseMeasures, Estimate } from './results.js';
import type { Choice } from './rules.js';
import { Jackknife } from './jackknife.js';
import { gridAt, type GateTable } from '../gates/table.js';

/**
 * A case gives no value if the floor hides it in more than this share of the gates. Those are the gates where it is
 * widest, so a median of the rest would be too low.
 */
const MAX_HIDDEN_SHARE = 0.2;
const MOSTLY_SHOWN = 0.03;
/** The width weighs the tail heavily. If this share of it comes from the floor's edge, too much lies under the floor. */
const MAX_FAINT_SHARE = 0.1;
/** Nothing is resolved more finely than about this. */
const RESOLUTION_BINS = 0.1;
/** Standard deviations of each measure's own bias, as shares. They cover what test/bench/accuracy.js measures. */
const BIAS: Record<MeasureName, number> = {
  notch20Mps: 0.01,
  notch30Mps: 0.01,
  notch40Mps: 0.015,
  measuredWidthMps: 0.025,
};

/** The standard deviation of a measure's own bias, on the velocity grid of some row. */
export function biasOf(table: GateTable, name: MeasureName, value: number, row: number): number {
  return Math.hypot(
    BIAS[name] * value,
    name === 'measuredWidthMps' ? 0 : RESOLUTION_BINS * binMps(gridAt(table, row)),
  );
}

function estimateOf(
  table: GateTable,
  name: MeasureName,
  { rows, jackknife }: { rows: readonly number[]; jackknife: Jackknife },
  hiddenShare: number,
): Estimate | undefined {
  const shown = rows.filter((row) => Number.isFinite(table[name][row]));
  if (rows.length - shown.length > hiddenShare * rows.length) return undefined;
  const { value, shifts } = jackknife.medianOf(table[name], shown);
  if (!jackknife.hasEnoughBlocks) return { value };
  const reach = jackknife.halfWidth(jackknife.errorOf(shifts), biasOf(table, name, value, rows[0]));
  return { value, interval: [Math.max(0, value - reach), value + reach] };
}

/** The medians of the notches and the width. A notch comes from all the gates that count, unless the floor hides it there. */
export function caseMeasures(table: GateTable, { measured, deepest }: Choice): CaseMeasures {
  const [all, deep] = [measured, deepest].map((rows) => ({ rows, jackknife: new Jackknife(table, rows) }));
  const measures: CaseMeasures = {};
  for (const name of MEASURE_NAMES) {
    // The width weighs the tail heavily, so it needs the strongest gates.
    const estimate =
      (name === 'measuredWidthMps' ? undefined : estimateOf(table, name, all, MOSTLY_SHOWN)) ??
      estimateOf(table, name, deep, MAX_HIDDEN_SHARE);
    if (estimate) measures[name] = estimate;
  }
  const faintShare = median(deepest.map((row) => table.faintShare[row] || 0));
  if (!measures.notch30Mps || faintShare > MAX_FAINT_SHARE) delete measures.measuredWidthMps;
  return measures;
}
