export const METHODS = ['likelihood', 'paper'] as const;
export type Method = (typeof METHODS)[number];

export interface FitOptions {
  method: Method;
  /** Height of the knee above the floor. A setting, not a measurement. */
  q0Db: number;
  /** Least height of the AC peak above the floor. */
  minAcDb: number;
  /** Least height of the floor above the receiver noise. */
  minFloorDb: number;
  /** Largest misfit of the folded spectrum, in standard deviations. */
  maxMisfitSigma: number;
  /** Largest difference between +v and −v, in standard deviations. */
  maxAsymmetrySigma: number;
  /** Largest height of any one bin above the model. Noise alone passes 13 dB in one gate of 100,000. */
  maxLineDb: number;
  /** Receiver noise power, 10 log10 of mean |I + jQ|². Measured from the recording when absent. */
  noiseDb?: number;
}

export const DEFAULT_FIT_OPTIONS: FitOptions = {
  method: 'likelihood',
  q0Db: 15,
  minAcDb: 30,
  minFloorDb: 10,
  maxMisfitSigma: 4.5,
  maxAsymmetrySigma: 4.5,
  maxLineDb: 13,
};
