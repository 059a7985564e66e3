import { DEFAULT_FIT_OPTIONS, type FitOptions } from '../src/fitting/options.js';
import type { ReadOptions } from '../src/formats/recording.js';
import type { DnDefinition } from '../src/model/dc.js';
import { DEFAULT_CENTRE_DEG } from '../src/sector.js';
import { DEFAULT_POINTS } from '../src/spectrum/segments.js';
import type { EngineName } from '../src/spectrum/engine.js';

/** What a sheet's row, or the flags, say about one recording. */
export interface RecordingOptions extends ReadOptions {
  wavelengthCm?: number;
  rangeMinKm?: number;
  rangeMaxKm?: number;
  firstGateM?: number;
  gateSpacingM?: number;
  firstAzimuthDeg?: number;
  beamStepDeg?: number;
  centreAzimuthDeg?: number;
  sweep?: number;
  noiseDb?: number;
  dopplerSign?: number;
}

/** One recording's part in one case. */
export interface Task {
  /** As results name it: relative to the sheet. */
  file: string;
  path: string;
  case: string;
  options: RecordingOptions;
}

export interface CaseConditions {
  name: string;
  foliage: string;
  terrain: string;
  /** Only a single recording can lack it. */
  windMph?: number;
}

export interface Campaign {
  /** The sheet or recording that the user gave. */
  input: string;
  /** One recording on its own gets no regression. */
  single: boolean;
  cases: CaseConditions[];
  tasks: Task[];
  notes: string[];
}

/** The settings that a recording's fits depend on. */
export interface FitSettings extends Omit<FitOptions, 'noiseDb'> {
  centreDeg: number;
  points: number;
  engine: EngineName;
}

export interface Settings extends FitSettings {
  dnDefinition: DnDefinition;
  seed: number;
}

export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_FIT_OPTIONS,
  centreDeg: DEFAULT_CENTRE_DEG,
  points: DEFAULT_POINTS,
  engine: 'simd',
  dnDefinition: 'density',
  seed: 1,
};

/** All that a run is to do. */
export interface Plan {
  campaign: Campaign;
  settings: Settings;
}
