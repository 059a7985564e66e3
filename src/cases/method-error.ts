import type { Method } from '../fitting/options.js';
import type { Random } from '../statistics/random.js';

/** A bias that is common to every case: shares of b and of d_n, and amounts in dB. */
export interface MethodError {
  bShare: number;
  tailShareOfB: number;
  /** Of S, in dB per m/s. A bias in S that does not grow evenly with b moves b0, which a share of b would leave alone. */
  tailOffset?: number;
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
  likelihood: { bShare: 0.006, tailShareOfB: 0.001, cDb: 0.12, dnDb: 0.04, dnShare: 0.005, kneeDb: 0.2 },
  paper: {
    bShare: 0.01,
    tailShareOfB: 0.06,
    tailOffset: 3,
    cDb: 0.35,
    dnDb: 0.08,
    dnShare: 0.025,
    kneeDb: 0,
  },
};

/** One possible bias of a fitting method, given the standard deviation of each part. */
export function drawMethodError(sizes: MethodError, random: Random): MethodError {
  return {
    bShare: sizes.bShare * random.normal(),
    tailShareOfB: sizes.tailShareOfB * random.normal(),
    cDb: sizes.cDb * random.normal(),
    dnDb: sizes.dnDb * random.normal(),
    dnShare: sizes.dnShare * random.normal(),
    kneeDb: sizes.kneeDb * random.normal(),
    tailOffset: (sizes.tailOffset ?? 0) * random.normal(),
  };
}
