import { gridAt, rowsWith, type GateTable } from '../../src/gates/table.js';
import type { GatePool, PooledGates } from '../../src/gates/pool.js';
import { selectCaseGates } from '../../src/gates/selection.js';
import { sameGrid, type VelocityGrid } from '../../src/model/dc.js';
import { clutterWidth } from '../../src/model/shape.js';
import { caseMedian, type CaseMedian } from '../../src/gates/case-median.js';
import type { Settings } from '../campaign/settings.js';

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

/** Where a run of rows on the very same grid ends. */
function endOfGrid({ points, nyquistMps }: PooledGates, rows: number[], first: number): number {
  const row = rows[first];
  let end = first + 1;
  while (end < rows.length && points[rows[end]] === points[row] && nyquistMps[rows[end]] === nyquistMps[row])
    end++;
  return end;
}

function commonestGrid(table: PooledGates, rows: number[]): { grid: VelocityGrid; mixed: boolean } {
  const grids: (VelocityGrid & { gates: number })[] = [];
  for (let first = 0; first < rows.length;) {
    const end = endOfGrid(table, rows, first);
    const own = gridAt(table, rows[first]);
    const same = grids.find((grid) => sameGrid(grid, own, 0.01));
    if (same) same.gates += end - first;
    else grids.push({ ...own, gates: end - first });
    first = end;
  }
  const [most] = grids.sort((x, y) => y.gates - x.gates);
  return { grid: { points: most.points, nyquistMps: most.nyquistMps }, mixed: grids.length > 1 };
}

/** Takes the case whose recordings were last added to the pool. */
export function poolCase(pool: GatePool, settings: Settings): Pooled {
  const { gates: table, settle } = pool.take();
  const { cIsLowerBound, notes } = selectCaseGates(table);
  const rows = rowsWith(table, 'ok');
  if (!rows.length) return { cIsLowerBound, notes, settle };

  const { grid, mixed } = commonestGrid(table, rows);
  if (mixed)
    notes.push(
      `Its dwells differ in length or Nyquist velocity. d is given for the commonest: ${grid.points} points.`,
    );
  const median = caseMedian(table, rows, { ...settings, grid });
  if (median.rootClamped)
    notes.push('Its median parabola never reaches P0, so the root was clamped: f is b/2, an upper bound.');
  return {
    median: { ...median, grid, ...clutterWidth(median.values, grid.nyquistMps) },
    cIsLowerBound,
    notes,
    settle,
  };
}
