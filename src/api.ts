import { fromDb } from './decibels.js';
import { InputError } from './errors.js';
import { DEFAULT_FIT_OPTIONS, METHODS, withKneeSettled, type Method } from './fitting/options.js';
import { examineRecording } from './gates/recording-gates.js';
import type { Status } from './gates/status.js';
import { recordAt } from './gates/table.js';
import {
  evaluateConstants,
  type ClutterModel,
  type ClutterSpectrum,
  type Conditions,
  type Constants,
} from './model/constants.js';
import { binMps, dFromR, dnFromR, NWRT, nyquistMps } from './model/dc.js';
import { PUBLISHED } from './model/published.js';
import { clutterWidth } from './model/shape.js';
import { DEFAULT_BEAMWIDTH_DEG } from './simulation/sector.js';
import { rotationWidthMps, simulateEchoes } from './simulation/series.js';
import { oneGateSpectra } from './spectrum/one-gate.js';
import { addPeriodogram } from './spectrum/periodogram.js';
import { planSegments } from './spectrum/segments.js';
import { Random } from './statistics/random.js';

// The public functions, each for one gate. docs/library.md describes them.

export interface Radar {
  prtMs: number;
  wavelengthCm: number;
}

export function nyquistOf({ prtMs, wavelengthCm }: Radar): number {
  if (prtMs > 0 && wavelengthCm > 0 && prtMs + wavelengthCm < Infinity)
    return nyquistMps(prtMs, wavelengthCm);
  throw new InputError(`prtMs and wavelengthCm must be positive numbers, not ${prtMs} and ${wavelengthCm}.`);
}

/** The radar and dwell are the paper's unless given. */
export interface ModelOptions extends Conditions, Partial<Radar> {
  /** The published table by default; a parsed constants.json will do. */
  constants?: Constants;
  pulses?: number;
}

export interface Model extends ClutterModel {
  /** Height of the zero bin over the AC peak for this dwell, dB. */
  d: number;
  /** Standard deviation of velocity: of DC and AC together, and of AC alone. */
  widthMps: number;
  acWidthMps: number;
}

/** Eq 4 of Curtis, Zrnić and Yu (2009). Throws an InputError for a spectrum that cannot exist. */
export function clutterModel(options: ModelOptions): Model {
  const {
    constants = PUBLISHED,
    pulses = NWRT.pulses,
    prtMs = NWRT.prtMs,
    wavelengthCm = NWRT.wavelengthCm,
  } = options;
  const grid = { points: planSegments(pulses).points, nyquistMps: nyquistOf({ prtMs, wavelengthCm }) };
  const model = evaluateConstants(constants, options);
  return { ...model, d: dFromR(model.R, grid), ...clutterWidth(model, grid.nyquistMps) };
}

/** The radar and dwell are the paper's unless given. */
export interface SimulateOptions extends Partial<Radar> {
  pulses?: number;
  /** Clutter power over the receiver noise, which has unit power. 80 by default. */
  clutterDb?: number;
  rotationDegPerS?: number;
  beamwidthDeg?: number;
  seed?: number;
}

/** Simulated I/Q of one gate, as I, Q, I, Q, …. */
export function simulateGate(spectrum: ClutterSpectrum, options: SimulateOptions = {}): Float64Array {
  const {
    pulses = NWRT.pulses,
    prtMs = NWRT.prtMs,
    wavelengthCm = NWRT.wavelengthCm,
    clutterDb = 80,
    seed = 1,
  } = options;
  if (!Number.isInteger(pulses) || pulses < 1)
    throw new InputError(`pulses must be a whole number above 0, not ${pulses}.`);
  const broadeningMps = rotationWidthMps(
    options.rotationDegPerS ?? 0,
    options.beamwidthDeg ?? DEFAULT_BEAMWIDTH_DEG,
    wavelengthCm,
  );
  const echoes = { noisePower: 1, clutter: { spectrum, power: fromDb(clutterDb), broadeningMps } };
  return simulateEchoes(echoes, pulses, nyquistOf({ prtMs, wavelengthCm }), new Random(seed, 'gate'));
}

export interface SpectrumOptions extends Radar {
  /** The longest periodogram, a power of two. 4096 by default. */
  points?: number;
}

export interface Periodogram {
  /** Rising from minus the Nyquist velocity. Positive velocity is positive frequency. */
  velocitiesMps: Float64Array;
  /** Linear, scaled so that white noise of power σ² reads σ² in every bin. */
  power: Float64Array;
  /** Independent periodograms that it is the mean of. */
  averages: number;
}

function checkInterleaved(iq: ArrayLike<number>): void {
  if (iq.length % 2)
    throw new InputError(`I/Q must be interleaved as I, Q, I, Q, …, so its length cannot be ${iq.length}.`);
}

/** The Hann periodogram of interleaved I/Q, with the mean kept. Longer and odd-length dwells are averaged in segments. */
export function periodogram(iq: ArrayLike<number>, options: SpectrumOptions): Periodogram {
  checkInterleaved(iq);
  const { points, firstPulses, averages } = planSegments(iq.length / 2, options.points);
  const power = new Float64Array(points);
  for (const first of firstPulses) addPeriodogram(power, iq, 2 * first, 2, 1 / firstPulses.length);
  const stepMps = binMps({ points, nyquistMps: nyquistOf(options) });
  return {
    velocitiesMps: power.map((_, k) => (k - points / 2) * stepMps),
    power: power.map((_, k) => power[(k + points / 2) % points]),
    averages,
  };
}

export interface FitGateOptions extends SpectrumOptions {
  method?: Method;
  /** Receiver noise, 10 log10 of mean I² + Q². One gate cannot show it: without it, no gate is found noise-limited. */
  noiseDb?: number;
  /** Ties the knee this far above the floor. Without it the likelihood fits the knee, and the paper's method takes 15. */
  q0Db?: number;
}

/** A value that the gate does not have is NaN. */
export interface GateResult extends ClutterSpectrum {
  status: Status;
  /** The rule that turned the gate away; empty if it is `ok`. */
  reason: string;
  d: number;
  dn: number;
  /** Standard errors, for the likelihood method. */
  bError: number;
  fError: number;
  /** Half-widths of the ideal notches for 20, 30 and 40 dB, and the rms velocity. They need no model. */
  notch20Mps: number;
  notch30Mps: number;
  notch40Mps: number;
  measuredWidthMps: number;
}

/** Fits the model to one gate's interleaved I/Q, by a run's rules for a single gate. The samples are not repaired. */
export function fitGate(iq: ArrayLike<number>, options: FitGateOptions): GateResult {
  const { method = DEFAULT_FIT_OPTIONS.method, q0Db = null, noiseDb = -Infinity } = options;
  if (!METHODS.includes(method))
    throw new InputError(`method must be ${METHODS.join(' or ')}, not ${method}.`);
  checkInterleaved(iq);
  const dwell = { beam: oneGateSpectra(iq, options.points), nyquistMps: nyquistOf(options) };
  const { table } = examineRecording(
    [dwell],
    withKneeSettled({ ...DEFAULT_FIT_OPTIONS, method, q0Db }),
    noiseDb,
  );
  const record = recordAt(table, 0);
  const {
    a,
    b,
    c,
    d,
    f,
    S,
    P0,
    v0,
    R,
    bError,
    fError,
    notch20Mps,
    notch30Mps,
    notch40Mps,
    measuredWidthMps,
  } = record;
  // Only a whole case can tell whether such a gate shows the knee, and its c is only a lower bound.
  const isLimited = record.status === 'ok' && record.floorIsNoise;
  return {
    status: isLimited ? 'noise_limited' : record.status,
    reason: isLimited ? 'floor_is_noise' : record.reason,
    ...{ a, b, c, d, dn: dnFromR(R, 'density', record), f, S, P0, v0, R },
    ...{ bError, fError, notch20Mps, notch30Mps, notch40Mps, measuredWidthMps },
  };
}
