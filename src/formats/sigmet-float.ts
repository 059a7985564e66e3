import { memo } from '../memo.js';

function highSnr(word: number): number {
  const exponent = word >> 12;
  const negative = (word >> 11) & 1;
  const mantissa = word & 0x7ff;
  if (exponent === 0) return (mantissa - 2048 * negative) * 2 ** -24;
  // Two's complement with a hidden bit, not sign and magnitude.
  return (mantissa + (negative ? -4096 : 2048)) * 2 ** (exponent - 25);
}

function legacy(word: number): number {
  return word && ((word & 0x3ff) + ((word >> 10) & 1 ? -2048 : 1024)) * 2 ** ((word >> 11) - 40);
}

/** The value of each of SIGMET's packed 16-bit floats, where 1 is the receiver's saturation. */
export const sigmetTable = memo((packing: 'high-snr' | 'legacy') =>
  Float32Array.from({ length: 65536 }, (_, word) => (packing === 'legacy' ? legacy(word) : highSnr(word))),
);

/** The saturation to assume when a file gives none. */
export const USUAL_SATURATION_DBM = 6;

/** What a packed value is multiplied by to give √mW. It is in single precision, as the samples are. */
export function saturationScale(saturationDbm: number): number {
  return Math.fround(10 ** (saturationDbm / 20));
}
