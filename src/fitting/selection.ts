import { toDb } from '../decibels.js';
import { median, quantile, robustSpread } from '../statistics/order.js';
import { count } from '../text.js';
import { rowsWith, setStatus, valuesAt, type GateTable } from './gate-table.js';
import type { ReceiverNoise } from './noise.js';
import type { PooledGates } from './pool.js';

// Rules that need more than one gate to decide which gates count. They change statuses in place.

const FEW_GATES = 10;
const MAX_TILT_DB = 1;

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
export function selectCaseGates(table: PooledGates): { cIsLowerBound: boolean; notes: string[] } {
  const standIns = promoteNoiseLimited(table);
  const usable = rowsWith(table, 'ok');
  // A faint gate's knee comes early, so it is unresolved for want of strength and says nothing of the dwell.
  const faintDb = quantile(
    usable.map((row) => strengthDb(table, row)),
    0.05,
  );
  const unresolved = rowsWith(table, 'unresolved').filter((row) => strengthDb(table, row) >= faintDb).length;
  const dbPerBin = median(
    usable.map((row) => (table.b[row] * 2 * table.nyquistMps[row]) / table.points[row]),
  );
  // Near the limit of resolution, the gates that pass are those whose fit came out too wide.
  if (dbPerBin > 4 && unresolved > 0.15 * usable.length) {
    setStatus(table, usable, 'unresolved');
    const note = `The spectra are too narrow for this dwell: the ${count(usable.length, 'gate')} that passed would bias the result, so none is used. Record longer dwells.`;
    return { cIsLowerBound: false, notes: [note] };
  }

  const notes: string[] = [];
  // One gate's tilt is too noisy to judge by, so the median must clear the limit by its own error too.
  const tilts = valuesAt(table.tiltDb, usable);
  const tiltDb = median(tilts);
  const tailHidesFloor =
    tiltDb > MAX_TILT_DB + (2 * robustSpread(tilts, tiltDb)) / Math.sqrt(tilts.length) && tilts.length > 1;
  if (tailHidesFloor)
    notes.push(
      'The spectra are still falling at the Nyquist velocity, so the floor is hidden: c is only a lower bound, and a, b and f may be biased. Use a shorter PRT.',
    );
  if (standIns) {
    notes.push(
      'Receiver noise sets the floor in nearly every gate, so the strongest noise-limited gates were used. c is only a lower bound, and the knee may be misplaced, which biases a and f.',
    );
  }
  if (usable.length && usable.length < FEW_GATES)
    notes.push(`The median rests on only ${count(usable.length, 'gate')}.`);
  if (dbPerBin > 5)
    notes.push(
      'The spectra span few bins, which can bias b and f by a few percent, and c and d_n by a dB. Longer dwells cure it.',
    );
  const lost = unresolved + rowsWith(table, 'not_converged', 'contaminated').length;
  if (usable.length && lost > 3 * usable.length) {
    notes.push(
      'Most gates with an echo were rejected, so the rest may not be typical. See the rejected examples.',
    );
  }
  return { cIsLowerBound: standIns || tailHidesFloor, notes };
}
