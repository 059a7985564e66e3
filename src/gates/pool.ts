import { grown } from '../arrays.js';
import { rowsWith, type GateTable } from './table.js';

// prettier-ignore
const COLUMNS = [
  'a', 'b', 'c', 'S', 'P0', 'R', 'powerDb', 'floorDb', 'tiltDb',
  'steadyDb', 'zeroBinDb', 'peakDb', 'azimuthDeg', 'gate', 'points', 'nyquistMps',
] as const;

/** What choosing a case's gates and taking their median need: some columns of the gates that were fitted. */
export type PooledGates = GateTable<(typeof COLUMNS)[number]>;

function pooledRows(table: GateTable): number[] {
  return rowsWith(table, 'ok', 'noise_limited', 'unresolved', 'not_converged', 'contaminated');
}

function copyRows(
  from: ArrayLike<number>,
  rows: readonly number[],
  to: Float64Array | Uint8Array,
  start: number,
): void {
  for (let i = 0; i < rows.length; i++) to[start + i] = from[rows[i]];
}

/** Gathers the gates of one case after another, in the same space. */
export class GatePool {
  private columns = COLUMNS.map(() => new Float64Array(0));
  private statuses = new Uint8Array(0);
  private starts = [0];

  private get length(): number {
    return this.starts[this.starts.length - 1];
  }

  add(table: GateTable): void {
    const rows = pooledRows(table);
    const start = this.length;
    if (start + rows.length > this.statuses.length) this.grow(2 * start + rows.length);
    COLUMNS.forEach((name, j) => copyRows(table[name], rows, this.columns[j], start));
    copyRows(table.status, rows, this.statuses, start);
    this.starts.push(start + rows.length);
  }

  private grow(capacity: number): void {
    this.columns = this.columns.map((column) => grown(new Float64Array(capacity), column));
    this.statuses = grown(new Uint8Array(capacity), this.statuses);
  }

  /**
   * Empties the pool. The gates last until the next `add`, but their statuses stay: `settle` copies them, as they
   * then stand, back to the table that was added `index`th.
   */
  take(): { gates: PooledGates; settle: (table: GateTable, index: number) => void } {
    const { length, starts } = this;
    const status = this.statuses.slice(0, length);
    const columns = COLUMNS.map((name, j) => [name, this.columns[j].subarray(0, length)]);
    this.starts = [0];
    return {
      gates: Object.fromEntries([...columns, ['status', status]]) as PooledGates,
      settle: (table, index) =>
        pooledRows(table).forEach((row, i) => (table.status[row] = status[starts[index] + i])),
    };
  }
}
