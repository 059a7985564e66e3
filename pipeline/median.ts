import { rowsWith, type GateTable } from '../src/fitting/gate-table.js';
import type { GatePool } from '../src/fitting/pool.js';
import { selectCaseGates } from '../src/fitting/selection.js';
import type { VelocityGrid } from '../src/model/dc.js';
import { clutterWidth } from '../src/model/shape.js';
import { caseMedian, type CaseMedian } from '../src/statistics/case-median.js';
import { groupBy } from '../src/statistics/order.js';
import { Random } from '../src/statistics/random.js';
import type { Settings } from './campaign.js';

// Stage 4: pools the gates of one case.

/** A case's median. Its d and widths refer to `grid`. */
export interface Representative extends CaseMedian {
  grid: VelocityGrid;
  widthMps: number;
  acWidthMps: number;
}

export interface Pooled {
  /** Absent when no gate is usable. */
  median?: Representative;
  cIsLowerBound: boolean;
  notes: string[];
  /** Gives the `index`th of the pooled tables its final statuses. */
  settle(table: GateTable, index: number): void;
}

/** Takes the case whose recordings were last added to the pool. */
export function poolCase(pool: GatePool, settings: Settings): Pooled {
  const { gates: table, settle } = pool.take();
  const { cIsLowerBound, notes } = selectCaseGates(table);
  const rows = rowsWith(table, 'ok');
  if (!rows.length) return { cIsLowerBound, notes, settle };

  const grids = [
    ...groupBy(
      rows,
      (row) => table.points[row] + Math.round(100 * Math.log(table.nyquistMps[row])) / 1e4,
    ).values(),
  ];
  const [usual] = grids.reduce((most, group) => (group.length > most.length ? group : most));
  const grid = { points: table.points[usual], nyquistMps: table.nyquistMps[usual] };
  if (grids.length > 1)
    notes.push(
      `Its dwells differ in length or Nyquist velocity. d is given for the commonest: ${grid.points} points.`,
    );
  // The stream has no label, so that renaming or reordering cases changes no interval.
  const median = caseMedian(table, rows, { ...settings, grid }, new Random(settings.seed, 'case'));
  if (median.rootClamped)
    notes.push('Its median parabola never reaches P0, so the root was clamped: f is b/2, an upper bound.');
  return {
    median: { ...median, grid, ...clutterWidth(median.values, grid.nyquistMps) },
    cIsLowerBound,
    notes,
    settle,
  };
}
