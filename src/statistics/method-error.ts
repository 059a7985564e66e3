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

/** One possible bias of a fitting method, given the standard deviation of each part. */
export function drawMethodError(sizes: MethodError, random: Random): MethodError {
  return {
    bShare: sizes.bShare * random.normal(),
    tailShareOfB: sizes.tailShareOfB * random.normal(),
    cDb: sizes.cDb * random.normal(),
    dnDb: sizes.dnDb * random.normal(),
    dnShare: sizes.dnShare * random.normal(),
    kneeDb: sizes.kneeDb * random.normal(),
  };
}

/** Until the case median takes it from src/gates/method-error.ts. */
export const METHOD_ERROR: Record<'likelihood' | 'paper', MethodError> = {
  likelihood: { bShare: 0.003, tailShareOfB: 0.0007, cDb: 0.1, dnDb: 0.03, dnShare: 0.005, kneeDb: 0.2 },
  paper: { bShare: 0.01, tailShareOfB: 0.06, cDb: 0.35, dnDb: 0.08, dnShare: 0.025, kneeDb: 0 },
};
