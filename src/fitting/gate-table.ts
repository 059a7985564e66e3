import type { GateFit } from './gate.js';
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

/** Gates by column. `status` holds positions in STATUSES. */
export type GateTable = Record<GateColumn, Float64Array> & { status: Uint8Array };

// prettier-ignore
const COLUMNS: readonly GateColumn[] = [
  'dwell', 'beam', 'gate', 'azimuthDeg', 'rangeKm', 'points', 'nyquistMps',
  'a', 'b', 'c', 'd', 'f', 'S', 'P0', 'v0', 'R', 'powerDb', 'zeroBinDb', 'peakDb', 'floorDb',
  'bError', 'fError', 'misfitSigma', 'asymmetrySigma', 'lineDb', 'clamped',
];

export function emptyTable(rows: number): GateTable {
  const columns = Object.fromEntries(COLUMNS.map((name) => [name, new Float64Array(rows)]));
  return { ...(columns as Record<GateColumn, Float64Array>), status: new Uint8Array(rows) };
}

/** Field by field, since a loop over names costs as much as the fit itself. */
export function setRow(table: GateTable, row: number, place: GatePlace, fit: GateFit): void {
  table.status[row] = STATUSES.indexOf(fit.status);
  table.dwell[row] = place.dwell;
  table.beam[row] = place.beam;
  table.gate[row] = place.gate;
  table.azimuthDeg[row] = place.azimuthDeg;
  table.rangeKm[row] = place.rangeKm;
  table.points[row] = place.points;
  table.nyquistMps[row] = place.nyquistMps;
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
  table.zeroBinDb[row] = fit.zeroBinDb;
  table.peakDb[row] = fit.peakDb;
  table.floorDb[row] = fit.floorDb;
  table.bError[row] = fit.bError;
  table.fError[row] = fit.fError;
  table.misfitSigma[row] = fit.misfitSigma;
  table.asymmetrySigma[row] = fit.asymmetrySigma;
  table.lineDb[row] = fit.lineDb;
  table.clamped[row] = fit.clamped;
}

export function recordAt(table: GateTable, row: number): GateRecord {
  const values = Object.fromEntries(COLUMNS.map((name) => [name, table[name][row]]));
  return { ...(values as Record<GateColumn, number>), status: STATUSES[table.status[row]] };
}

export function rowsWith(table: GateTable, status: Status): number[] {
  const code = STATUSES.indexOf(status);
  const rows: number[] = [];
  for (let row = 0; row < table.status.length; row++) if (table.status[row] === code) rows.push(row);
  return rows;
}

export function setStatus(table: GateTable, rows: readonly number[], status: Status): void {
  for (const row of rows) table.status[row] = STATUSES.indexOf(status);
}

export function valuesAt(column: Float64Array, rows: readonly number[]): Float64Array {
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

/** The given rows of several tables, as one. */
export function joinRows(parts: readonly { table: GateTable; rows: readonly number[] }[]): GateTable {
  const joined = emptyTable(parts.reduce((sum, part) => sum + part.rows.length, 0));
  let at = 0;
  for (const { table, rows } of parts) {
    for (const name of COLUMNS) joined[name].set(valuesAt(table[name], rows), at);
    for (const row of rows) joined.status[at++] = table.status[row];
  }
  return joined;
}
