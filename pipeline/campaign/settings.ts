import { DEFAULT_FILTER_PULSES, FILTER_PULSES_RANGE } from '../../src/filters/bank.js';
import { DEFAULT_SUPPRESSION_DB, SUPPRESSION_RANGE_DB } from '../../src/filters/choice.js';
import { DEFAULT_FIT_OPTIONS, METHODS, withKneeSettled, type FitOptions } from '../../src/fitting/options.js';
import { DN_DEFINITIONS, type DnDefinition } from '../../src/model/dc.js';
import type { Tolerances } from '../../src/regression/sizes.js';
import { DEFAULT_CENTRE_DEG } from '../../src/sector.js';
import { ENGINES } from '../../src/spectrum/engine.js';
import { DEFAULT_POINTS, isValidPoints, MAX_POINTS, MIN_POINTS } from '../../src/spectrum/segments.js';
import { fail, given, type Field } from './field.js';

/** The settings that a recording's fits depend on. */
export interface FitSettings extends FitOptions {
  centreDeg: number;
  points: number;
  /** Whether faults of the time series are repaired. */
  repair: 'yes' | 'no';
}

export interface Settings extends FitSettings, Tolerances {
  dnDefinition: DnDefinition;
  /** Sets `model_fits`, and nothing else. */
  misfitToleranceDb: number;
  /** The pulses that a clutter filter has, and the suppression that it must reach. */
  filterPulses: number;
  suppressionDb: number;
  seed: number;
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_FIT_OPTIONS,
  centreDeg: DEFAULT_CENTRE_DEG,
  points: DEFAULT_POINTS,
  repair: 'yes',
  dnDefinition: 'density',
  widthTolerancePercent: 10,
  dnToleranceDb: 1,
  misfitToleranceDb: 1,
  filterPulses: DEFAULT_FILTER_PULSES,
  suppressionDb: DEFAULT_SUPPRESSION_DB,
  seed: 1,
};

export const SETTING_FIELDS: Record<keyof Settings, Field> = {
  method: { meaning: 'how each gate is fitted', choices: METHODS },
  centreDeg: { meaning: 'width of the sector to keep', range: [0.01, 360], unit: 'deg' },
  points: {
    meaning: 'longest periodogram',
    range: [MIN_POINTS, MAX_POINTS],
    check: (points: number) => isValidPoints(points) || fail('it must be a power of two'),
  },
  dnDefinition: { meaning: 'our reading of d_n', choices: DN_DEFINITIONS },
  q0Db: {
    meaning: 'tie the knee this high above the floor (fitted if not given; 15 for the paper method)',
    range: [3, 40],
    unit: 'db',
  },
  minAcDb: { meaning: 'least height of the AC peak above the floor', range: [0, 120], unit: 'db' },
  minFloorDb: {
    meaning: 'least height of the floor above receiver noise, for c',
    range: [1, 60],
    unit: 'db',
  },
  maxMisfitSigma: {
    meaning: "how far a usable gate's skirt may depart from its neighbours'",
    range: [1, 1000],
  },
  maxAsymmetrySigma: {
    meaning: 'largest difference between +v and −v, beyond the clutter',
    range: [1, 1000],
  },
  maxLineDb: { meaning: 'largest height of one bin above the model', range: [5, 200], unit: 'db' },
  widthTolerancePercent: {
    meaning: 'largest difference in width that counts as the same',
    range: [0.1, 1000],
  },
  dnToleranceDb: {
    meaning: 'largest difference in d_n that counts as the same',
    range: [0.01, 100],
    unit: 'db',
  },
  misfitToleranceDb: {
    meaning: 'largest rms misfit at which eq 3 is said to fit a case',
    range: [0.01, 100],
    unit: 'db',
  },
  filterPulses: { meaning: 'pulses that a clutter filter has', range: FILTER_PULSES_RANGE, whole: true },
  suppressionDb: {
    meaning: 'suppression that a clutter filter must reach',
    range: SUPPRESSION_RANGE_DB,
    unit: 'db',
  },
  engine: { meaning: 'the fast kernels, or plain TypeScript in double precision', choices: ENGINES },
  repair: { meaning: 'repair lost pulses, impulses, spurs, offset and drift', choices: ['yes', 'no'] },
  seed: { meaning: 'seed of the random numbers', range: [0, Number.MAX_SAFE_INTEGER], whole: true },
};

export function settingsOf(args: Partial<Settings>, base: Settings = DEFAULT_SETTINGS): Settings {
  return withKneeSettled({ ...base, ...given<Settings>(args, SETTING_FIELDS) });
}
