import { all, mad, mul, sub, total } from './lanes.as';
import { COORDINATES, gradients, information, model, ROW, score, sums, weights } from './whittle.as';

// Fisher scoring with Marquardt's damping. The names and the rules are those of ../problem.ts and ../optimum.ts.

/** A point is an array of f64: the coordinates, the objective, the promised gain, the score and the information. */
const OBJECTIVE: i32 = COORDINATES;
const PROMISED: i32 = OBJECTIVE + 1;
const SCORE: i32 = PROMISED + 1;
const INFORMATION: i32 = SCORE + COORDINATES;
const POINT_BYTES: i32 = 8 * (INFORMATION + COORDINATES * COORDINATES);
/** A restraint is an array of f64: a weight for each coordinate, then its target, spread and side. */
const RESTRAINT_BYTES: i32 = 8 * (COORDINATES + 3);
const MAX_RESTRAINTS: i32 = 16;

export const restraints: usize = memory.data(MAX_RESTRAINTS * RESTRAINT_BYTES, 16);
/** The host puts the start here, and finds the optimum. */
export const current: usize = memory.data(POINT_BYTES, 16);
/** At the optimum: the Cholesky factor of the information, and the correction for median bias. */
export const lower: usize = memory.data(8 * COORDINATES * COORDINATES, 16);
export const shift: usize = memory.data(8 * COORDINATES, 16);
const trial: usize = memory.data(POINT_BYTES, 16);

function get(array: usize, index: i32): f64 {
  return load<f64>(array + 8 * index);
}

function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + 8 * index, value);
}

function addRestraint(point: usize, restraint: usize): void {
  let offset = -get(restraint, COORDINATES);
  for (let i = 0; i < COORDINATES; i++) offset += get(restraint, i) * get(point, i);
  if (offset * get(restraint, COORDINATES + 2) < 0) return;
  const stiffness = 1 / (get(restraint, COORDINATES + 1) * get(restraint, COORDINATES + 1));
  set(point, OBJECTIVE, get(point, OBJECTIVE) + (stiffness * offset * offset) / 2);
  for (let row = 0; row < COORDINATES; row++) {
    const pull = stiffness * get(restraint, row);
    if (pull == 0) continue;
    set(point, SCORE + row, get(point, SCORE + row) - pull * offset);
    for (let column = 0, at = INFORMATION + row * COORDINATES; column <= row; column++, at++)
      set(point, at, get(point, at) + pull * get(restraint, column));
  }
}

function modelAt(point: usize, count: i32, binMps: f64): void {
  model(
    get(point, 0),
    get(point, 1),
    Math.exp(get(point, 2)) * binMps,
    Math.exp(get(point, 3)),
    get(point, 4),
    count,
  );
}

/** Completes a point from its coordinates. */
function evaluate(point: usize, count: i32, binMps: f64, dispersion: f64, restraintCount: i32): void {
  const scale = 1 / dispersion;
  modelAt(point, count, binMps);
  set(point, OBJECTIVE, scale * sums(count));
  for (let i = 0; i < COORDINATES; i++) set(point, SCORE + i, scale * get(score, i));
  for (let i = 0; i < COORDINATES * COORDINATES; i++)
    set(point, INFORMATION + i, scale * get(information, i));
  for (let i = 0; i < restraintCount; i++) addRestraint(point, restraints + i * RESTRAINT_BYTES);
}

/** Factors the current information into `lower`. A matrix that is not positive definite gives NaN. */
function factor(damping: f64): void {
  for (let row = 0; row < COORDINATES; row++) {
    for (let column = 0; column <= row; column++) {
      let sum = get(current, INFORMATION + row * COORDINATES + column);
      if (row == column) sum *= 1 + 1e-6 + damping;
      for (let k = 0; k < column; k++)
        sum -= get(lower, row * COORDINATES + k) * get(lower, column * COORDINATES + k);
      set(
        lower,
        row * COORDINATES + column,
        row == column ? Math.sqrt(sum) : sum / get(lower, column * (COORDINATES + 1)),
      );
    }
  }
}

/** Replaces `shift` by I⁻¹ shift, and returns shiftᵀ I⁻¹ shift. */
function solve(): f64 {
  let square = 0.0;
  for (let row = 0; row < COORDINATES; row++) {
    let sum = get(shift, row);
    for (let k = 0; k < row; k++) sum -= get(lower, row * COORDINATES + k) * get(shift, k);
    sum /= get(lower, row * (COORDINATES + 1));
    set(shift, row, sum);
    square += sum * sum;
  }
  for (let row = COORDINATES - 1; row >= 0; row--) {
    let sum = get(shift, row);
    for (let k = row + 1; k < COORDINATES; k++) sum -= get(lower, k * COORDINATES + row) * get(shift, k);
    set(shift, row, sum / get(lower, row * (COORDINATES + 1)));
  }
  return square;
}

/** Puts the scoring step in `shift`, and returns the gain that it promises. */
function scoringStep(damping: f64): f64 {
  factor(damping);
  for (let i = 0; i < COORDINATES; i++) set(shift, i, get(current, SCORE + i));
  return solve();
}

const whitened: usize = memory.data(16 * COORDINATES, 16);
const biasSums: usize = memory.data(16 * COORDINATES, 16);

/** Puts the correction for median bias in `shift`, from the model as last evaluated. */
function medianBias(count: i32, dispersion: f64, inflation: f64): void {
  for (let i = 0; i < COORDINATES; i++) v128.store(biasSums + 16 * i, all(0));
  for (let at: usize = 0; at < ((4 * count) as usize); at += 16) {
    let square = all(0);
    for (let row = 0; row < COORDINATES; row++) {
      let sum = v128.load(gradients + at + row * ROW);
      for (let k = 0; k < row; k++)
        sum = sub(sum, mul(all(get(lower, row * COORDINATES + k)), v128.load(whitened + 16 * k)));
      sum = f32x4.div(sum, all(get(lower, row * (COORDINATES + 1))));
      v128.store(whitened + 16 * row, sum);
      square = mad(sum, sum, square);
    }
    const perBin = mul(square, all(1 / dispersion));
    const leverage = f32x4.div(mul(v128.load(weights + at), perBin), mad(perBin, all(inflation - 1), all(1)));
    for (let i = 0; i < COORDINATES; i++)
      v128.store(
        biasSums + 16 * i,
        mad(leverage, v128.load(gradients + at + i * ROW), v128.load(biasSums + 16 * i)),
      );
  }
  for (let i = 0; i < COORDINATES; i++) set(shift, i, total(v128.load(biasSums + 16 * i)) / 3);
  solve();
}

/** The last five values are from ../thresholds.ts, as ../optimum.ts uses them. */
export function maximise(
  count: i32,
  binMps: f64,
  dispersion: f64,
  inflation: f64,
  restraintCount: i32,
  maxSteps: i32,
  longestStepLn: f64,
  tolerance: f64,
  leastGain: f64,
  stalledTolerance: f64,
): void {
  evaluate(current, count, binMps, dispersion, restraintCount);
  let promised = scoringStep(0);
  let damping = 1e-3;
  for (let steps = 0; !(promised <= tolerance) && steps < maxSteps && damping < 1e4; steps++) {
    scoringStep(damping);
    const longest = max(abs(get(shift, 0)), max(abs(get(shift, 1)), abs(get(shift, 2))));
    const share = min(1, longestStepLn / longest);
    for (let i = 0; i < COORDINATES; i++) set(trial, i, get(current, i) + share * get(shift, i));
    evaluate(trial, count, binMps, dispersion, restraintCount);
    const gain = get(current, OBJECTIVE) - get(trial, OBJECTIVE);
    if (!(gain > 0)) {
      damping = max(10 * damping, 1e-3);
      continue;
    }
    memory.copy(current, trial, POINT_BYTES);
    promised = scoringStep(0);
    damping /= 6;
    const overdispersion = max(1, (2 * get(current, OBJECTIVE)) / count);
    if (gain < overdispersion * overdispersion * leastGain && promised <= stalledTolerance) break;
  }
  set(current, PROMISED, scoringStep(0));
  modelAt(current, count, binMps);
  medianBias(count, dispersion, inflation);
}
