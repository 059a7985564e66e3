import { CASE_THRESHOLDS } from '../src/cases/thresholds.js';
import { FILTER_THRESHOLDS } from '../src/filters/thresholds.js';
import { FITTING_THRESHOLDS } from '../src/fitting/thresholds.js';
import { GATE_THRESHOLDS } from '../src/gates/thresholds.js';
import { REGRESSION_THRESHOLDS } from '../src/regression/thresholds.js';
import { SIGNAL_THRESHOLDS } from '../src/signal/thresholds.js';
import { BACKGROUND_THRESHOLDS } from '../src/spectrum/background/thresholds.js';
import { SPECTRUM_THRESHOLDS } from '../src/spectrum/thresholds.js';
import type { Threshold } from '../src/threshold.js';

/** Every table of thresholds, in the order of the stages. run.json and the manual's appendix are made from it. */
export const THRESHOLDS: Record<string, Record<string, Threshold>> = {
  signal: SIGNAL_THRESHOLDS,
  spectrum: SPECTRUM_THRESHOLDS,
  background: BACKGROUND_THRESHOLDS,
  fitting: FITTING_THRESHOLDS,
  gates: GATE_THRESHOLDS,
  cases: CASE_THRESHOLDS,
  regression: REGRESSION_THRESHOLDS,
  filters: FILTER_THRESHOLDS,
};
