import type { ArrayOptions } from '../../src/formats/wrappers/array-options.js';
import type { Settings } from './settings.js';
import type { WindRecord } from './wind-record.js';

/** What a sheet's row, or the flags, say about one recording. */
export interface RecordingOptions extends ArrayOptions {
  wavelengthCm?: number;
  rangeMinKm?: number;
  rangeMaxKm?: number;
  azimuthMinDeg?: number;
  azimuthMaxDeg?: number;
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
  /** The further files of a scan that runs on from this one. They are found when the files are opened. */
  parts?: { file: string; path: string }[];
}

export interface CaseConditions {
  name: string;
  foliage: string;
  terrain: string;
  /** Only a single recording can lack it. */
  windMph?: number;
  /** Standard deviation of the logged wind about `windMph`, where a wind log gave it. */
  windSpreadMph?: number;
}

/** A recording that the sheet names, but that cannot be used. It makes the run incomplete. */
export interface LeftOut {
  file: string;
  case: string;
  reason: string;
}

export interface Campaign {
  /** The sheet or recording that the user gave. */
  input: string;
  /** One recording on its own gets no regression. */
  single: boolean;
  cases: CaseConditions[];
  tasks: Task[];
  notes: string[];
  /** What may make the results wrong, such as a recording that counts twice. */
  warnings?: string[];
  /** Recordings that the sheet names but that cannot be used, and so are not among `tasks`. */
  leftOut?: LeftOut[];
  /** Present if a wind log, or the sheet, gives times. */
  winds?: WindRecord;
}

/** All that a run is to do. */
export interface Plan {
  campaign: Campaign;
  settings: Settings;
}
