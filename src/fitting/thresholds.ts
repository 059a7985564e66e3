import { valuesOf, type Threshold } from '../threshold.js';

// prettier-ignore
export const FITTING_THRESHOLDS = {
  mostSteps: { value: 80, unit: '', origin: 'tuned', meaning: "The most steps in the search for a gate's fit." },
  longestStepLn: { value: 3, unit: 'ln', origin: 'tuned', meaning: 'The longest step in the peak, the floor or the width. From a start far under the spectrum, a full step would leap to nonsense that still fits better.' },
  settledDeviance: { value: 0.005, unit: '', origin: 'derived', meaning: 'A fit has settled if one more step promises less than this, and so would move it by under 0.07 standard errors.' },
  leastGain: { value: 0.001, unit: '', origin: 'tuned', meaning: "A step that gains less than this has stalled, as at a parameter's limit." },
  stalledDeviance: { value: 1, unit: '', origin: 'derived', meaning: 'A stalled fit has converged if one more step promises less than this, which is one standard error.' },
  limitSpreadLn: { value: 0.01, unit: 'ln', origin: 'tuned', meaning: 'The limit of a positive parameter gives way by this much for each standard deviation that the data pull against it.' },
  limitSpread: { value: 0.1, unit: '', origin: 'tuned', meaning: "The limit of any other parameter gives way by this much, in the parameter's unit." },
  floorSpreadLn: { value: 2, unit: 'ln', origin: 'tuned', meaning: 'A floor that the spectrum does not show stays within about this of its first estimate.' },
  clearOfBackground: { value: 3, unit: '×', origin: 'tuned', meaning: 'The background differs from gate to gate, so a band is clear of it only at this many times its level.' },
  leastPaperBins: { value: 4, unit: 'bins', origin: 'tuned', meaning: "The paper's method needs this many bins on each side of zero." },
  paperQ0Db: { value: 15, unit: 'dB', origin: 'paper', meaning: "The paper's method fits the bins this far above the floor, unless --q0-db is given." },
} satisfies Record<string, Threshold>;

export const FITTING = valuesOf(FITTING_THRESHOLDS);
