import { add, all, mad, mul, sub, total } from './lanes.as';
import { lineRatio, misfitSigma, nearZero } from './quality.as';
import { fit } from './records.as';
import {
  DB_PER_LN,
  edge,
  folded,
  get,
  gradients,
  power,
  set,
  single,
  toDb,
  VARIANCE_INFLATION,
  widths,
} from './state.as';
import {
  evaluate,
  FLOOR,
  INFORMATION,
  OBJECTIVE,
  PEAK,
  POINT_BYTES,
  SCORE,
  SLOPE,
  TAIL,
  update,
} from './whittle.as';

// Maximises the Whittle likelihood by Fisher scoring, within bounds.

const MAX_ITERATIONS: i32 = 50;
/** Converged when a full step would move the parameters less than 0.1 standard errors; that step is then taken. */
const TOLERANCE: f64 = 0.01;
/** Single precision cannot show a smaller gain in the objective than this. */
const LEAST_GAIN: f64 = 0.002;
/** The knee stays at least this far below the peak (1 dB), and the slopes this far from zero. */
const MIN_DEPTH_LN: f64 = 0.23;
const MIN_SLOPE_LN: f64 = 1e-6;

const current: usize = memory.data(POINT_BYTES, 16);
const trial: usize = memory.data(POINT_BYTES, 16);
/** The Cholesky factor of the information, with its diagonal inverted. */
const lower: usize = memory.data(128, 16);
const step: usize = memory.data(32, 16);

/** The bin at which the spectrum has fallen to `level`, found by counting, which single fades hardly move. */
function crossing(level: f64, count: i32): f64 {
  let bins: f64 = edge(0);
  for (let band = 0, below = 0; band < count && below < 4; band++) {
    const above = single(power, band) > level;
    if (above) bins += single(widths, band);
    below = above ? 0 : below + 1;
  }
  return bins;
}

/** Starting values, from the spectrum alone. */
function start(near: f64, kneeLn: f64, count: i32): void {
  const nearLn = max(Math.log(near), kneeLn + 0.5);
  const knee = max(crossing(Math.exp(kneeLn), count), 5);
  const halfway = min(max(crossing(Math.exp((nearLn + kneeLn) / 2), count), 4), knee - 0.5);
  const meanSlope = (nearLn - kneeLn) / (knee - 3);
  const peak = nearLn + 3 * min((nearLn - kneeLn) / 2 / (halfway - 3), 2 * meanSlope);
  const tail = -min((kneeLn - 0.7) / max(crossing(3, count) - knee, 1), 1.5 * meanSlope);
  set(current, PEAK, peak);
  set(current, SLOPE, (2 * (peak - kneeLn)) / knee + tail);
  set(current, TAIL, tail);
  set(current, FLOOR, 0);
}

function clamp(point: usize, kneeLn: f64): void {
  set(point, PEAK, max(get(point, PEAK), get(point, FLOOR) + kneeLn + MIN_DEPTH_LN));
  set(point, SLOPE, max(get(point, SLOPE), MIN_SLOPE_LN));
  set(point, TAIL, min(get(point, TAIL), -MIN_SLOPE_LN));
}

function isAtBound(parameter: i32, kneeLn: f64): bool {
  if (parameter == PEAK) return get(current, PEAK) <= get(current, FLOOR) + kneeLn + MIN_DEPTH_LN;
  return parameter != FLOOR && abs(get(current, parameter)) <= MIN_SLOPE_LN;
}

/** Factors the current information. A matrix that is not positive definite gives NaN. */
function factor(kneeLn: f64): void {
  for (let row = 0; row < 4; row++) {
    const score = get(current, SCORE + row);
    const held = isAtBound(row, kneeLn) && (row == TAIL ? score > 0 : score < 0);
    for (let column = 0; column <= row; column++) {
      let sum = get(current, INFORMATION + 4 * row + column);
      // A huge diagonal holds a parameter on its bound while the others move. The small ridge covers rounding.
      if (row == column) sum *= held ? 1e12 : 1 + 1e-6;
      for (let k = 0; k < column; k++) sum -= get(lower, 4 * row + k) * get(lower, 4 * column + k);
      set(lower, 4 * row + column, row == column ? 1 / Math.sqrt(sum) : sum * get(lower, 5 * column));
    }
  }
}

/** Replaces `step` by I⁻¹ step, and returns stepᵀ I⁻¹ step. */
function solve(): f64 {
  let square = 0.0;
  for (let row = 0; row < 4; row++) {
    let sum = get(step, row);
    for (let k = 0; k < row; k++) sum -= get(lower, 4 * row + k) * get(step, k);
    sum *= get(lower, 5 * row);
    set(step, row, sum);
    square += sum * sum;
  }
  for (let row = 3; row >= 0; row--) {
    let sum = get(step, row);
    for (let k = row + 1; k < 4; k++) sum -= get(lower, 4 * k + row) * get(step, k);
    set(step, row, sum * get(lower, 5 * row));
  }
  return square;
}

function solveFor(x0: f64, x1: f64, x2: f64, x3: f64): f64 {
  set(step, 0, x0);
  set(step, 1, x1);
  set(step, 2, x2);
  set(step, 3, x3);
  return solve();
}

function scoringStep(kneeLn: f64): f64 {
  factor(kneeLn);
  return solveFor(
    get(current, SCORE),
    get(current, SCORE + 1),
    get(current, SCORE + 2),
    get(current, SCORE + 3),
  );
}

function move(point: usize, length: f64, kneeLn: f64): void {
  for (let i = 0; i < 4; i++) set(point, i, get(current, i) + length * get(step, i));
  clamp(point, kneeLn);
}

/** Moves along `step`, shortened until the objective falls. */
function descend(kneeLn: f64, count: i32): bool {
  for (let length = 1.0; length > 1e-4; length /= 3) {
    move(trial, length, kneeLn);
    update(trial, kneeLn, count);
    if (!(get(trial, OBJECTIVE) < get(current, OBJECTIVE))) continue;
    for (let i = 0; i <= OBJECTIVE; i++) set(current, i, get(trial, i));
    return true;
  }
  return false;
}

function factorAt(index: i32): v128 {
  return all(get(lower, index));
}

/**
 * The logarithm of a mean of n exponential values has its median 1/(3n) low, and the few bins beside zero fix the
 * peak. Gates are pooled by a median, so this takes the first-order correction, in which leverage stands for 1/n.
 */
function correctMedianBias(dispersion: f64, kneeLn: f64, count: i32): void {
  // prettier-ignore
  let s0 = all(0), s1 = s0, s2 = s0, s3 = s0;
  for (let at: usize = 0; at < ((4 * count) as usize); at += 16) {
    const g0 = v128.load(gradients + 4 * at);
    const g1 = v128.load(gradients + 4 * at, 16);
    const g2 = v128.load(gradients + 4 * at, 32);
    const g3 = v128.load(gradients + 4 * at, 48);
    const y0 = mul(g0, factorAt(0));
    const y1 = mul(sub(g1, mul(y0, factorAt(4))), factorAt(5));
    const y2 = mul(sub(g2, mad(y1, factorAt(9), mul(y0, factorAt(8)))), factorAt(10));
    const y3 = mul(
      sub(g3, mad(y2, factorAt(14), mad(y1, factorAt(13), mul(y0, factorAt(12))))),
      factorAt(15),
    );
    const perBin = add(mad(y0, y0, mul(y1, y1)), mad(y2, y2, mul(y3, y3)));
    // A bin that the curve passes right through gains no variance from its neighbours.
    const leverage = f32x4.div(
      mul(v128.load(widths + at), perBin),
      mad(perBin, all(VARIANCE_INFLATION - 1), all(1)),
    );
    s0 = mad(leverage, g0, s0);
    s1 = mad(leverage, g1, s1);
    s2 = mad(leverage, g2, s2);
    s3 = mad(leverage, g3, s3);
  }
  solveFor(total(s0), total(s1), total(s2), total(s3));
  move(current, dispersion / 3, kneeLn);
}

/** Fills in `fit` from the spectrum in use. `floor` is a first estimate. */
export function fitLikelihood(count: i32, averages: f64, floor: f64, kneeDb: f64): void {
  const kneeLn = kneeDb / DB_PER_LN;
  const dispersion = VARIANCE_INFLATION / (2 * averages);
  const tolerance = max(TOLERANCE * dispersion, LEAST_GAIN);
  for (let band = 0; band < count + 4; band++)
    store<f32>(power + 4 * band, (band < count ? min(folded(band, count) / floor, 1e25) : 1) as f32);
  start(nearZero(count) / floor, kneeLn, count);
  clamp(current, kneeLn);
  update(current, kneeLn, count);

  let remaining = scoringStep(kneeLn);
  for (let i = 0; remaining > tolerance && i < MAX_ITERATIONS && descend(kneeLn, count); i++)
    remaining = scoringStep(kneeLn);
  const converged = remaining <= tolerance;
  const atBound = isAtBound(PEAK, kneeLn) || isAtBound(SLOPE, kneeLn) || isAtBound(TAIL, kneeLn);
  if (converged) {
    move(current, 1, kneeLn);
    correctMedianBias(dispersion, kneeLn, count);
  } else {
    evaluate(get(current, PEAK), get(current, SLOPE), get(current, TAIL), get(current, FLOOR), kneeLn, count);
  }
  fit.peak = floor * Math.exp(get(current, PEAK));
  fit.b = DB_PER_LN * get(current, SLOPE);
  fit.S = DB_PER_LN * get(current, TAIL);
  fit.floor = floor * Math.exp(get(current, FLOOR));
  fit.kneeDb = kneeDb;
  fit.bError = converged && !atBound ? DB_PER_LN * Math.sqrt(dispersion * solveFor(0, 1, 0, 0)) : NaN;
  fit.fError = converged && !atBound ? DB_PER_LN * Math.sqrt(dispersion * solveFor(0, 0.5, 0.5, 0)) : NaN;
  fit.deviance = (2 * get(current, OBJECTIVE)) / dispersion;
  fit.misfitSigma = misfitSigma(count, averages);
  fit.lineDb = toDb(lineRatio(count, floor));
  fit.converged = converged ? 1 : 0;
  fit.atBound = atBound ? 1 : 0;
}
