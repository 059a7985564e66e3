import { fromDb, toDb } from '../decibels.js';

/** The Hann window spreads a steady line over this many bins, which sets how high the line stands. */
export const HANN_NOISE_BANDWIDTH_BINS = 1.5;

/**
 * The paper says only that d_n is d made independent of the spectrum's length. Both readings are ours:
 * `density` is the height of the zero bin if bins were 1 m/s wide; `length` is d − 10 log10 N.
 */
export const DN_DEFINITIONS = ['density', 'length'] as const;
export type DnDefinition = (typeof DN_DEFINITIONS)[number];

export interface VelocityGrid {
  /** Points in the periodogram. */
  points: number;
  nyquistMps: number;
}

/** The paper's measurement: 4096 pulses 0.8 ms apart, at the NWRT's wavelength. */
export const NWRT = { pulses: 4096, prtMs: 0.8, wavelengthCm: 9.4 } as const;

export function nyquistMps(prtMs: number, wavelengthCm: number): number {
  return (2.5 * wavelengthCm) / prtMs;
}

export const NWRT_GRID: VelocityGrid = {
  points: NWRT.pulses,
  nyquistMps: nyquistMps(NWRT.prtMs, NWRT.wavelengthCm),
};

export function binMps(grid: VelocityGrid): number {
  return (2 * grid.nyquistMps) / grid.points;
}

/** Whether two grids have the same points, and Nyquist velocities within a share of each other. */
export function sameGrid(x: VelocityGrid, y: VelocityGrid, tolerance = 1e-3): boolean {
  return x.points === y.points && Math.abs(x.nyquistMps / y.nyquistMps - 1) < tolerance;
}

/** d, dB: height of the zero bin over the AC peak. R is DC power over AC peak density, m/s. */
export function dFromR(R: number, grid: VelocityGrid): number {
  return toDb(1 + R / (HANN_NOISE_BANDWIDTH_BINS * binMps(grid)));
}

/** d_n, dB. */
export function dnFromR(R: number, definition: DnDefinition, grid: VelocityGrid): number {
  return definition === 'density' ? toDb(1 + R) : dFromR(R, grid) - toDb(grid.points);
}

/** The inverse of dnFromR. Negative where no DC line has that d_n. */
export function rFromDn(dn: number, definition: DnDefinition, grid: VelocityGrid): number {
  if (definition === 'density') return fromDb(dn) - 1;
  return (fromDb(dn) * grid.points - 1) * HANN_NOISE_BANDWIDTH_BINS * binMps(grid);
}
