// The memory that the host, ../host.ts, reads and writes. Lengths are in bins, and levels linear.

/** More than the longest periodogram has. Tables are padded with zero widths to a multiple of four. */
const MAX_BANDS: i32 = 128;

/** f32 for each band: see Bands in spectrum/bands.ts. */
export const centres: usize = memory.data(4 * MAX_BANDS, 16);
export const spreads: usize = memory.data(4 * MAX_BANDS, 16);
export const widths: usize = memory.data(4 * MAX_BANDS, 16);
export const independent: usize = memory.data(4 * MAX_BANDS, 16);
/** i32, one more than there are bands. */
export const edges: usize = memory.data(4 * MAX_BANDS + 4, 16);
/** f64: the values of the BandedSpectrum in use. */
export let values: usize;
/** f32: the folded spectrum, and the model as last evaluated, in units of the first estimate of the floor. */
export const power: usize = memory.data(4 * MAX_BANDS, 16);
export const expected: usize = memory.data(4 * MAX_BANDS, 16);
/** For every four bands, the derivatives of ln(model) by the four parameters. */
export const gradients: usize = memory.data(16 * MAX_BANDS, 16);
/** f32 for each band, and its running f64 sums. */
export const deviations: usize = memory.data(4 * MAX_BANDS, 16);
export const sums: usize = memory.data(8 * MAX_BANDS + 8, 16);

export const DB_PER_LN: f64 = 10 / Math.LN10;
/** Powers of neighbouring Hann bins correlate by 4/9 and 1/36, which raises the variance of a long sum this much. */
export const VARIANCE_INFLATION: f64 = 1.0 + 8.0 / 9.0 + 1.0 / 18.0;

export function useSpectrum(address: usize): void {
  values = address;
}

export function toDb(power: f64): f64 {
  return DB_PER_LN * Math.log(power);
}

export function fromDb(db: f64): f64 {
  return Math.exp(db / DB_PER_LN);
}

export function get(array: usize, index: i32): f64 {
  return load<f64>(array + 8 * index);
}

export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + 8 * index, value);
}

export function single(array: usize, index: i32): f64 {
  return load<f32>(array + 4 * index);
}

export function edge(band: i32): i32 {
  return load<i32>(edges + 4 * band);
}

export function folded(band: i32, count: i32): f64 {
  return (get(values, band) + get(values, count + band)) / 2;
}
