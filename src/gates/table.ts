import type { VelocityGrid } from '../model/dc.js';
import { GATE_COLUMN_KEYS, GATE_COLUMNS, type GateColumn, type GateColumnRecord } from './columns.js';
import { REASONS, type Reason } from './reasons.js';
import { STATUSES, type Status, type StatusCounts } from './status.js';

export type Column = Float64Array | Float32Array | Int32Array;

/** Gates by column. `status` and `reason` hold positions in STATUSES and REASONS. An absent value is NaN. */
export type GateTable = Record<GateColumn, Column> & { status: Uint8Array; reason: Uint8Array };

export type GateRecord = Record<GateColumn, number> & { status: Status; reason: string };

function emptyColumn({ type }: GateColumnRecord, rows: number): Column {
  if (type === 'index') return new Int32Array(rows);
  return (type === 'double' ? new Float64Array(rows) : new Float32Array(rows)).fill(NaN);
}

export function emptyTable(rows: number): GateTable {
  const columns = GATE_COLUMN_KEYS.map((key) => [key, emptyColumn(GATE_COLUMNS[key], rows)]);
  const codes = ['status', 'reason'].map((key) => [key, new Uint8Array(rows)]);
  return Object.fromEntries([...columns, ...codes]) as GateTable;
}

const ALL_KEYS = [...GATE_COLUMN_KEYS, 'status', 'reason'] as const;

function copyRows(from: ArrayLike<number>, rows: readonly number[], to: Column | Uint8Array): void {
  for (let i = 0; i < rows.length; i++) to[i] = from[rows[i]];
}

export function takeRows(table: GateTable, rows: readonly number[]): GateTable {
  const taken = emptyTable(rows.length);
  for (const key of ALL_KEYS) copyRows(table[key], rows, taken[key]);
  return taken;
}

export function joinTables(tables: readonly GateTable[]): GateTable {
  const joined = emptyTable(tables.reduce((sum, table) => sum + table.status.length, 0));
  let start = 0;
  for (const table of tables) {
    for (const key of ALL_KEYS) joined[key].set(table[key], start);
    start += table.status.length;
  }
  return joined;
}

export function gridAt(table: GateTable, row: number): VelocityGrid {
  return { points: table.points[row], nyquistMps: table.nyquistMps[row] };
}

export function recordAt(table: GateTable, row: number): GateRecord {
  const values = Object.fromEntries(GATE_COLUMN_KEYS.map((key) => [key, table[key][row]]));
  return {
    ...(values as Record<GateColumn, number>),
    status: STATUSES[table.status[row]],
    reason: REASONS[table.reason[row]].name,
  };
}

function rowsWhere(codes: Uint8Array, wanted: Uint8Array): number[] {
  const rows: number[] = [];
  for (let row = 0; row < codes.length; row++) if (wanted[codes[row]]) rows.push(row);
  return rows;
}

export function rowsWith({ status }: GateTable, ...statuses: Status[]): number[] {
  return rowsWhere(
    status,
    Uint8Array.from(STATUSES, (each) => Number(statuses.includes(each))),
  );
}

/** The rows that the named rules turned away. */
export function rowsBecause({ reason }: GateTable, ...names: string[]): number[] {
  return rowsWhere(
    reason,
    Uint8Array.from(REASONS, ({ name }) => Number(names.includes(name))),
  );
}

export function setReason(table: GateTable, row: number, reason: Reason): void {
  table.reason[row] = REASONS.indexOf(reason);
  table.status[row] = STATUSES.indexOf(reason.status);
}

export function valuesAt(column: Column, rows: readonly number[]): Float64Array {
  const values = new Float64Array(rows.length);
  copyRows(column, rows, values);
  return values;
}

export function countStatuses(codes: Uint8Array): StatusCounts {
  const counts = new Uint32Array(STATUSES.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return Object.fromEntries(
    STATUSES.flatMap((status, code) => (counts[code] ? [[status, counts[code]]] : [])),
  );
}

/** Adds the table's rejected gates to a count by rule. */
export function countReasons({ reason }: GateTable, counts: Record<string, number>): void {
  const own = new Uint32Array(REASONS.length);
  for (let row = 0; row < reason.length; row++) own[reason[row]]++;
  REASONS.forEach(({ name }, code) => {
    if (name && own[code]) counts[name] = (counts[name] ?? 0) + own[code];
  });
}
