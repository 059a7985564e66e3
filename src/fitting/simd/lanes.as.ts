// Arithmetic on four single-precision values at once.

export function all(value: f64): v128 {
  return f32x4.splat(value as f32);
}

export function add(x: v128, y: v128): v128 {
  return f32x4.add(x, y);
}

export function sub(x: v128, y: v128): v128 {
  return f32x4.sub(x, y);
}

export function mul(x: v128, y: v128): v128 {
  return f32x4.mul(x, y);
}

/** x·y + z. */
export function mad(x: v128, y: v128, z: v128): v128 {
  return f32x4.add(f32x4.mul(x, y), z);
}

export function total(x: v128): f64 {
  const pairs = add(x, v128.shuffle<f32>(x, x, 2, 3, 0, 1));
  return (f32x4.extract_lane(pairs, 0) as f64) + f32x4.extract_lane(pairs, 1);
}

/** e^x to single precision, with x held within ±69: a power of two times a Taylor series. */
export function exp(x: v128): v128 {
  const held = f32x4.pmin(f32x4.pmax(x, all(-69)), all(69));
  // Adding 1.5 × 2²³ rounds to a whole number, which is then the sum's low bits.
  const shifted = mad(held, all(Math.LOG2E), all(12582912));
  const r = mad(sub(shifted, all(12582912)), all(-Math.LN2), held);
  let series = mad(r, all(1.0 / 720), all(1.0 / 120));
  series = mad(mad(mad(series, r, all(1.0 / 24)), r, all(1.0 / 6)), r, all(0.5));
  series = mad(mad(series, r, all(1)), r, all(1));
  return i32x4.add(series, i32x4.shl(shifted, 23));
}

/** ln x to single precision, for positive x: the exponent, and 2 artanh((m − 1)/(m + 1)) for a mantissa near 1. */
export function log(x: v128): v128 {
  const exponent = i32x4.shr_s(i32x4.sub(x, all(Math.SQRT1_2)), 23);
  const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
  const t = f32x4.div(sub(mantissa, all(1)), add(mantissa, all(1)));
  const t2 = mul(t, t);
  const series = mad(mad(mad(t2, all(2.0 / 7), all(2.0 / 5)), t2, all(2.0 / 3)), t2, all(2));
  return mad(f32x4.convert_i32x4_s(exponent), all(Math.LN2), mul(series, t));
}
