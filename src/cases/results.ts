import type { MeasureName } from '../gates/measures.js';
import type { Interval } from '../statistics/interval.js';

/**
 * What a case shows of the knee of eq 3.
 * - `measured`: P0 was fitted, and q0 = P0 + c is a measurement.
 * - `tied`: it was held q0 above the floor, by --q0-db or the paper's method.
 * - `hidden`: it lies under the floor. a and b are measured, and f is only bounded.
 * - `absent`: the spectrum is a straight line in dB, so f is near 0 wherever the knee is put.
 *
 * In the last two, P0 and v0 only complete the curve, and are not results.
 */
export type Knee = 'measured' | 'tied' | 'hidden' | 'absent';

export interface Estimate {
  value: number;
  interval?: Interval;
}

export type CaseMeasures = Partial<Record<MeasureName, Estimate>>;

export interface ShapeResult {
  shape: string;
  /** Medians over the gates that were compared. */
  parameters: { name: string; unit: string; value: number }[];
  /** The rms of the gates' mean residual. */
  residualDb: number;
  /** Akaike's criterion for one gate, less that of the best shape: 0 for the best, and higher is worse. */
  score: number;
}

export interface ShapeComparison {
  /** How many gates the shapes were compared on. A rival that is far behind is fitted to fewer. */
  gates: number;
  results: ShapeResult[];
  bestShape: string;
  /** The rms of the gates' mean residual from eq 3. */
  misfitDb: number;
  toleranceDb: number;
  /** False if the misfit exceeds the tolerance, and chance cannot explain it. No result depends on this. */
  modelFits: boolean;
}

/** The gates' mean residual from eq 3, less what is likely to be chance, in each band that stands above the floor. */
export interface Residual {
  speedsMps: number[];
  db: number[];
}

/** How much closer to the spectra a parabola lies than a straight line, in dB rms. Negative if they bend the other way. */
export interface ParabolaGain extends Required<Estimate> {
  /** Its sampling standard error. */
  errorDb: number;
  gates: number;
}

/** How far one standard deviation of a bias moves what the regressions use. */
export type ValueShift = Record<'b' | 'c' | 'dn' | 'f' | 'P0' | 'q0', number>;

/** What is uncertain in a size, as standard deviations, and half the 95% interval that the two give together. */
export interface SizeError {
  sampling: number;
  /** No number of gates or cases averages it away. */
  bias: number;
  reach: number;
}

/** Of the logarithm of the AC width, and of d_n in dB. */
export type SizeErrors = Record<'width' | 'dn', SizeError>;

/** Usable gates' spectra, each over its own AC peak and folded about zero, beside their case's model. All in dB. */
export interface MeasuredSpectrum {
  gates: number;
  velocitiesMps: number[];
  medianDb: number[];
  lowerQuartileDb: number[];
  upperQuartileDb: number[];
  /** The case's model with its floor, as the window and the bands would show it. */
  modelDb: number[];
}

/** Sampling standard errors of what the regressions use. The last two need a measured knee. */
export interface SamplingErrors {
  f: number;
  S: number;
  dn: number;
  cPlusDn: number;
  q0?: number;
  dnLessP0?: number;
}
