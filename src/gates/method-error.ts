import type { Method } from '../fitting/options.js';
import type { MethodError } from '../statistics/method-error.js';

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
