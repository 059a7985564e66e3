import { DB_PER_LN, fromDb, toDb } from '../decibels.js';
import { binMps } from '../model/dc.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../spectrum/window.js';
import { median, robustSpread } from '../statistics/descriptive.js';
import { count } from '../text.js';
import { gridAt, rowsWith, valuesAt } from './table.js';
import type { PooledGates } from './pool.js';
import type { Status } from './status.js';

// Faults that no single gate shows above its own scatter, but that a case's gates show together.

export interface Diagnosis {
  /** Set when even the gates that passed would mislead. */
  withheldAs?: Status;
  cIsLowerBound: boolean;
  notes: string[];
}

export const FEW_GATES = 10;
const MAX_TILT_DB = 1;
/** The median of |z| is 0.67 for a steady line. */
const MAX_DRIFT_SIGMA = 1;
const CHECK_ANTENNA = 'Check that the antenna stood still, and the phase was steady, during each dwell.';

function over(rows: readonly number[], valueOf: (row: number) => number): Float64Array {
  const values = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) values[i] = valueOf(rows[i]);
  return values;
}

/** Whether the median is above a limit by more than its own error. */
function clearlyAbove(values: Float64Array, limit: number): boolean {
  const middle = median(values);
  if (values.length < 5 || !(middle > limit)) return false;
  return middle > limit + (2 * robustSpread(values, middle)) / Math.sqrt(values.length);
}

/** How far the plain mean and the Hann zero bin disagree, in standard deviations. A steady line is the same in both. */
function driftSigma({ zeroBinDb, peakDb, steadyDb, points }: PooledGates, row: number): number {
  const acShare = Math.min(1, fromDb(peakDb[row] - zeroBinDb[row]));
  const expectedDb =
    zeroBinDb[row] + toDb((HANN_NOISE_BANDWIDTH_BINS * (1 - acShare) + acShare) / points[row]);
  // Only the AC part, a third of which the two do not share, should make them differ.
  return Math.abs(expectedDb - steadyDb[row]) / (2 * DB_PER_LN * Math.sqrt(acShare / 6 + 1e-4));
}

/** `usable` are the rows that would enter the median; `unresolved` counts the gates as strong that would not. */
export function diagnose(
  table: PooledGates,
  usable: readonly number[],
  { standIns, unresolved }: { standIns: boolean; unresolved: number },
): Diagnosis {
  const dbPerBin = median(over(usable, (row) => table.b[row] * binMps(gridAt(table, row))));
  const dipsDb = over(usable, (row) => table.peakDb[row] - table.zeroBinDb[row]);
  const withhold = (withheldAs: Status, why: string, cure: string): Diagnosis => ({
    withheldAs,
    cIsLowerBound: false,
    notes: [
      `${why}: the ${count(usable.length, 'gate')} that passed would bias the result, so none is used. ${cure}`,
    ],
  });
  // Near the limit of resolution, the gates that pass are those whose fit came out too wide.
  if (dbPerBin > 4 && unresolved > 0.15 * usable.length)
    return withhold('unresolved', 'The spectra are too narrow for this dwell', 'Record longer dwells.');
  // Even with no DC line, the zero bin's median lies only 1.6 dB and half a bin's slope under the peak.
  if (clearlyAbove(dipsDb, 3 + dbPerBin / 2))
    return withhold(
      'contaminated',
      'The spectra have a rounded top and no DC line, as under a rotating antenna',
      CHECK_ANTENNA,
    );

  const tailHidesFloor = clearlyAbove(valuesAt(table.tiltDb, usable), MAX_TILT_DB);
  const lost = unresolved + rowsWith(table, 'not_converged', 'contaminated').length;
  const notes = [
    standIns &&
      'Receiver noise sets the floor in nearly every gate, so the strongest noise-limited gates were used. c is only a lower bound, and the knee may be misplaced, which biases a and f.',
    tailHidesFloor &&
      'The spectra are still falling at the Nyquist velocity, so the floor is hidden: c is only a lower bound, and a, b and f may be biased. Use a shorter PRT.',
    (median(dipsDb) > -2 ||
      clearlyAbove(
        over(usable, (row) => driftSigma(table, row)),
        MAX_DRIFT_SIGMA,
      )) &&
      `The DC line is missing or not steady. Rotation does that, and it then lowers d_n and raises b and f. ${CHECK_ANTENNA}`,
    usable.length < FEW_GATES && `The median rests on only ${count(usable.length, 'gate')}.`,
    dbPerBin > 5 &&
      'The spectra span few bins, which can bias b and f by a few percent, and c and d_n by a dB. Longer dwells cure it.',
    lost > 3 * usable.length &&
      'Most gates with an echo were rejected, so the rest may not be typical. See the rejected examples.',
  ];
  return { cIsLowerBound: standIns || tailHidesFloor, notes: notes.filter((note) => note !== false) };
}
