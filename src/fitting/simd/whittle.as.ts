import { add, all, exp, log, mad, mul, sub, total } from './lanes.as';
import { centres, expected, get, gradients, power, set, spreads, widths } from './state.as';

// A point of the search is an array of f64. It starts with the parameters: the natural logarithm of the AC peak,
// b and S in those logarithms per bin, and the logarithm of the floor.
export const PEAK: i32 = 0;
export const SLOPE: i32 = 1;
export const TAIL: i32 = 2;
export const FLOOR: i32 = 3;
/** Then come the score, the lower triangle of the Fisher information (4 × 4, by rows) and the objective. */
export const SCORE: i32 = 4;
export const INFORMATION: i32 = 8;
export const OBJECTIVE: i32 = 24;
export const POINT_BYTES: i32 = 200;

/**
 * Fills `expected` and `gradients` from eq 3 of Curtis, Zrnić and Yu (2009) plus the floor, with the knee `kneeLn`
 * above the floor.
 *
 * The window and the band's width both average the spectrum, which lifts a steep slope. The curve is taken at one
 * standard deviation of that averaging on either side: their mean gives the level, and half their difference, δ,
 * gives a lift of δ²/2. Without this, b and c would depend on the dwell's length.
 */
export function evaluate(peak: f64, b: f64, S: f64, floorLn: f64, kneeLn: f64, count: i32): void {
  const P0 = floorLn + kneeLn - peak;
  const v0 = (2 * P0) / (S - b);
  const a = (S * S - b * b) / (2 * P0);
  const floor = exp(all(floorLn));
  const knee = all(v0);
  const halfA = all(a / 2);
  const minusB = all(-b);
  const tailSlope = all(S);
  const tailAtZero = all(P0 - S * v0);
  const overTwoP0 = all(0.5 / P0);
  const tailByPeak = all((S * v0) / P0 - 1);
  const tailBySlope = all((S * v0) / (b - S));

  for (let at: usize = 0; at < ((4 * count) as usize); at += 16) {
    const inner = sub(v128.load(centres + at), v128.load(spreads + at));
    const outer = add(v128.load(centres + at), v128.load(spreads + at));
    const innerIsCurved = f32x4.lt(inner, knee);
    const outerIsCurved = f32x4.lt(outer, knee);
    const innerLevel = v128.bitselect(
      mul(mad(halfA, inner, minusB), inner),
      mad(tailSlope, inner, tailAtZero),
      innerIsCurved,
    );
    const outerLevel = v128.bitselect(
      mul(mad(halfA, outer, minusB), outer),
      mad(tailSlope, outer, tailAtZero),
      outerIsCurved,
    );
    const delta = mul(sub(innerLevel, outerLevel), all(0.5));
    // Past δ = 2 the lift grows only linearly, as it must for a window of finite width.
    const liftSlope = f32x4.pmin(delta, all(2));
    const level = mad(liftSlope, mad(liftSlope, all(-0.5), delta), add(add(outerLevel, delta), all(peak)));
    // The lower limit, 87 dB under the floor, keeps the products below clear of slow subnormal numbers.
    const ac = exp(f32x4.pmax(level, all(floorLn - 20)));
    const model = add(ac, floor);
    const share = f32x4.div(ac, model);
    v128.store(expected + at, model);

    // Each derivative is linear in these sums over the two points.
    const innerWeight = mul(share, mad(liftSlope, all(0.5), all(0.5)));
    const outerWeight = sub(share, innerWeight);
    const innerCurved = v128.and(mul(innerWeight, inner), innerIsCurved);
    const outerCurved = v128.and(mul(outerWeight, outer), outerIsCurved);
    const innerTail = v128.andnot(innerWeight, innerIsCurved);
    const outerTail = v128.andnot(outerWeight, outerIsCurved);
    const tail = add(innerTail, outerTail);
    const curvedV2 = mul(mad(innerCurved, inner, mul(outerCurved, outer)), overTwoP0);
    const tailV = mad(innerTail, sub(inner, knee), mul(outerTail, sub(outer, knee)));
    const byPeak = mad(all(a), curvedV2, mad(tail, tailByPeak, share));
    const byKnee = mul(tail, tailBySlope);
    const out = gradients + 4 * at;
    v128.store(out, byPeak);
    v128.store(out, mad(minusB, curvedV2, sub(byKnee, add(innerCurved, outerCurved))), 16);
    v128.store(out, mad(tailSlope, curvedV2, sub(tailV, byKnee)), 32);
    // Raising peak and floor together raises the whole spectrum.
    v128.store(out, sub(all(1), byPeak), 48);
  }
}

/** The spectrum over the model, kept where its logarithm is finite. */
export function ratioAt(at: usize): v128 {
  return f32x4.pmax(f32x4.div(v128.load(power + at), v128.load(expected + at)), all(1e-30));
}

/** Completes a point from its parameters. The sums count each pair of bins at ±v once. */
export function update(point: usize, kneeLn: f64, count: i32): void {
  evaluate(get(point, PEAK), get(point, SLOPE), get(point, TAIL), get(point, FLOOR), kneeLn, count);
  const end: usize = 4 * count;
  const zero = all(0);
  // prettier-ignore
  let objective = zero, s0 = zero, s1 = zero, s2 = zero, s3 = zero;
  for (let at: usize = 0; at < end; at += 16) {
    const width = v128.load(widths + at);
    const ratio = ratioAt(at);
    const excess = mul(width, sub(ratio, all(1)));
    // Whittle's Σ (ln μ + P/μ) less its least possible value, which leaves terms small enough for single precision.
    objective = add(objective, sub(excess, mul(width, log(ratio))));
    s0 = mad(excess, v128.load(gradients + 4 * at), s0);
    s1 = mad(excess, v128.load(gradients + 4 * at, 16), s1);
    s2 = mad(excess, v128.load(gradients + 4 * at, 32), s2);
    s3 = mad(excess, v128.load(gradients + 4 * at, 48), s3);
  }
  set(point, OBJECTIVE, total(objective));
  set(point, SCORE, total(s0));
  set(point, SCORE + 1, total(s1));
  set(point, SCORE + 2, total(s2));
  set(point, SCORE + 3, total(s3));

  for (let row = 0; row < 4; row++) {
    s0 = s1 = s2 = s3 = zero;
    for (let at: usize = 0; at < end; at += 16) {
      const weighted = mul(v128.load(widths + at), v128.load(gradients + 4 * at + 16 * row));
      s0 = mad(weighted, v128.load(gradients + 4 * at), s0);
      s1 = mad(weighted, v128.load(gradients + 4 * at, 16), s1);
      s2 = mad(weighted, v128.load(gradients + 4 * at, 32), s2);
      s3 = mad(weighted, v128.load(gradients + 4 * at, 48), s3);
    }
    set(point, INFORMATION + 4 * row, total(s0));
    set(point, INFORMATION + 4 * row + 1, total(s1));
    set(point, INFORMATION + 4 * row + 2, total(s2));
    set(point, INFORMATION + 4 * row + 3, total(s3));
  }
}
