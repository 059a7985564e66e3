import type { EngineName } from '../spectrum/engine.js';
import { FITTING } from './thresholds.js';

export const METHODS = ['likelihood', 'paper'] as const;
export type Method = (typeof METHODS)[number];

export interface FitOptions {
  method: Method;
  engine: EngineName;
  /** Ties the knee at this height above the floor. With null the knee is fitted, which the paper's method cannot do. */
  q0Db: number | null;
  /** Least height of the AC peak above the floor. */
  minAcDb: number;
  /** Least height of the floor above the receiver noise, for a gate to measure c. */
  minFloorDb: number;
  /** How far a gate's skirt may depart from its neighbours', or with no neighbours from every shape, in standard deviations. */
  maxMisfitSigma: number;
  /** Largest difference between +v and −v, in standard deviations. */
  maxAsymmetrySigma: number;
  /** Largest height of any one bin above the model. Noise alone passes 13 dB in one gate of 100,000. */
  maxLineDb: number;
}

export const DEFAULT_FIT_OPTIONS: FitOptions = {
  method: 'likelihood',
  engine: 'simd',
  q0Db: null,
  minAcDb: 30,
  minFloorDb: 10,
  maxMisfitSigma: 4.5,
  maxAsymmetrySigma: 4.5,
  maxLineDb: 13,
};

/** Gives the paper's method its q0. */
export function withKneeSettled<T extends Pick<FitOptions, 'method' | 'q0Db'>>(options: T): T {
  return options.method === 'paper' ? { ...options, q0Db: options.q0Db ?? FITTING.paperQ0Db } : options;
}
