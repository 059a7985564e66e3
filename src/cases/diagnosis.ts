import { DB_PER_LN, fromDb, toDb } from '../decibels.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';
import { median } from '../statistics/descriptive.js';
import type { Choice } from './rules.js';
import {
  clearlyAbove,
  heightsDb,
  isFloorLevel,
  isMeanRemoved,
  isNoiseKnown,
  medianDbPerBin,
} from './signs.js';
import { rowsBecause, rowsWith, valuesAt, type GateTable } from '../gates/table.js';
import { CASE } from './thresholds.js';
import { raised, type CaseWarning } from './warning.js';

// What no single gate shows above its own scatter, but a case's usable gates show together.

export interface Diagnosis {
  cIsLowerBound: boolean;
  /** The floor is not level, so the tail cannot be told from it, and f, S and P0 are in doubt. */
  tailHidden: boolean;
  /** The mean was taken out of the samples before they were recorded, and the DC line with it. */
  dcRemoved: boolean;
  warnings: CaseWarning[];
}

/** How far the plain mean and the Hann zero bin disagree, in standard deviations. A steady line is the same in both. */
function unsteadySigma({ zeroBinDb, peakDb, nearDb, steadyDb, points }: GateTable, row: number): number {
  const acShare = Math.min(1, fromDb(Math.max(peakDb[row], nearDb[row]) - zeroBinDb[row]));
  const expectedDb =
    zeroBinDb[row] + toDb((HANN_NOISE_BANDWIDTH_BINS * (1 - acShare) + acShare) / points[row]);
  // Only the AC part, a third of which the two do not share, should make them differ.
  return Math.abs(expectedDb - steadyDb[row]) / (2 * DB_PER_LN * Math.sqrt(acShare / 6 + 1e-4));
}

function dcLineWarning(table: GateTable, usable: readonly number[]): CaseWarning | false {
  // A poor fit can put the peak too high, so it is also extrapolated from the bins beside the DC line, whose middle is
  // 3.5 bins from zero.
  const riseDb = 3.5 * medianDbPerBin(table, usable);
  const acTopDb = (row: number): number => Math.min(table.peakDb[row], table.nearDb[row] + riseDb);
  // In the wide bins of a short dwell even a good DC line stands low, so its power must be small too.
  if (
    median(usable.map((row) => table.zeroBinDb[row] - acTopDb(row))) < CASE.leastDcLineDb &&
    median(valuesAt(table.R, usable)) < CASE.leastDcLineMps
  )
    return { kind: 'noDcLine' };
  const sigmas = usable.map((row) => unsteadySigma(table, row));
  return clearlyAbove(sigmas, CASE.unsteadySigma) && { kind: 'unsteadyDcLine' };
}

function noiseWarning(table: GateTable, forFloor: readonly number[]): CaseWarning {
  if (!isNoiseKnown(table, forFloor)) return { kind: 'floorMayBeNoise' };
  return { kind: rowsBecause(table, 'clipped').length ? 'clippedFloorIsNoise' : 'floorIsNoise' };
}

export function diagnose(table: GateTable, { usable, deepest, forFloor, floorIsNoise }: Choice): Diagnosis {
  const dcRemoved = isMeanRemoved(table, usable);
  const tailHidden = !isFloorLevel(table, forFloor);
  const heightDb = median(heightsDb(table, deepest));
  const dbPerBin = medianDbPerBin(table, usable);
  const rejected = rowsWith(table, 'unresolved', 'not_converged', 'contaminated').length;
  const warnings = raised(
    floorIsNoise && noiseWarning(table, forFloor),
    tailHidden && { kind: 'floorNotLevel' },
    dcRemoved ? { kind: 'dcRemoved' } : dcLineWarning(table, usable),
    heightDb < CASE.soundHeightDb && { kind: 'lowPeak', size: heightDb },
    usable.length < CASE.fewGates && { kind: 'fewGates', size: usable.length },
    dbPerBin > CASE.fewBinsDbPerBin && { kind: 'fewBins', size: dbPerBin },
    rejected > CASE.rejectedPerUsable * usable.length && {
      kind: 'mostRejected',
      size: (100 * rejected) / (rejected + usable.length),
    },
  );
  return { cIsLowerBound: floorIsNoise || tailHidden, tailHidden, dcRemoved, warnings };
}
