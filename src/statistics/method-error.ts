import type { Method } from '../fitting/options.js';
import type { Random } from './random.js';

/** A bias that is common to every case: shares of b and of d_n, and amounts in dB. */
export interface MethodError {
  bShare: number;
  tailShareOfB: number;
  cDb: number;
  dnDb: number;
  dnShare: number;
  /** Of P0, where the knee is fitted. */
  kneeDb: number;
}

/**
 * Standard deviations of each method's own bias, which no number of gates averages away. They cover the biases that
 * test/bench/accuracy.js measures. Without them, a large campaign would call a sound constant different.
 */
export const METHOD_ERROR: Record<Method, MethodError> = {
  likelihood: { bShare: 0.003, tailShareOfB: 0.0007, cDb: 0.1, dnDb: 0.03, dnShare: 0.005, kneeDb: 0.2 },
  paper: { bShare: 0.01, tailShareOfB: 0.06, cDb: 0.35, dnDb: 0.08, dnShare: 0.025, kneeDb: 0 },
};

export function drawMethodError(method: Method, random: Random): MethodError {
  const { bShare, tailShareOfB, cDb, dnDb, dnShare } = METHOD_ERROR[method];
  return {
    bShare: bShare * random.normal(),
    tailShareOfB: tailShareOfB * random.normal(),
    cDb: cDb * random.normal(),
    dnDb: dnDb * random.normal(),
    dnShare: dnShare * random.normal(),
    kneeDb: 0,
  };
}
