import { fromDb } from '../decibels.js';

/** The AC part of eq 3 of Curtis, Zrnić and Yu (2009), in dB relative to its own peak. */
export interface AcShape {
  /** Curvature, dB/(m/s)². */
  a: number;
  /** Slope at zero velocity, dB/(m/s), positive. */
  b: number;
  /** Slope parameter, (b + S)/2, dB/(m/s). */
  f: number;
  /** Slope of the tail, dB/(m/s), zero or negative. */
  S: number;
  /** Level of the knee, dB, negative. */
  P0: number;
  /** Velocity of the knee, m/s. */
  v0: number;
}

/** The shape whose value and slope are continuous at the parabola's first crossing of P0. */
export function shapeFromSlopes(b: number, S: number, P0: number): AcShape {
  return { a: (S * S - b * b) / (2 * P0), b, f: (b + S) / 2, S, P0, v0: (-2 * P0) / (b - S) };
}

/** The shape of a fit to eq 2. A parabola that never reaches P0 has no real S: it is clamped to zero. */
export function shapeFromParabola(a: number, b: number, P0: number): AcShape & { rootClamped: boolean } {
  const square = b * b + 2 * a * P0;
  return { ...shapeFromSlopes(b, -Math.sqrt(Math.max(square, 0)), P0), a, rootClamped: square < 0 };
}

/** Eq 2, dB. */
export function parabolaDb(a: number, b: number, velocityMps: number): number {
  return -b * Math.abs(velocityMps) + (a * velocityMps * velocityMps) / 2;
}

/** Eq 3, dB relative to the AC peak. */
export function acDb(shape: AcShape, velocityMps: number): number {
  const beyondMps = Math.abs(velocityMps) - shape.v0;
  return beyondMps < 0 ? parabolaDb(shape.a, shape.b, velocityMps) : shape.P0 + shape.S * beyondMps;
}

/** The speed at which eq 3 has fallen so far under its peak, or where it stops falling if it never gets there. */
export function speedAtDepth({ a, b, S, P0, v0 }: AcShape, depthDb: number): number {
  if (depthDb > -P0 && S < 0) return v0 + (depthDb + P0) / -S;
  const square = b * b - 2 * a * Math.min(depthDb, -P0);
  return square > 0 ? (2 * Math.min(depthDb, -P0)) / (b + Math.sqrt(square)) : Math.min(b / a, v0);
}

/** Power (m/s) and second moment (m³/s³) of an AC part of unit peak density, out to ±limitMps. */
export function acMoments(shape: AcShape, limitMps: number): { power: number; second: number } {
  const steps = 48;
  const kneeMps = Math.min(shape.v0, limitMps);
  const endMps = Math.min(limitMps, kneeMps + 80 / Math.abs(shape.S));
  let power = 0;
  let second = 0;
  for (const [from, to] of [
    [0, kneeMps],
    [kneeMps, endMps],
  ]) {
    const stepMps = (to - from) / steps;
    for (let i = 0; i <= steps; i++) {
      const v = from + i * stepMps;
      const simpson = i === 0 || i === steps ? 1 : i % 2 ? 4 : 2;
      const part = (2 * simpson * stepMps * fromDb(acDb(shape, v))) / 3;
      power += part;
      second += part * v * v;
    }
  }
  return { power, second };
}

/** Standard deviation of velocity, without the floor: of DC and AC together, and of AC alone. */
export function clutterWidth(
  spectrum: AcShape & { R: number },
  nyquistMps: number,
): { widthMps: number; acWidthMps: number } {
  const { power, second } = acMoments(spectrum, nyquistMps);
  return { widthMps: Math.sqrt(second / (power + spectrum.R)), acWidthMps: Math.sqrt(second / power) };
}
