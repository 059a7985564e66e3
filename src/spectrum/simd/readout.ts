import { FIRST_AC_BIN } from '../bands.js';

// From the kernel's lanes of single precision to one gate's values in double.

/** Adds one lane of what the kernel's `sumBands` left at `from` to the spectrum that starts at `to`. */
export function addBands(
  sums: Float32Array,
  from: number,
  values: Float64Array,
  to: number,
  widths: Float64Array,
  unit: number,
  weight: number,
): void {
  const count = widths.length;
  for (let band = 0; band < count; band++, from += 12, to++) {
    const share = (weight * unit) / widths[band];
    values[to] += share * sums[from];
    values[to + count] += share * sums[from + 4];
    values[to + 2 * count] = Math.max(values[to + 2 * count], unit * sums[from + 8]);
  }
}

/** Adds the bins that the mean does not reach, from a work buffer that starts at their lane. */
export function addAcBins(work: Float32Array, places: Uint32Array, power: Float64Array, unit: number): void {
  for (let bin = FIRST_AC_BIN; bin <= power.length - FIRST_AC_BIN; bin++) {
    const i = work[places[bin] >> 2];
    const q = work[(places[bin] >> 2) + 4];
    power[bin] += unit * (i * i + q * q);
  }
}
