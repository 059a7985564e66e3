import type { Method } from '../fitting/options.js';
import type { Random } from './random.js';

/**
 * Standard deviations of each method's own bias, which no number of gates averages away. They cover the biases that
 * test/bench/accuracy.js measures. Without them, a large campaign would call a sound constant different.
 */
const METHOD_ERROR = {
  likelihood: { bShare: 0.003, tailShareOfB: 0.0007, cDb: 0.1, dnDb: 0.03, dnShare: 0.005 },
  paper: { bShare: 0.01, tailShareOfB: 0.06, cDb: 0.35, dnDb: 0.08, dnShare: 0.025 },
} satisfies Record<Method, unknown>;

export type MethodError = (typeof METHOD_ERROR)[Method];

/** One possible bias, common to every case of a campaign. */
export function drawMethodError(method: Method, random: Random): MethodError {
  const { bShare, tailShareOfB, cDb, dnDb, dnShare } = METHOD_ERROR[method];
  return {
    bShare: bShare * random.normal(),
    tailShareOfB: tailShareOfB * random.normal(),
    cDb: cDb * random.normal(),
    dnDb: dnDb * random.normal(),
    dnShare: dnShare * random.normal(),
  };
}
