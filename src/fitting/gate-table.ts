import { toDb } from '../decibels.js';
import type { VelocityGrid } from '../model/dc.js';
import type { GateFit } from './gate.js';
import { echolessStatus, STATUSES, type Status, type StatusCounts } from './status.js';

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

/** Widest first, so that all stay aligned in one buffer. Fitted values are no better than single precision. */
// prettier-ignore
const LAYOUT = [
  [Float64Array, ['azimuthDeg', 'rangeKm', 'nyquistMps']],
  [Int32Array, ['dwell', 'beam', 'gate', 'points']],
  [Float32Array, ['a', 'b', 'c', 'd', 'f', 'S', 'P0', 'v0', 'R', 'powerDb', 'zeroBinDb', 'peakDb', 'floorDb']],
  [Float32Array, ['steadyDb', 'tiltDb', 'bError', 'fError', 'misfitSigma', 'asymmetrySigma', 'lineDb', 'clamped']],
] as const;

const COLUMNS: readonly GateColumn[] = LAYOUT.flatMap(([, names]) => names);
const ROW_BYTES = LAYOUT.reduce((sum, [type, names]) => sum + type.BYTES_PER_ELEMENT * names.length, 1);

/** A table whose columns are views of some aligned bytes, so that it is stored and loaded without a copy. */
export function tableIn(bytes: Uint8Array): GateTable {
  const rows = bytes.length / ROW_BYTES;
  let at = bytes.byteOffset;
  const columns = LAYOUT.flatMap(([type, names]) =>
    names.map((name) => {
      const column = new type(bytes.buffer as ArrayBuffer, at, rows);
      at += column.byteLength;
      return [name, column] as const;
    }),
  );
  return {
    ...(Object.fromEntries(columns) as Record<GateColumn, Column>),
    status: new Uint8Array(bytes.buffer, at, rows),
  };
}

export function tableBytes(table: GateTable): Uint8Array {
  const first = table[COLUMNS[0]];
  return new Uint8Array(first.buffer, first.byteOffset, first.length * ROW_BYTES);
}

/** Every fitted value starts as NaN. */
export function emptyTable(rows: number): GateTable {
  const table = tableIn(new Uint8Array(rows * ROW_BYTES));
  for (const name of COLUMNS) if (table[name] instanceof Float32Array) table[name].fill(NaN);
  return table;
}

/** Field by field, since a loop over names costs as much as the fit itself. */
export function setFit(table: GateTable, row: number, fit: GateFit): void {
  table.status[row] = STATUSES.indexOf(fit.status);
  table.a[row] = fit.a;
  table.b[row] = fit.b;
  table.c[row] = fit.c;
  table.d[row] = fit.d;
  table.f[row] = fit.f;
  table.S[row] = fit.S;
  table.P0[row] = fit.P0;
  table.v0[row] = fit.v0;
  table.R[row] = fit.R;
  table.powerDb[row] = fit.powerDb;
  table.steadyDb[row] = fit.steadyDb;
  table.zeroBinDb[row] = fit.zeroBinDb;
  table.peakDb[row] = fit.peakDb;
  table.floorDb[row] = fit.floorDb;
  table.tiltDb[row] = fit.tiltDb;
  table.bError[row] = fit.bError;
  table.fError[row] = fit.fError;
  table.misfitSigma[row] = fit.misfitSigma;
  table.asymmetrySigma[row] = fit.asymmetrySigma;
  table.lineDb[row] = fit.lineDb;
  table.clamped[row] = fit.clamped;
}

export function setEcholess(table: GateTable, row: number, power: number): void {
  table.status[row] = STATUSES.indexOf(echolessStatus(power));
  table.powerDb[row] = toDb(power);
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
