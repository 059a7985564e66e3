import { joinRows, rowsWith, type GateTable } from '../src/fitting/gate-table.js';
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

/** Only these statuses bear on the selection, and they are a small part of a real sector. */
const POOLED = ['ok', 'noise_limited', 'unresolved', 'not_converged', 'contaminated'] as const;

export function pooledRows(table: GateTable): number[] {
  return POOLED.flatMap((status) => rowsWith(table, status));
}

/** A function of its own, so that it keeps a byte for each gate alive and not the pooled table. */
function settler(statuses: Uint8Array, lengths: readonly number[]): Pooled['settle'] {
  let end = 0;
  const starts = lengths.map((length) => (end += length) - length);
  return (table, index) =>
    pooledRows(table).forEach((row, i) => (table.status[row] = statuses[starts[index] + i]));
}

/** `parts` holds each recording's pooledRows, as a table of its own. */
export function poolCase(parts: readonly GateTable[], settings: Settings): Pooled {
  const table = joinRows(parts.map((part) => ({ table: part, rows: [...part.status.keys()] })));
  const { cIsLowerBound, notes } = selectCaseGates(table);
  const settle = settler(
    table.status,
    parts.map((part) => part.status.length),
  );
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
