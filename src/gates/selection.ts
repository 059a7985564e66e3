import { toDb } from '../decibels.js';
import { median, quantile } from '../statistics/descriptive.js';
import { diagnose, FEW_GATES, type Diagnosis } from './diagnosis.js';
import { rowsWith, setStatus, valuesAt, type GateTable } from './table.js';
import type { ReceiverNoise } from './noise.js';
import type { PooledGates } from './pool.js';

// Rules that need more than one gate to decide which gates count. They change statuses in place.

/**
 * With the noise unknown, gates near the lowest floor may or may not be limited by it. If their c is lower than
 * that of the gates well above, they are.
 */
export function markDoubtfulFloors(table: GateTable, bound: ReceiverNoise, minFloorDb: number): void {
  const limitDb = toDb(bound.power) + minFloorDb;
  const rows = rowsWith(table, 'ok');
  const doubtful = rows.filter((row) => table.floorDb[row] < limitDb);
  const certain = rows.filter((row) => table.floorDb[row] >= limitDb);
  if (certain.length < FEW_GATES) return;
  const shortfallDb = median(valuesAt(table.c, certain)) - median(valuesAt(table.c, doubtful));
  if (shortfallDb > 1) setStatus(table, doubtful, 'noise_limited');
}

/** By measured power. Fitted c would favour the gates whose peak happened to fit high. */
function strengthDb(table: PooledGates, row: number): number {
  return table.powerDb[row] - table.floorDb[row];
}

/** Whether the usable gates are few beside those that a hidden floor may have spoilt. */
export function lacksUsableGates(table: GateTable<never>): boolean {
  const usable = rowsWith(table, 'ok').length;
  return rowsWith(table, 'noise_limited', 'contaminated').length > FEW_GATES * usable;
}

/** A radar with very low phase noise has only noise-limited gates. The strongest of them then stand in. */
function promoteNoiseLimited(table: PooledGates): boolean {
  const usable = rowsWith(table, 'ok').length;
  const limited = rowsWith(table, 'noise_limited');
  if (usable >= FEW_GATES || limited.length <= FEW_GATES * usable) return false;
  const strengths = limited.map((row) => strengthDb(table, row));
  const enough = quantile(strengths, Math.max(0, 1 - 30 / limited.length));
  const limitDb = Math.min(quantile(strengths, 0.95) - 10, enough);
  setStatus(
    table,
    limited.filter((_, i) => strengths[i] >= limitDb),
    'ok',
  );
  return true;
}

/** Decides the final statuses of one case's gates, and says what a reader must know about the choice. */
export function selectCaseGates(table: PooledGates): Pick<Diagnosis, 'cIsLowerBound' | 'notes'> {
  const standIns = promoteNoiseLimited(table);
  const usable = rowsWith(table, 'ok');
  if (!usable.length) return { cIsLowerBound: false, notes: [] };
  // A faint gate's knee comes early, so it is unresolved for want of strength and says nothing of the dwell.
  const faintDb = quantile(
    usable.map((row) => strengthDb(table, row)),
    0.05,
  );
  const unresolved = rowsWith(table, 'unresolved').filter((row) => strengthDb(table, row) >= faintDb).length;
  const { withheldAs, ...diagnosis } = diagnose(table, usable, { standIns, unresolved });
  if (withheldAs) setStatus(table, usable, withheldAs);
  return diagnosis;
}
