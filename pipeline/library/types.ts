import type { Constants } from '../../src/model/constants.js';

// What the library takes and gives. Options are spelt as flags in camel case, and results as the tables' columns.

/** How recordings are fitted. docs/commands.md explains each. */
export interface FitSettings {
  method?: 'likelihood' | 'paper';
  centreDeg?: number;
  points?: number;
  q0Db?: number;
  minAcDb?: number;
  minFloorDb?: number;
  maxMisfitSigma?: number;
  maxAsymmetrySigma?: number;
  maxLineDb?: number;
  engine?: 'simd' | 'reference';
  repair?: 'yes' | 'no';
}

/** How a case's gates are pooled. */
export interface PoolSettings {
  dnDefinition?: 'density' | 'length';
  misfitToleranceDb?: number;
  filterPulses?: number;
}

/** How the cases are regressed and judged. */
export interface RegressSettings {
  widthTolerancePercent?: number;
  dnToleranceDb?: number;
  suppressionDb?: number;
  seed?: number;
}

/** What a file cannot say of itself, or says wrongly. Each is also a column of the sheet: see docs/inputs.md. */
export interface RecordingOptions {
  prtMs?: number;
  wavelengthCm?: number;
  channel?: 'h' | 'v';
  variable?: string;
  axes?: string;
  packing?: 'high-snr' | 'legacy';
  cohere?: 'yes' | 'no';
  burstGate?: number;
  alternating?: 'even-h' | 'odd-h' | 'no';
  stepped?: 'yes' | 'no';
  samplesPerPulse?: number;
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

export interface CaseConditions {
  case?: string;
  foliage?: string;
  terrain?: string;
  windMph?: number;
}

export interface Progress {
  /** Recordings that this run has fitted, of those that it must. */
  done: number;
  total: number;
}

/** The conditions are for a single recording. The other flags of wind logs are options too, such as `windZone`. */
export interface CampaignOptions
  extends FitSettings, PoolSettings, RegressSettings, RecordingOptions, CaseConditions {
  /** The result folder. */
  out: string;
  windLog?: string | string[];
  [windOption: `wind${string}`]: string | string[] | number | undefined;
  /** Worker threads, and the most recordings to read at once. */
  jobs?: number;
  maxReads?: number;
  onProgress?: (progress: Progress) => void;
  /** Stops the run. Finished fits are kept, and earlier results stay as they were. */
  signal?: AbortSignal;
}

/** A row of a table, by column. An empty cell is undefined. docs/outputs.md lists the columns. */
export type Row = Record<string, string | number | boolean | undefined>;

type Estimates<Name extends string> = { [Column in Name | `${Name}_ci_low` | `${Name}_ci_high`]?: number };
type Notch = `notch${20 | 30 | 40}${'' | '_p90'}_mps`;

/** A row of cases.csv. */
export type CaseRow = Row & {
  case: string;
  foliage: string;
  terrain: string;
  wind_mph?: number;
  n_gates: number;
  n_fitted: number;
  c_is_lower_bound: boolean;
  simulated: boolean;
  /** The case's warnings. */
  note: string;
} & Estimates<
    | 'a'
    | 'b'
    | 'c'
    | 'd'
    | 'd_n'
    | 'f'
    | 'P0'
    | 'q0'
    | Notch
    | 'measured_width_mps'
    | 'width_ratio'
    | 'd_n_difference'
  >;

/** A row of filters.csv. */
export type CaseFilterRow = Row & { case: string; filter: string; weather_loss_db: number } & Estimates<
    'suppression_db' | 'suppression_p10_db'
  >;

/** A row of constants.csv. */
export type ConstantRow = Row & {
  constant: string;
  value?: number;
  ci_low?: number;
  ci_high?: number;
  verdict: string;
};

/** The columns of gates.arrow. A missing number is NaN, a missing word is empty, and `simulated` is 0 or 1. */
export type GateColumns = Record<'case' | 'file' | 'status' | 'reason', string[]> &
  Record<
    | 'beam'
    | 'gate'
    | 'azimuth'
    | 'range'
    | 'a'
    | 'b'
    | 'c'
    | 'd'
    | 'd_n'
    | 'f'
    | 'strength_db'
    | 'notch30_mps',
    Float64Array
  > &
  Record<string, Float64Array | string[]>;

/** What a campaign's cases show. */
export interface Findings {
  /** The opening paragraph of the report. */
  finding: string;
  /** Whether the clutter differs from the published model by more than the tolerances. */
  outcome: 'differs' | 'consistent' | 'undetermined';
  /** Read these before you use the numbers. */
  warnings: string[];
  simulated: boolean;
  cases: CaseRow[];
  filters: CaseFilterRow[];
  /** The table as a model, which `clutterModel` takes. A single recording has none. */
  constants?: Constants;
  /** The same constants with their intervals and verdicts. */
  constantRows: ConstantRow[];
}

export interface CampaignResults extends Findings {
  folder: string;
  /** Recordings that were skipped or cut short. The command exits with 3 if there are any. */
  problems: { file: string; case: string; status: 'skipped' | 'cut_short'; reason: string }[];
  /** Reads gates.arrow: every gate, or those of one case. */
  gates(options?: { case?: string }): Promise<GateColumns>;
}

export interface DwellInfo {
  beam: number;
  azimuthDeg?: number;
  pulses: number;
  gates: number;
  prtMs?: number;
}

/** A file whose headers have been read. Close it when done. */
export interface OpenRecording {
  format: string;
  wavelengthCm?: number;
  dwells: DwellInfo[];
  /** How it was read, and any damage. */
  notes: string[];
  /** The samples of one of `dwells`, as [pulse][gate][I, Q]. */
  read(dwell: number): Float32Array;
  close(): void;
}

/** I/Q in memory, as [beam][pulse][gate][I, Q]. The beams are 1° apart unless the options say otherwise. */
export interface Samples {
  iq: Float32Array | Float64Array | readonly number[];
  pulses: number;
  gates: number;
  /** Marks every result that comes from them. */
  simulated?: boolean;
}

export interface FittedRecording {
  /** Each gate's status is by its own rules. Its case may yet turn it away. */
  gates: GateColumns;
  noiseDb?: number;
  /** What was found of the radar's health and the background, and how the samples were read. */
  warnings: string[];
  notes: string[];
}

export interface PooledCase {
  row: CaseRow;
  filters: CaseFilterRow[];
  warnings: string[];
}
