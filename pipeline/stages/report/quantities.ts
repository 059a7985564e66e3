import type { CaseParameter } from '../../../src/gates/case-median.js';

interface Quantity {
  unit: string;
  meaning: string;
}

const SLOPE = 'dB/(m/s)';

/** The name, unit and meaning of everything that a table gives for a gate or a case. Every writer reads it. */
export const QUANTITIES = {
  case: { unit: '', meaning: 'the case, as the sheet names it' },
  file: { unit: '', meaning: 'the recording, from the folder of the sheet' },
  beam: { unit: '', meaning: 'index of the beam in the recording, from 0' },
  gate: { unit: '', meaning: 'index of the gate, from 0, not counting burst samples' },
  azimuth: { unit: 'deg', meaning: 'azimuth; from beam 0 if neither file nor sheet gives angles' },
  range: { unit: 'km', meaning: 'range; null if neither file nor sheet gives it' },
  status: { unit: '', meaning: 'ok if the gate enters the median, else the reason why not' },
  a: { unit: 'dB/(m/s)^2', meaning: 'curvature of the AC part' },
  b: { unit: SLOPE, meaning: 'slope of the AC part at zero velocity' },
  c: { unit: 'dB', meaning: 'depth of the floor below the AC peak' },
  d: { unit: 'dB', meaning: 'height of the zero bin above the AC peak; it depends on the number of points' },
  d_n: { unit: 'dB', meaning: 'd normalised, by our reading of the paper' },
  f: { unit: SLOPE, meaning: 'slope parameter, (b + S)/2' },
  R: { unit: 'm/s', meaning: 'DC power over AC peak density' },
  S: { unit: SLOPE, meaning: 'slope of the tail' },
  P0: { unit: 'dB', meaning: 'level of the knee, relative to the AC peak' },
  v0: { unit: 'm/s', meaning: 'velocity of the knee' },
  power_db: { unit: 'dB', meaning: 'mean I² + Q², in the units of the samples' },
  steady_db: { unit: 'dB', meaning: 'power of the mean of I + jQ, in the same units' },
  zero_bin_db: { unit: 'dB', meaning: 'the zero bin, on a scale where white noise reads its own power' },
  peak_db: { unit: 'dB', meaning: 'the fitted AC peak, on that scale' },
  floor_db: { unit: 'dB', meaning: 'the floor with receiver noise, on that scale' },
  tilt_db: {
    unit: 'dB',
    meaning: 'fall of the spectrum over the last third of the way to the Nyquist velocity',
  },
  b_error: { unit: SLOPE, meaning: 'standard error of b; likelihood method only' },
  f_error: { unit: SLOPE, meaning: 'standard error of f; likelihood method only' },
  misfit_sigma: { unit: '1', meaning: 'largest departure from the model, in standard deviations' },
  asymmetry_sigma: { unit: '1', meaning: 'largest difference between +v and −v, in standard deviations' },
  line_db: { unit: 'dB', meaning: 'height of the most prominent bin above the model' },
  clamped: { unit: '', meaning: '1 if a parameter is on its bound, or the root for S was clamped' },
  dwell: { unit: '', meaning: 'index of the dwell; a beam that a gap broke can have several' },
  points: { unit: '', meaning: 'points in the periodogram' },
  nyquist_mps: { unit: 'm/s', meaning: 'Nyquist velocity' },
  simulated: { unit: '', meaning: 'whether the recording is marked as simulated' },
  width_mps: {
    unit: 'm/s',
    meaning: 'clutter width: standard deviation of DC and AC together, without the floor',
  },
  ac_width_mps: { unit: 'm/s', meaning: 'standard deviation of the AC part alone' },
} satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;

/** A parameter as the outputs spell it. */
export function parameterName(key: CaseParameter): QuantityName {
  return key === 'dn' ? 'd_n' : key;
}
