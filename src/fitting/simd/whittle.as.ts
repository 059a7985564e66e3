// The Likelihood of ../whittle.ts for the quadratic shape, in single precision.
import { add, all, exp, log, mad, mul, sub, total } from './lanes.as';

/** More than the longest periodogram has. The host pads the tables with zero weights to a multiple of four. */
export const MAX_BANDS: i32 = 128;
export const ROW: i32 = 4 * MAX_BANDS;
export const COORDINATES: i32 = 5;
const DB_PER_LN: f64 = 10 / Math.LN10;
const MAX_LIFT_LN: f64 = 4;

/** From the host, f32 for each band. `inner` and `outer` are the two bins at which the curve is taken. */
export const inner: usize = memory.data(ROW, 16);
export const outer: usize = memory.data(ROW, 16);
export const weights: usize = memory.data(ROW, 16);
export const power: usize = memory.data(ROW, 16);
export const background: usize = memory.data(ROW, 16);
/** A BandModel in f32, and the score and information of Sums in f64. */
export const expected: usize = memory.data(ROW, 16);
export const gradients: usize = memory.data(COORDINATES * ROW, 16);
export const score: usize = memory.data(8 * COORDINATES, 16);
export const information: usize = memory.data(8 * COORDINATES * COORDINATES, 16);
/** Each band's power over the model's, less 1. */
const excess: usize = memory.data(ROW, 16);

/** Fills in `expected` and `gradients`. In x, which is b|v| in natural logarithms, eq 3 is −x + κx²/2 and then a line. */
export function model(peakLn: f64, floorLn: f64, dbPerBin: f64, ratio: f64, P0: f64, count: i32): void {
  const depth = -P0 / DB_PER_LN;
  const kappa = (1 - ratio * ratio) / (2 * depth);
  const floor = exp(all(floorLn));
  const perBin = all(dbPerBin / DB_PER_LN);
  const knee = all((2 * depth) / (1 + ratio));
  const halfKappa = all(kappa / 2);
  const tailSlope = all(-ratio);
  const tailAtZero = all((-depth * (1 - ratio)) / (1 + ratio));
  const curveByRatio = all((-ratio * ratio) / (2 * depth));
  const tailByRatio = all((2 * depth * ratio) / ((1 + ratio) * (1 + ratio)));
  const curveByP0 = all(kappa / (2 * depth * DB_PER_LN));
  const tailByP0 = all((1 - ratio) / ((1 + ratio) * DB_PER_LN));

  for (let at: usize = 0; at < ((4 * count) as usize); at += 16) {
    const x0 = mul(v128.load(inner + at), perBin);
    const x1 = mul(v128.load(outer + at), perBin);
    const curved0 = f32x4.lt(x0, knee);
    const curved1 = f32x4.lt(x1, knee);
    const level0 = v128.bitselect(
      mul(mad(halfKappa, x0, all(-1)), x0),
      mad(tailSlope, x0, tailAtZero),
      curved0,
    );
    const level1 = v128.bitselect(
      mul(mad(halfKappa, x1, all(-1)), x1),
      mad(tailSlope, x1, tailAtZero),
      curved1,
    );
    const delta = mul(sub(level0, level1), all(0.5));
    const liftSlope = f32x4.pmin(delta, all(2));
    const lifted = mad(liftSlope, mad(liftSlope, all(-0.5), delta), add(level1, delta));
    const most = add(level0, all(MAX_LIFT_LN));
    // The lower limit, 87 dB under the floor, keeps the products below clear of slow subnormal numbers.
    const ac = exp(f32x4.pmax(add(f32x4.pmin(lifted, most), all(peakLn)), all(floorLn - 20)));
    const whole = add(add(ac, floor), v128.load(background + at));
    const share = f32x4.div(ac, whole);
    v128.store(expected + at, whole);

    // Each derivative is linear in these weighted sums over the two points.
    const weight0 = v128.bitselect(
      mul(share, mad(liftSlope, all(0.5), all(0.5))),
      share,
      f32x4.lt(lifted, most),
    );
    const weight1 = sub(share, weight0);
    const curvedX0 = v128.and(mul(weight0, x0), curved0);
    const curvedX1 = v128.and(mul(weight1, x1), curved1);
    const curvedXX = mad(curvedX0, x0, mul(curvedX1, x1));
    const tail0 = v128.andnot(weight0, curved0);
    const tail1 = v128.andnot(weight1, curved1);
    const tail = add(tail0, tail1);
    const tailFall = mul(tailSlope, mad(tail0, x0, mul(tail1, x1)));
    const out = gradients + at;
    v128.store(out, share);
    v128.store(out + ROW, f32x4.div(floor, whole));
    v128.store(out + 2 * ROW, mad(all(kappa), curvedXX, sub(tailFall, add(curvedX0, curvedX1))));
    v128.store(out + 3 * ROW, mad(curveByRatio, curvedXX, mad(tailByRatio, tail, tailFall)));
    v128.store(out + 4 * ROW, mad(curveByP0, curvedXX, mul(tailByP0, tail)));
  }
}

/** Fills in `score` and `information` for the model as last evaluated, and returns the objective. */
export function sums(count: i32): f64 {
  const end: usize = 4 * count;
  let objective = all(0);
  for (let at: usize = 0; at < end; at += 16) {
    const ratio = f32x4.pmax(f32x4.div(v128.load(power + at), v128.load(expected + at)), all(1e-30));
    v128.store(excess + at, sub(ratio, all(1)));
    objective = mad(v128.load(weights + at), sub(sub(ratio, all(1)), log(ratio)), objective);
  }
  for (let row = 0; row < COORDINATES; row++) {
    // prettier-ignore
    let own = all(0), s0 = own, s1 = own, s2 = own, s3 = own, s4 = own;
    for (let at: usize = 0; at < end; at += 16) {
      const weighted = mul(v128.load(weights + at), v128.load(gradients + at + row * ROW));
      own = mad(weighted, v128.load(excess + at), own);
      s0 = mad(weighted, v128.load(gradients + at), s0);
      s1 = mad(weighted, v128.load(gradients + at + ROW), s1);
      s2 = mad(weighted, v128.load(gradients + at + 2 * ROW), s2);
      s3 = mad(weighted, v128.load(gradients + at + 3 * ROW), s3);
      s4 = mad(weighted, v128.load(gradients + at + 4 * ROW), s4);
    }
    const out = information + 8 * COORDINATES * row;
    store<f64>(score + 8 * row, total(own));
    store<f64>(out, total(s0));
    store<f64>(out, total(s1), 8);
    store<f64>(out, total(s2), 16);
    store<f64>(out, total(s3), 24);
    store<f64>(out, total(s4), 32);
  }
  return total(objective);
}
