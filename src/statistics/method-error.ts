import type { Random } from './random.js';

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
