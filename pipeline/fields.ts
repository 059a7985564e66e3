import { METHODS } from '../src/fitting/options.js';
import { parseAxes } from '../src/formats/arrays/cube.js';
import { DN_DEFINITIONS } from '../src/model/dc.js';
import { isValidPoints, MAX_POINTS, MIN_POINTS } from '../src/spectrum/segments.js';
import { ENGINES } from '../src/spectrum/engine.js';
import { UsageError } from '../src/errors.js';
import { list, short } from '../src/text.js';
import type { RecordingOptions, Settings } from './campaign.js';

/** A value that the user can give. The key `prtMs` is the column `prt_ms` and the flag `--prt-ms`. */
export interface Field {
  meaning: string;
  /** Set for a number: the plausible values. */
  range?: [least: number, most: number];
  whole?: boolean;
  unit?: Unit;
  choices?: readonly string[];
  /** Throws a UsageError for a value that the above allow but is still wrong. */
  check?(value: never): unknown;
}

/** Each unit's other spellings, and the other units of its kind, with their size in it. */
// prettier-ignore
export const UNITS = {
  mph: {
    mph: 1, mih: 1, milesperhour: 1, mps: 1 / 0.44704, ms: 1 / 0.44704, ms1: 1 / 0.44704, msec: 1 / 0.44704,
    kt: 1852 / 1609.344, kts: 1852 / 1609.344, kn: 1852 / 1609.344, knot: 1852 / 1609.344, knots: 1852 / 1609.344,
    kmh: 1 / 1.609344, kmh1: 1 / 1.609344, kph: 1 / 1.609344, kmph: 1 / 1.609344, kmhr: 1 / 1.609344,
  },
  ms: { ms: 1, msec: 1, us: 0.001, usec: 0.001, s: 1000, sec: 1000 },
  cm: { cm: 1, mm: 0.1, m: 100 },
  km: { km: 1, m: 0.001 },
  m: { m: 1, km: 1000 },
  deg: { deg: 1, degrees: 1 },
  db: { db: 1 },
} satisfies Record<string, Record<string, number>>;
export type Unit = keyof typeof UNITS;

export const WIND: Field = { meaning: 'wind speed', range: [0.01, 150], unit: 'mph' };

export const RECORDING_FIELDS: Record<keyof RecordingOptions, Field> = {
  prtMs: { meaning: 'time between transmitted pulses', range: [0.02, 20], unit: 'ms' },
  // Narrow enough that metres or millimetres of any weather radar fall outside.
  wavelengthCm: { meaning: 'radar wavelength', range: [0.25, 31], unit: 'cm' },
  rangeMinKm: { meaning: 'use gates from this range', range: [0, 1000], unit: 'km' },
  rangeMaxKm: { meaning: 'use gates up to, not including, this range', range: [0, 1000], unit: 'km' },
  firstGateM: {
    meaning: 'range of gate 0 (0 if only the spacing is given)',
    range: [-100_000, 1_000_000],
    unit: 'm',
  },
  gateSpacingM: { meaning: 'distance between gates', range: [0.0001, 10_000], unit: 'm' },
  firstAzimuthDeg: { meaning: 'azimuth of beam 0', range: [-360, 360], unit: 'deg' },
  beamStepDeg: {
    meaning: 'turn from one beam to the next (1 if the file has no angles)',
    range: [-90, 90],
    unit: 'deg',
  },
  centreAzimuthDeg: { meaning: 'broadside, if not the middle of the scan', range: [-360, 360], unit: 'deg' },
  sweep: { meaning: 'use only this sweep, from 0', range: [0, 100_000], whole: true },
  channel: { meaning: 'polarisation (h unless there is only v)', choices: ['h', 'v'] },
  variable: { meaning: 'MATLAB variable or HDF5 dataset; I,Q for two real ones' },
  axes: { meaning: "the array's axes, such as pulse,beam,gate", check: parseAxes },
  packing: {
    meaning: "TsArchive's 16-bit format, if the bursts do not show it",
    choices: ['high-snr', 'legacy'],
  },
  cohere: { meaning: 'remove the burst phase from IWRF pulses', choices: ['yes', 'no'] },
  samplesPerPulse: { meaning: 'gates in each SigMF pulse', range: [1, 262_144], whole: true },
  noiseDb: {
    meaning: 'receiver noise, 10 log10 of mean I² + Q², if not to be measured',
    range: [-700, 700],
    unit: 'db',
  },
  dopplerSign: {
    meaning: '1 if positive frequency is away from the radar, else -1; it only mirrors plots',
    range: [-1, 1],
    whole: true,
    check: (sign: number) => sign || fail('it must be 1 or -1'),
  },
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
  q0Db: { meaning: 'height of the knee above the floor', range: [3, 40], unit: 'db' },
  minAcDb: { meaning: 'least height of the AC peak above the floor', range: [0, 120], unit: 'db' },
  minFloorDb: { meaning: 'least height of the floor above receiver noise', range: [1, 60], unit: 'db' },
  maxMisfitSigma: { meaning: 'largest misfit of a usable gate', range: [1, 1000] },
  maxAsymmetrySigma: { meaning: 'largest difference between +v and −v', range: [1, 1000] },
  maxLineDb: { meaning: 'largest height of one bin above the model', range: [5, 200], unit: 'db' },
  engine: { meaning: 'the fast transform, or fft.js in double precision', choices: ENGINES },
  seed: { meaning: 'seed of the random numbers', range: [0, Number.MAX_SAFE_INTEGER], whole: true },
};

function fail(why: string): never {
  throw new UsageError(why);
}

export function columnName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

export function flagName(key: string): string {
  return columnName(key).replaceAll('_', '-');
}

/** An object with its keys spelt as columns, as JSON files have them. */
export function withColumnNames(values: object): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).map(([key, value]) => [columnName(key), value]));
}

export function inRange({ range = [-Infinity, Infinity] }: Field, value: number): boolean {
  return value >= range[0] && value <= range[1];
}

/** Returns a sound value, and throws a UsageError that says what is wrong with any other. */
export function checkField<T extends string | number>(field: Field, value: T): T {
  if (typeof value === 'number' && field.range && !inRange(field, value)) {
    const unit = field.unit ? ` ${field.unit === 'db' ? 'dB' : field.unit}` : '';
    const cure =
      field === WIND && value <= 0
        ? 'f is fitted against ln(wind), so give the measured speed or leave the row out'
        : `expected ${field.range[0]} to ${field.range[1]}${unit}${unit ? '; check the unit' : ''}`;
    fail(`${short(value, 7)}${unit} is not plausible: ${cure}`);
  }
  if (field.whole && !Number.isInteger(value)) fail(`${value} is not a whole number`);
  if (field.choices && !field.choices.includes(String(value)))
    fail(`"${value}" is not one of ${list(field.choices)}`);
  field.check?.(value as never);
  return value;
}
