/** One number that is kept for every gate. */
export interface GateColumnRecord {
  /** As gates.arrow spells it. */
  name: string;
  unit: string;
  meaning: string;
  /** Single precision unless said: fitted values are no better. `whole` values may be absent, `index` values never. */
  type?: 'double' | 'whole' | 'index';
}

const SLOPE = 'dB/(m/s)';

/**
 * The gates' numeric columns. The stored fits and gates.arrow are both laid out from this table, in this order.
 * To add a column, add its record here and give its value in gate-row.ts.
 */
// prettier-ignore
export const GATE_COLUMNS = {
  beam: { name: 'beam', unit: '', type: 'index', meaning: 'index of the beam in the recording, from 0' },
  gate: { name: 'gate', unit: '', type: 'index', meaning: 'index of the gate, from 0, not counting burst samples' },
  azimuthDeg: { name: 'azimuth', unit: 'deg', type: 'double', meaning: 'azimuth; from beam 0 if neither file nor sheet gives angles' },
  rangeKm: { name: 'range', unit: 'km', type: 'double', meaning: 'range; null if neither file nor sheet gives it' },
  a: { name: 'a', unit: 'dB/(m/s)^2', meaning: 'curvature of the AC part' },
  b: { name: 'b', unit: SLOPE, meaning: 'slope of the AC part at zero velocity' },
  c: { name: 'c', unit: 'dB', meaning: 'depth of the floor below the AC peak' },
  d: { name: 'd', unit: 'dB', meaning: 'height of the zero bin above the AC peak; it depends on the number of points' },
  f: { name: 'f', unit: SLOPE, meaning: 'slope parameter, (b + S)/2' },
  R: { name: 'R', unit: 'm/s', meaning: 'DC power over AC peak density' },
  S: { name: 'S', unit: SLOPE, meaning: 'slope of the tail' },
  P0: { name: 'P0', unit: 'dB', meaning: 'level of the knee, relative to the AC peak' },
  v0: { name: 'v0', unit: 'm/s', meaning: 'velocity of the knee' },
  powerDb: { name: 'power_db', unit: 'dB', meaning: 'mean I² + Q², in the units of the samples' },
  steadyDb: { name: 'steady_db', unit: 'dB', meaning: 'power of the mean of I + jQ, in the same units' },
  zeroBinDb: { name: 'zero_bin_db', unit: 'dB', meaning: 'the zero bin, on a scale where white noise reads its own power' },
  peakDb: { name: 'peak_db', unit: 'dB', meaning: 'the fitted AC peak, on that scale' },
  floorDb: { name: 'floor_db', unit: 'dB', meaning: 'the floor with receiver noise, on that scale' },
  tiltDb: { name: 'tilt_db', unit: 'dB', meaning: 'fall of the spectrum over the last third of the way to the Nyquist velocity' },
  bError: { name: 'b_error', unit: SLOPE, meaning: 'standard error of b; likelihood method only' },
  fError: { name: 'f_error', unit: SLOPE, meaning: 'standard error of f; likelihood method only' },
  misfitSigma: { name: 'misfit_sigma', unit: '1', meaning: 'largest departure from the model, in standard deviations' },
  asymmetrySigma: { name: 'asymmetry_sigma', unit: '1', meaning: 'largest difference between +v and −v, in standard deviations' },
  lineDb: { name: 'line_db', unit: 'dB', meaning: 'height of the most prominent bin above the model' },
  clamped: { name: 'clamped', unit: '', type: 'whole', meaning: '1 if a parameter is on its limit, or the root for S was clamped' },
  dwell: { name: 'dwell', unit: '', type: 'index', meaning: 'index of the dwell; a beam that a gap broke can have several' },
  points: { name: 'points', unit: '', type: 'index', meaning: 'points in the periodogram' },
  nyquistMps: { name: 'nyquist_mps', unit: 'm/s', type: 'double', meaning: 'Nyquist velocity' },
  floorIsNoise: { name: 'floor_is_noise', unit: '', type: 'whole', meaning: '1 if receiver noise sets the floor, so that the gate does not measure c' },
  nearDb: { name: 'near_db', unit: 'dB', meaning: 'mean of the four bins on each side of the DC line, on the scale of zero_bin_db' },
  notch20Mps: { name: 'notch20_mps', unit: 'm/s', meaning: 'half-width of the notch that suppresses the clutter by 20 dB' },
  notch30Mps: { name: 'notch30_mps', unit: 'm/s', meaning: 'half-width of the notch that suppresses the clutter by 30 dB' },
  notch40Mps: { name: 'notch40_mps', unit: 'm/s', meaning: 'half-width of the notch that suppresses the clutter by 40 dB' },
  measuredWidthMps: { name: 'measured_width_mps', unit: 'm/s', meaning: 'rms velocity of the measured spectrum, with its DC line and without its floor' },
  reachMps: { name: 'reach_mps', unit: 'm/s', meaning: 'speed at which the measured spectrum meets its floor' },
  faintShare: { name: 'faint_share', unit: '1', meaning: "share of the measured width's square that comes from the faint, outer half of its sum" },
  sharedFraction: { name: 'shared_fraction', unit: '1', meaning: "share of the AC power that the dwell's gates have in common" },
  noiseDb: { name: 'noise_db', unit: 'dB', meaning: "the white part of the background at the gate's range, on the scale of zero_bin_db" },
  backgroundDb: { name: 'background_db', unit: 'dB', meaning: 'the whole background at the speeds of the clutter, on that scale' },
  strengthDb: { name: 'strength_db', unit: 'dB', meaning: "the gate's power over background_db, by which gates are chosen" },
} as const satisfies Record<string, GateColumnRecord>;

export type GateColumn = keyof typeof GATE_COLUMNS;
export const GATE_COLUMN_KEYS = Object.keys(GATE_COLUMNS) as GateColumn[];
