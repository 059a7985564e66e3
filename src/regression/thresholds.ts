import { valuesOf, type Threshold } from '../threshold.js';

// prettier-ignore
export const REGRESSION_THRESHOLDS = {
  // The constants.
  replicates: { value: 2000, unit: '', origin: 'derived', meaning: "Replicates of the bootstrap: enough for Holm's adjustment of up to 100 comparisons." },
  significance: { value: 0.05, unit: '', origin: 'derived', meaning: 'A constant differs if its p-value is under this, to match its 95% interval.' },
  risingShare: { value: 0.05, unit: '', origin: 'derived', meaning: 'The share of replicates in which d_n may rise with wind while its decay still counts as seen.' },
  kneeGapDb: { value: 0.5, unit: 'dB', origin: 'tuned', meaning: 'If either campaign tied its knee, their clutter gets a verdict only where the knees agree within this. Each dB moves f by about 5%.' },

  // The sizes.
  usualWindError: { value: 0.1, unit: '', origin: 'tuned', meaning: 'The relative error assumed for a logged wind in weighting the cases\' d_n, and for a part of a campaign whose winds are too few to measure it.' },
  usualDnScatterDb: { value: 0.5, unit: 'dB', origin: 'tuned', meaning: 'The scatter in d_n between cases that is assumed in weighting them. The interval takes the scatter that they really have.' },
  tiltShare: { value: 0.7, unit: '', origin: 'tuned', meaning: "A width ratio's interval reaches the stretch that would move the spectrum by this share of its misfit." },
  leastOccasions: { value: 3, unit: '', origin: 'tuned', meaning: 'Cases at this many different winds measure the error of the logged wind by their own scatter.' },
  splitWinds: { value: 4, unit: '', origin: 'tuned', meaning: 'A foliage with this many different winds is also judged in its lighter and its stronger half.' },
  sameTopShare: { value: 0.03, unit: '', origin: 'tuned', meaning: 'A difference is put down to the tail only if the width agrees within this share, or within its interval.' },
  predictedCases: { value: 60, unit: '', origin: 'tuned', meaning: "The models' predictions are scored on at most this many cases, evenly spread." },

  // Winds that look wrong.
  suspectCases: { value: 5, unit: '', origin: 'tuned', meaning: "A foliage needs this many cases before one of them can be called far off its curve of width against wind." },
  suspectDepthDb: { value: 6, unit: 'dB', origin: 'tuned', meaning: "A case's width is taken this far under its peak when it is checked against its wind, since no knee lies so high." },
  suspectWindFactor: { value: 1.6, unit: '', origin: 'tuned', meaning: "A case's wind is suspect only if its width suggests a wind this many times stronger or lighter." },
  suspectWidthFactor: { value: 1.45, unit: '', origin: 'tuned', meaning: "A case's wind is suspect only if its width is off the curve by this factor, which a misfit of eq 3 alone does not give." },
  suspectSigma: { value: 4, unit: '', origin: 'tuned', meaning: "A case's wind is suspect only if the case lies this many robust standard deviations off the curve of width against wind." },
  clockShiftHours: { value: 14, unit: 'h', origin: 'derived', meaning: 'The wind log is tried at shifts up to this, since no time zone is farther from UTC.' },
  clockFreedom: { value: 5, unit: '', origin: 'tuned', meaning: 'The clocks are checked only where the wind log covers this many cases more than they have groups.' },
  clockCorrelation: { value: 0.7, unit: '', origin: 'tuned', meaning: 'A shifted wind log is suggested only if the widths correlate with it at least this well.' },
  clockSigma: { value: 3, unit: '', origin: 'tuned', meaning: "A shifted wind log is suggested only if it agrees better than the unshifted one by this many standard errors of Fisher's z." },
} satisfies Record<string, Threshold>;

export const REGRESSION = valuesOf(REGRESSION_THRESHOLDS);
