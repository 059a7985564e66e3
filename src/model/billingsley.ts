import { DB_PER_LN } from '../decibels.js';
import { shapeFromSlopes, type AcShape } from './shape.js';

export const LIGHT_MPS = 299792458;

/** Below this wind 1/β is not positive. */
export const BILLINGSLEY_MIN_WIND_MPH = 0.385;

export interface BillingsleyModel extends AcShape {
  /** Exponential slope of the AC part, s/m. */
  beta: number;
  /** DC power over AC power, linear. */
  r: number;
  /** DC power over AC peak density, m/s. */
  R: number;
}

/** The exponential model of Billingsley (2002), also written as the f = 0 case of the quadratic model. */
export function billingsley(windMph: number, wavelengthCm: number): BillingsleyModel {
  const frequencyGhz = LIGHT_MPS / wavelengthCm / 1e7;
  const beta = 1 / (0.1048 * (Math.log10(windMph) + 0.4147));
  const r = 489.8 * windMph ** -1.55 * frequencyGhz ** -1.21;
  const b = DB_PER_LN * beta;
  // A straight line has no knee, so any P0 gives the same curve.
  return { ...shapeFromSlopes(b, -b, -60), beta, r, R: (2 * r) / beta };
}
