// Unpacks 16-bit samples, eight at a time, and reads the numbers in TsArchive's text headers. host.ts lays out the
// memory, and leaves 64 spare bytes after everything that is read or written here.

export { addKey, parseHeader } from './header.as';

/** Memory from here on is the host's. */
export function freeStart(): usize {
  return __heap_base;
}

export function unpackScaled(from: usize, to: usize, count: i32, scale: f32, offset: f32): void {
  const scales = f32x4.splat(scale);
  const offsets = f32x4.splat(offset);
  for (let i: usize = 0; i < (count as usize); i += 8) {
    const words = v128.load(from + 2 * i);
    const low = f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(words));
    const high = f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(words));
    v128.store(to + 4 * i, f32x4.add(f32x4.mul(low, scales), offsets));
    v128.store(to + 4 * i, f32x4.add(f32x4.mul(high, scales), offsets), 16);
  }
}

/** Stores eight values of mantissa × 2^(exponent − 127) × scale. The power of two is built from its bits. */
function storeFloats(to: usize, mantissas: v128, exponents: v128, scales: v128): void {
  const low = f32x4.mul(
    f32x4.convert_i32x4_s(i32x4.extend_low_i16x8_s(mantissas)),
    i32x4.shl(i32x4.extend_low_i16x8_u(exponents), 23),
  );
  const high = f32x4.mul(
    f32x4.convert_i32x4_s(i32x4.extend_high_i16x8_s(mantissas)),
    i32x4.shl(i32x4.extend_high_i16x8_u(exponents), 23),
  );
  v128.store(to, f32x4.mul(low, scales));
  v128.store(to, f32x4.mul(high, scales), 16);
}

/** SIGMET's packings are described in sigmet-float.ts. */
export function unpackHighSnr(from: usize, to: usize, count: i32, scale: f32): void {
  const scales = f32x4.splat(scale);
  for (let i: usize = 0; i < (count as usize); i += 8) {
    const words = v128.load(from + 2 * i);
    const exponents = i16x8.shr_u(words, 12);
    const signed = i16x8.shr_s(i16x8.shl(words, 4), 4);
    // Flipping the bit that the sign was copied into adds the hidden bit: +2048 if positive, −2048 if negative.
    const hidden = v128.andnot(i16x8.splat(0x800), i16x8.eq(exponents, i16x8.splat(0)));
    const biased = i16x8.add(i16x8.max_s(exponents, i16x8.splat(1)), i16x8.splat(127 - 25));
    storeFloats(to + 4 * i, v128.xor(signed, hidden), biased, scales);
  }
}

export function unpackLegacy(from: usize, to: usize, count: i32, scale: f32): void {
  const scales = f32x4.splat(scale);
  for (let i: usize = 0; i < (count as usize); i += 8) {
    const words = v128.load(from + 2 * i);
    const signed = i16x8.shr_s(i16x8.shl(words, 5), 5);
    const hidden = v128.andnot(i16x8.splat(0x400), i16x8.eq(words, i16x8.splat(0)));
    storeFloats(
      to + 4 * i,
      v128.xor(signed, hidden),
      i16x8.add(i16x8.shr_u(words, 11), i16x8.splat(127 - 40)),
      scales,
    );
  }
}
