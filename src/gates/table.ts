import type { Arena } from '../arrays.js';
import type { VelocityGrid } from '../model/dc.js';
import { FIT_FIELDS, type FitColumns, type GateFit } from '../fitting/gate.js';
import { STATUSES, type Status, type StatusCounts } from './status.js';

export interface GatePlace {
  /** Position in the recording's list of dwells. A beam that was broken by a gap can have several. */
  dwell: number;
  beam: number;
  gate: number;
  azimuthDeg: number;
  rangeKm: number;
  points: number;
  nyquistMps: number;
}

export type GateRecord = GateFit & GatePlace;
export type GateColumn = Exclude<keyof GateRecord, 'status'>;
export type Column = Float64Array | Float32Array | Int32Array;

/** Gates by column. `status` holds positions in STATUSES. */
export type GateTable<Name extends GateColumn = GateColumn> = Record<Name, Column> & { status: Uint8Array };

type ColumnType = typeof Float64Array | typeof Float32Array | typeof Int32Array;

/**
 * The stored layout, widest first so that all stay aligned. Fitted values are no better than single precision.
 * It is one literal because V8 gives a table built by spreading a shape of its own, and then recompiles every loop.
 */
// prettier-ignore
function layOut(buffer: ArrayBuffer, at: number, rows: number): GateTable {
  const next = (type: ColumnType): Column => {
    const column = new type(buffer, at, rows);
    at += column.byteLength;
    return column;
  };
  const [double, whole, single] = [Float64Array, Int32Array, Float32Array].map((type) => () => next(type));
  return {
    azimuthDeg: double(), rangeKm: double(), nyquistMps: double(),
    dwell: whole(), beam: whole(), gate: whole(), points: whole(),
    a: single(), b: single(), c: single(), d: single(), f: single(), S: single(), P0: single(), v0: single(), R: single(),
    powerDb: single(), zeroBinDb: single(), peakDb: single(), floorDb: single(), steadyDb: single(), tiltDb: single(),
    bError: single(), fError: single(), misfitSigma: single(), asymmetrySigma: single(), lineDb: single(), clamped: single(),
    status: new Uint8Array(buffer, at, rows),
  };
}

/** Because `emptyTable` refers to it, it also keeps that shape alive between recordings. */
const NO_ROWS = layOut(new ArrayBuffer(0), 0, 0);
const COLUMNS = Object.keys(NO_ROWS).filter((name) => name !== 'status') as GateColumn[];
const ROW_BYTES = Object.values(NO_ROWS).reduce((sum, column) => sum + column.BYTES_PER_ELEMENT, 0);

/** A table whose columns are views of some aligned bytes, so that it is stored and loaded without a copy. */
export function tableIn(bytes: Uint8Array): GateTable {
  return layOut(bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.length / ROW_BYTES);
}

export function tableBytes(table: GateTable): Uint8Array {
  const first = table[COLUMNS[0]];
  return new Uint8Array(first.buffer, first.byteOffset, first.length * ROW_BYTES);
}

export function emptyTable(rows: number, arena: Arena): GateTable {
  if (!rows) return NO_ROWS;
  const { buffer, byteOffset } = arena.take(Float64Array, Math.ceil((rows * ROW_BYTES) / 8));
  return layOut(buffer, byteOffset, rows);
}

export function setFits(table: GateTable, firstRow: number, fits: FitColumns): void {
  for (const name of FIT_FIELDS) table[name].set(fits[name], firstRow);
}

export function gridAt(table: GateTable<'points' | 'nyquistMps'>, row: number): VelocityGrid {
  return { points: table.points[row], nyquistMps: table.nyquistMps[row] };
}

export function recordAt(table: GateTable, row: number): GateRecord {
  const values = Object.fromEntries(COLUMNS.map((name) => [name, table[name][row]]));
  return { ...(values as Record<GateColumn, number>), status: STATUSES[table.status[row]] };
}

export function rowsWith({ status }: GateTable<never>, ...wanted: Status[]): number[] {
  const mask = wanted.reduce((bits, each) => bits | (1 << STATUSES.indexOf(each)), 0);
  const rows: number[] = [];
  for (let row = 0; row < status.length; row++) if ((mask >> status[row]) & 1) rows.push(row);
  return rows;
}

export function setStatus(table: GateTable<never>, rows: readonly number[], status: Status): void {
  for (const row of rows) table.status[row] = STATUSES.indexOf(status);
}

export function valuesAt(column: Column, rows: readonly number[]): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = column[rows[i]];
  return values;
}

export function countStatuses(codes: Uint8Array): StatusCounts {
  const counts = new Uint32Array(STATUSES.length);
  for (let row = 0; row < codes.length; row++) counts[codes[row]]++;
  return Object.fromEntries(
    STATUSES.flatMap((status, code) => (counts[code] ? [[status, counts[code]]] : [])),
  );
}
