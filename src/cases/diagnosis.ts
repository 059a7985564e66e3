import { DB_PER_LN, fromDb, toDb } from '../decibels.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';
import { median } from '../statistics/descriptive.js';
import { count, short } from '../text.js';
import type { Choice } from './rules.js';
import { clearlyAbove, heightsDb, isFloorLevel, isMeanRemoved, medianDbPerBin } from './signs.js';
import { rowsBecause, rowsWith, valuesAt, type GateTable } from '../gates/table.js';

// What no single gate shows above its own scatter, but a case's usable gates show together.

export interface Diagnosis {
  cIsLowerBound: boolean;
  /** The mean was taken out of the samples before they were recorded, and the DC line with it. */
  dcRemoved: boolean;
  notes: string[];
}

const FEW_GATES = 10;
/** The limit on the median of `unsteadySigma` over a case's gates. For a steady DC line that median is 0.67. */
const MAX_UNSTEADY_SIGMA = 1;
/** A zero bin that stands less than this over the AC peak is no DC line. */
const MIN_DC_LINE_DB = 2;
const MIN_DC_LINE_MPS = 0.1;
const FEW_BINS_DB_PER_BIN = 4;
/** The accuracy that docs/performance.md gives was measured from this height up. */
const SOUND_HEIGHT_DB = 38;

/** How far the plain mean and the Hann zero bin disagree, in standard deviations. A steady line is the same in both. */
function unsteadySigma({ zeroBinDb, peakDb, nearDb, steadyDb, points }: GateTable, row: number): number {
  const acShare = Math.min(1, fromDb(Math.max(peakDb[row], nearDb[row]) - zeroBinDb[row]));
  const expectedDb =
    zeroBinDb[row] + toDb((HANN_NOISE_BANDWIDTH_BINS * (1 - acShare) + acShare) / points[row]);
  // Only the AC part, a third of which the two do not share, should make them differ.
  return Math.abs(expectedDb - steadyDb[row]) / (2 * DB_PER_LN * Math.sqrt(acShare / 6 + 1e-4));
}

function dcLineNote(table: GateTable, usable: readonly number[]): string | false {
  const check = 'Check that the antenna stood still, and the phase was steady, during each dwell.';
  // A poor fit can put the peak too high, so it is also extrapolated from the bins beside the DC line, whose middle is
  // 3.5 bins from zero.
  const riseDb = 3.5 * medianDbPerBin(table, usable);
  const acTopDb = (row: number): number => Math.min(table.peakDb[row], table.nearDb[row] + riseDb);
  // In the wide bins of a short dwell even a good DC line stands low, so its power must be small too.
  if (
    median(usable.map((row) => table.zeroBinDb[row] - acTopDb(row))) < MIN_DC_LINE_DB &&
    median(valuesAt(table.R, usable)) < MIN_DC_LINE_MPS
  )
    return `The spectra show no DC line, so d_n is near 0. If the ground should give one, it was smeared into the AC part, which spoils b and f. ${check}`;
  return (
    clearlyAbove(
      usable.map((row) => unsteadySigma(table, row)),
      MAX_UNSTEADY_SIGMA,
    ) && `The DC line is not steady within a dwell, which lowers d_n and raises b and f. ${check}`
  );
}

export function diagnose(table: GateTable, { usable, deepest, forFloor, floorIsNoise }: Choice): Diagnosis {
  const dcRemoved = isMeanRemoved(table, usable);
  const tailHidesFloor = !isFloorLevel(table, forFloor);
  const heightDb = median(heightsDb(table, deepest));
  const rejected = rowsWith(table, 'unresolved', 'not_converged', 'contaminated').length;
  const notes = [
    floorIsNoise &&
      `${rowsBecause(table, 'clipped').length ? 'The strongest gates are clipped, and receiver' : 'Receiver'} noise sets the floor in nearly every usable gate, so c is only a lower bound.`,
    tailHidesFloor &&
      'The spectra are still falling at the Nyquist velocity, so the floor is hidden: c is only a lower bound, and the tail may be biased. Use a shorter PRT.',
    dcRemoved
      ? 'The samples have no mean: it was removed before they were recorded, and the DC line with it. d, d_n, the widths and the notches cannot be measured. Export the I/Q without that step.'
      : dcLineNote(table, usable),
    heightDb < SOUND_HEIGHT_DB &&
      `The AC peak stands only ${short(heightDb, 3)} dB over the floor. Under ${SOUND_HEIGHT_DB} dB, b and f can be off by more than their intervals show.`,
    usable.length < FEW_GATES && `The median rests on only ${count(usable.length, 'gate')}.`,
    medianDbPerBin(table, usable) > FEW_BINS_DB_PER_BIN &&
      'The spectra span few bins, which can bias b and f by a few percent, and c and d_n by a dB, and can make the wrong shape look best. Longer dwells cure it.',
    rejected > 3 * usable.length &&
      'Most gates with an echo were rejected, so the rest may not be typical. See the rejected examples.',
  ];
  return {
    cIsLowerBound: floorIsNoise || tailHidesFloor,
    dcRemoved,
    notes: notes.filter((note) => note !== false),
  };
}
