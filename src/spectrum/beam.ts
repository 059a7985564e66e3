import type { SpectrumSet } from './bands.js';

/** The faults of the time series that keep a gate out of the median. */
export const GATE_FAULTS = [
  'lost_pulses',
  'clipped',
  'gain_step',
  'impulses',
  'spurs',
  'offset',
  'phase_drift',
  'transmit_phase',
  'alternating',
  'swapped_axes',
  'leakage',
  'sidelobes',
] as const;
export type GateFault = (typeof GATE_FAULTS)[number];

/** What the periodogram stage makes of one dwell: plain data, by gate. Powers are linear. */
export interface BeamSpectra {
  /** 1 for a gate that holds only white noise. */
  white: Uint8Array;
  /** Mean of |x|²: 0 for a blank gate, and not finite for one with a NaN or infinite sample. */
  power: Float64Array;
  /** |mean of x|². */
  steady: Float64Array;
  /** Each gate's place in `spectra`; −1 if it has no echo. */
  echo: Int32Array;
  spectra: SpectrumSet;
  /** The gates that a fault spoils. */
  faults: Map<number, GateFault>;
  /** The share of the gates' AC power that they still have in common, from 0 for independent gates to 1. */
  sharedFraction: number;
  /**
   * By band, what the radar's phase noise adds to its own white level in a gate of unit power, as with a 1/f skirt.
   * It is what the repairs left of it, and is absent where the strong gates share none.
   */
  skirt?: Float64Array;
  /**
   * For the paper's method, by gate: the single bins from FIRST_AC_BIN out to where the spectrum meets its floor,
   * as +v, −v, +v, −v, …. A bin that is left out is NaN.
   */
  singleBins?: Map<number, Float32Array>;
  /** A few gates' whole periodograms, in transform order, from which the report's examples are chosen. */
  whole: Map<number, Float64Array>;
}

/** The gates that have an echo, and so a spectrum. */
export function echoGates({ echo }: Pick<BeamSpectra, 'echo'>): number[] {
  const gates: number[] = [];
  for (let gate = 0; gate < echo.length; gate++) if (echo[gate] >= 0) gates.push(gate);
  return gates;
}
