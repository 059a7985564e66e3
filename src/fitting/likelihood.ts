import { DB_PER_LN } from '../decibels.js';
import { folded, MAX_BANDS, type BandedSpectrum, type Bands } from '../spectrum/bands.js';
import { HANN_VARIANCE_INFLATION } from '../spectrum/window.js';
import { factor, solve, whiten } from '../statistics/cholesky.js';
import { lineDb, misfitSigma } from './quality.js';
import { nearZero } from './screen.js';
import { FLOOR, PARAMETERS, PEAK, SLOPE, TAIL, WhittlePoint } from './whittle.js';

/** Levels are linear, in the periodogram's units. Slopes are in dB per bin. */
export interface LikelihoodFit {
  peak: number;
  floor: number;
  b: number;
  S: number;
  /** Height of the knee above the floor, dB. */
  kneeDb: number;
  bError: number;
  fError: number;
  /** Twice the negative log-likelihood, up to a constant. */
  deviance: number;
  misfitSigma: number;
  lineDb: number;
  iterations: number;
  converged: boolean;
  atBound: boolean;
}

const MAX_ITERATIONS = 50;
/** Converged when a full step would move the parameters less than 0.1 standard errors; that step is then taken. */
const TOLERANCE = 0.01;
/** The knee stays at least this far below the peak (1 dB), and the slopes this far from zero. */
const MIN_DEPTH_LN = 0.23;
const MIN_SLOPE_LN = 1e-6;

// Scratch space shared by every call, so that fitting allocates only its result.
let current = new WhittlePoint();
let trial = new WhittlePoint();
const power = new Float64Array(MAX_BANDS);
const lower = new Float64Array(PARAMETERS * PARAMETERS);
const step = new Float64Array(PARAMETERS);
const vector = new Float64Array(PARAMETERS);

/** The bin at which the spectrum has fallen to `level`, found by counting, which single fades hardly move. */
function crossing(level: number, { count, widths, edges }: Bands): number {
  let bins = edges[0];
  for (let band = 0, below = 0; band < count && below < 4; band++) {
    if (power[band] > level) bins += widths[band];
    below = power[band] > level ? 0 : below + 1;
  }
  return bins;
}

/** Starting values from the spectrum alone, in units of the floor. */
function start(theta: Float64Array, near: number, kneeLn: number, bands: Bands): void {
  const nearLn = Math.max(Math.log(near), kneeLn + 0.5);
  const knee = Math.max(crossing(Math.exp(kneeLn), bands), 5);
  const halfway = Math.min(Math.max(crossing(Math.exp((nearLn + kneeLn) / 2), bands), 4), knee - 0.5);
  const meanSlope = (nearLn - kneeLn) / (knee - 3);
  const earlySlope = Math.min((nearLn - kneeLn) / 2 / (halfway - 3), 2 * meanSlope);
  theta[PEAK] = nearLn + 3 * earlySlope;
  theta[TAIL] = -Math.min((kneeLn - 0.7) / Math.max(crossing(3, bands) - knee, 1), 1.5 * meanSlope);
  theta[SLOPE] = (2 * (theta[PEAK] - kneeLn)) / knee + theta[TAIL];
  theta[FLOOR] = 0;
}

function clamp(theta: Float64Array, kneeLn: number): void {
  theta[PEAK] = Math.max(theta[PEAK], theta[FLOOR] + kneeLn + MIN_DEPTH_LN);
  theta[SLOPE] = Math.max(theta[SLOPE], MIN_SLOPE_LN);
  theta[TAIL] = Math.min(theta[TAIL], -MIN_SLOPE_LN);
}

function isAtBound(theta: Float64Array, kneeLn: number, parameter: number): boolean {
  if (parameter === PEAK) return theta[PEAK] <= theta[FLOOR] + kneeLn + MIN_DEPTH_LN;
  return Math.abs(theta[parameter]) <= MIN_SLOPE_LN;
}

/** Puts the scoring step in `step` and returns its squared length in standard errors; NaN if there is none. */
function scoringStep(kneeLn: number): number {
  for (let i = 0; i < lower.length; i++) lower[i] = current.information[i];
  for (let i = 0; i < PARAMETERS; i++) {
    step[i] = current.score[i];
    const outward = i !== FLOOR && (i === TAIL ? step[i] > 0 : step[i] < 0);
    // A huge diagonal holds a parameter on its bound while the others move.
    lower[i * (PARAMETERS + 1)] *= outward && isAtBound(current.theta, kneeLn, i) ? 1e12 : 1 + 1e-9;
  }
  return factor(lower, PARAMETERS) ? solve(lower, PARAMETERS, step) : NaN;
}

/** Moves along `step`, shortened until the objective falls. */
function descend(kneeLn: number, bands: Bands): boolean {
  for (let length = 1; length > 1e-4; length /= 3) {
    for (let i = 0; i < PARAMETERS; i++) trial.theta[i] = current.theta[i] + length * step[i];
    clamp(trial.theta, kneeLn);
    trial.update(power, kneeLn, bands);
    if (trial.objective < current.objective) {
      const better = trial;
      trial = current;
      current = better;
      return true;
    }
  }
  return false;
}

/**
 * The logarithm of a mean of n exponential values has its median 1/(3n) low, and the few bins beside zero fix the
 * peak. Gates are pooled by a median, so this adds the first-order correction, in which leverage stands for 1/n.
 */
function correctMedianBias(theta: Float64Array, dispersion: number, bands: Bands): void {
  const { gradients, active } = current;
  step.fill(0);
  for (let band = 0; band < active; band++) {
    for (let i = 0; i < PARAMETERS; i++) vector[i] = gradients[band * PARAMETERS + i];
    const perBin = whiten(lower, PARAMETERS, vector);
    // A bin that the curve passes right through gains no variance from its neighbours.
    const leverage = (bands.widths[band] * perBin) / (1 + (HANN_VARIANCE_INFLATION - 1) * perBin);
    for (let i = 0; i < PARAMETERS; i++) step[i] += leverage * gradients[band * PARAMETERS + i];
  }
  solve(lower, PARAMETERS, step);
  for (let i = 0; i < PARAMETERS; i++) theta[i] += (step[i] * dispersion) / 3;
}

function standardError(slopeWeight: number, tailWeight: number, dispersion: number): number {
  vector.fill(0);
  vector[SLOPE] = slopeWeight;
  vector[TAIL] = tailWeight;
  return DB_PER_LN * Math.sqrt(dispersion * whiten(lower, PARAMETERS, vector));
}

/** Maximises the Whittle likelihood of eq 3 plus a floor, by Fisher scoring. `floor` is a first estimate. */
export function fitLikelihood(spectrum: BandedSpectrum, floor: number, kneeDb: number): LikelihoodFit {
  const { bands } = spectrum;
  const kneeLn = kneeDb / DB_PER_LN;
  const dispersion = HANN_VARIANCE_INFLATION / (2 * spectrum.averages);
  for (let band = 0; band < bands.count; band++) power[band] = folded(spectrum, band) / floor;
  start(current.theta, nearZero(spectrum) / floor, kneeLn, bands);
  clamp(current.theta, kneeLn);
  current.update(power, kneeLn, bands);

  let iterations = 0;
  let remaining = scoringStep(kneeLn);
  while (remaining > TOLERANCE * dispersion && iterations++ < MAX_ITERATIONS && descend(kneeLn, bands)) {
    remaining = scoringStep(kneeLn);
  }
  const converged = remaining <= TOLERANCE * dispersion;
  const { theta, expected } = current;
  const atBound =
    isAtBound(theta, kneeLn, PEAK) || isAtBound(theta, kneeLn, SLOPE) || isAtBound(theta, kneeLn, TAIL);
  if (converged) {
    for (let i = 0; i < PARAMETERS; i++) theta[i] += step[i];
    correctMedianBias(theta, dispersion, bands);
    clamp(theta, kneeLn);
  }
  for (let band = 0; band < bands.count; band++) expected[band] *= floor;
  return {
    peak: floor * Math.exp(theta[PEAK]),
    floor: floor * Math.exp(theta[FLOOR]),
    b: DB_PER_LN * theta[SLOPE],
    S: DB_PER_LN * theta[TAIL],
    kneeDb,
    bError: converged && !atBound ? standardError(1, 0, dispersion) : NaN,
    fError: converged && !atBound ? standardError(0.5, 0.5, dispersion) : NaN,
    deviance: (2 * current.objective) / dispersion,
    misfitSigma: misfitSigma(spectrum, expected),
    lineDb: lineDb(spectrum, expected),
    iterations,
    converged,
    atBound,
  };
}
