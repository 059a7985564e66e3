import { valuesOf, type Threshold } from '../threshold.js';

// prettier-ignore
export const CASE_THRESHOLDS = {
  // Which gates count.
  deepestSpanDb: { value: 10, unit: 'dB', origin: 'tuned', meaning: "Gates within this of a case's ninth decile of strength always count, however little their background lets them show." },
  kneeClearanceDb: { value: 8, unit: 'dB', origin: 'tuned', meaning: "Weaker gates count down to the strength at which a typical gate's knee stands this far over its background." },
  leastFloorGates: { value: 5, unit: '', origin: 'tuned', meaning: 'c needs this many gates whose floor is phase noise, or a tenth of a smaller case.' },
  luckMarginDb: { value: 3, unit: 'dB', origin: 'tuned', meaning: 'A case is withheld if its median gate clears --min-ac-db by less than this, since those that pass do so by luck.' },
  unresolvedShare: { value: 0.15, unit: '', origin: 'tuned', meaning: 'A case that spans few bins is withheld if this share as many strong gates were too narrow to fit, since those that pass fitted too wide.' },
  cuspDipDb: { value: 4, unit: 'dB', origin: 'derived', meaning: "A zero bin that lies further under the fitted peak shows a rounded top. With no DC line, a cusp's lies 1.6 dB and half a bin's slope under it." },
  filteredDipDb: { value: 6, unit: 'dB', origin: 'tuned', meaning: 'Removing the mean deepens the dip at zero velocity by less than this, and a filter by more.' },
  meanShortfallDb: { value: 7, unit: 'dB', origin: 'tuned', meaning: "A dwell's mean was removed if it lies this far under what the AC part alone would give it." },
  levelFloorDb: { value: 1, unit: 'dB', origin: 'tuned', meaning: 'A level floor falls by less than this over the last third of the way to the Nyquist velocity.' },

  // Notches and clutter filters.
  hiddenShare: { value: 0.2, unit: '', origin: 'tuned', meaning: 'A case gives no notch if the floor hides it in over this share of its strongest gates, which are those where it is widest.' },
  weakHiddenShare: { value: 0.02, unit: '', origin: 'tuned', meaning: "A notch rests on the weaker gates too, unless they raise the share in which it is hidden by more than this." },
  faintWidthShare: { value: 0.1, unit: '', origin: 'tuned', meaning: "A case gives no measured width if this share of its square comes from the floor's edge, since too much then lies under the floor." },
  notchBiasShare: { value: 0.012, unit: '', origin: 'tuned', meaning: "The standard deviation of a notch's own bias, as a share of it." },
  notchBiasBins: { value: 0.1, unit: 'bins', origin: 'tuned', meaning: "A further standard deviation of a notch's bias, since nothing is resolved more finely." },
  widthBiasShare: { value: 0.025, unit: '', origin: 'tuned', meaning: "The standard deviation of the measured width's own bias, as a share of it." },
  suppressionBiasDb: { value: 0.2, unit: 'dB', origin: 'tuned', meaning: "The standard deviation of the bias in a clutter filter's suppression." },
  noiseErrorShare: { value: 0.03, unit: '', origin: 'tuned', meaning: "The error of the noise that is subtracted before a clutter filter is scored." },
  noiseErrorDb: { value: 1, unit: 'dB', origin: 'tuned', meaning: 'A suppression is not given if the error of the subtracted noise could move it by this much.' },
  phaseNoiseMarginDb: { value: 3, unit: 'dB', origin: 'derived', meaning: 'Phase noise is what forbids a suppression if it alone leaves over half of the power allowed.' },

  // The jackknife.
  resampledBlocks: { value: 8, unit: '', origin: 'tuned', meaning: 'With fewer azimuths than this, each is cut into runs of gates for the jackknife.' },
  sameBeamDeg: { value: 0.4, unit: 'deg', origin: 'tuned', meaning: "Azimuths this close see the same ground, and are one block of the jackknife." },
  leastBlocks: { value: 5, unit: '', origin: 'tuned', meaning: 'A case with fewer blocks of gates than this gets no intervals.' },
  densityReach: { value: 0.2, unit: '', origin: 'tuned', meaning: "The density of gates' values at their median is taken between the quantiles this far on either side." },

  // The geometric median.
  smallDcMps: { value: 0.05, unit: 'm/s', origin: 'tuned', meaning: "This is added to a gate's R before its logarithm is taken for the median, since R can be 0." },
  smallTailSlope: { value: 2, unit: 'dB/(m/s)', origin: 'tuned', meaning: "This is added to the steepness of a gate's tail before its logarithm is taken for the median, since a tail can be level." },

  // The knee that a case's gates share.
  kneeSpreadDb: { value: 5, unit: 'dB', origin: 'tuned', meaning: "How far a gate's knee may stray from its case's, as a standard deviation." },
  kneeSearchGates: { value: 60, unit: '', origin: 'tuned', meaning: 'A knee near the peak, which single gates easily miss, is sought on this many gates.' },
  leastKneeGain: { value: 4, unit: '', origin: 'derived', meaning: 'A knee must gain this much deviance, which chance does in at most one case in forty.' },
  kneeSettledDb: { value: 0.15, unit: 'dB', origin: 'tuned', meaning: "The search for a case's knee ends when it would move less than this." },
  kneeStepDb: { value: 4, unit: 'dB', origin: 'tuned', meaning: "The longest step of the search for a case's knee." },
  kneeRounds: { value: 4, unit: '', origin: 'tuned', meaning: "The most steps of the search for a case's knee." },
  vagueKneeDb: { value: 2.5, unit: 'dB', origin: 'tuned', meaning: "If one gate's P0 has a larger standard error than this, the case's knee can be biased." },
  vagueKneeShare: { value: 0.3, unit: '', origin: 'tuned', meaning: "The bias of a vague knee, as a share of the excess of one gate's error in P0." },
  straightTailRatio: { value: 0.85, unit: '', origin: 'tuned', meaning: 'A tail at least this share as steep as b makes a straight line, which has no knee.' },
  hiddenKneeDb: { value: 3, unit: 'dB', origin: 'tuned', meaning: 'A knee lower than this over the floor is hidden: one really under the floor fits up to 2 dB over it.' },
  plainKneeDb: { value: 10, unit: 'dB', origin: 'tuned', meaning: 'A knee this far over the floor, which single gates show well, needs no further test.' },

  // Allowances for the fit's own bias, beside those of method-error.ts.
  tailSharePerDb: { value: 0.05, unit: '1/dB', origin: 'tuned', meaning: 'A knee that fits a dB too high takes a tail too steep by this share.' },
  peakBiasShare: { value: 0.05, unit: '', origin: 'tuned', meaning: "The AC peak, drawn back across the DC line's bins, comes out high by this share of the fall across one bin." },
  bSharePerDb: { value: 0.08, unit: '1/dB', origin: 'tuned', meaning: 'An AC peak that fits a dB too high takes a b too steep by this share.' },

  // The residual, and the ranges over which a case is fitted again.
  residualOverFloor: { value: 2, unit: '', origin: 'derived', meaning: "A band counts toward the misfit where the spectrum is this many times its floor, so that most of it is clutter." },
  topRangeDb: { value: 20, unit: 'dB', origin: 'tuned', meaning: 'To find how far a misfit moves the values, one fit rests on this much of the top of the spectrum.' },
  nearRangeDb: { value: 12, unit: 'dB', origin: 'tuned', meaning: 'To find how far a misfit moves the AC peak, and so d_n, one fit rests on this much of the top of the spectrum.' },
  nearRangeBands: { value: 4, unit: '', origin: 'tuned', meaning: 'The fit that checks the AC peak keeps at least this many bands of a steep spectrum.' },
  nearSkippedWeight: { value: 0.002, unit: '', origin: 'tuned', meaning: 'In the fit that checks the AC peak, the deeper bands keep this share of their weight.' },
  skippedTopDb: { value: 6, unit: 'dB', origin: 'tuned', meaning: 'To find how far a misfit moves the values, one fit leaves out this much beside zero velocity.' },
  skippedFootDb: { value: 8, unit: 'dB', origin: 'tuned', meaning: 'To find how far a misfit moves the values, one fit leaves out the clutter within this of the floor.' },
  skippedWeight: { value: 0.02, unit: '', origin: 'tuned', meaning: 'Bands outside a fitted range keep this share of their weight, so that the knee and the tail stay defined.' },
  widthDepthDb: { value: 35, unit: 'dB', origin: 'tuned', meaning: 'Widths are compared over this much of the top of the AC spectrum.' },
  shallowWidthDb: { value: 5, unit: 'dB', origin: 'tuned', meaning: "A width ratio's interval reaches its value over a range that is this much shallower." },

  // The rival shapes.
  comparedGates: { value: 24, unit: '', origin: 'tuned', meaning: 'Shapes are compared on this many gates, which tell them apart by five standard deviations.' },
  trialGates: { value: 5, unit: '', origin: 'tuned', meaning: 'Each rival of eq 3 is first tried on this many gates.' },
  hopelessDeviance: { value: 50, unit: '', origin: 'tuned', meaning: "A rival shape whose mean deviance trails eq 3's by this much in its trial is fitted no further." },
  clearLead: { value: 10, unit: '', origin: 'derived', meaning: "A rival shape that leads eq 3 by this much in Akaike's criterion shows a real misfit: chance gives at most 4." },
  misfitSigma: { value: 3, unit: '', origin: 'derived', meaning: 'A misfit is real if its square is this many times the error that chance leaves in it.' },

  // The paper's claim.
  claimOverFloorDb: { value: 15, unit: 'dB', origin: 'paper', meaning: 'The parabola is tested against a line where the spectrum stands this far above its floor.' },
  claimBands: { value: 6, unit: '', origin: 'tuned', meaning: 'A gate tests the parabola against a line only if it has this many bands well above its floor.' },
  claimGates: { value: 20, unit: '', origin: 'tuned', meaning: "A case with fewer gates than this says nothing of the paper's claim." },
  claimBiasDb: { value: 0.1, unit: 'dB', origin: 'tuned', meaning: "The standard deviation of the bias in the parabola's gain over a line." },

  // Warnings.
  fewGates: { value: 10, unit: '', origin: 'tuned', meaning: 'A case with fewer usable gates than this is warned of, and its sizes get no intervals.' },
  unsteadySigma: { value: 1, unit: '', origin: 'tuned', meaning: "A DC line is unsteady if the dwell's mean and the zero bin differ by this many standard deviations in the median gate. A steady one gives 0.67." },
  leastDcLineDb: { value: 2, unit: 'dB', origin: 'tuned', meaning: 'A zero bin that stands less than this over the AC peak is no DC line, if its power is small too.' },
  leastDcLineMps: { value: 0.1, unit: 'm/s', origin: 'tuned', meaning: 'A DC power under this, over the AC peak density, is no DC line, if the zero bin is low too.' },
  fewBinsDbPerBin: { value: 4, unit: 'dB', origin: 'tuned', meaning: 'A spectrum that falls more than this across one bin spans too few bins for the stated accuracy.' },
  soundHeightDb: { value: 38, unit: 'dB', origin: 'tuned', meaning: 'The stated accuracy was measured for AC peaks at least this far over the floor.' },
  rejectedPerUsable: { value: 3, unit: '', origin: 'tuned', meaning: 'A case that rejects more gates with an echo than this, for each that it uses, is warned of.' },
  tieErrorDb: { value: 2, unit: 'dB', origin: 'derived', meaning: 'A knee that is tied this far from its true level, which moves f by about 10%, is warned of.' },
  shallowKneeDb: { value: 29, unit: 'dB', origin: 'tuned', meaning: 'A knee less than this under the peak leaves the peak resting on few bins, and is warned of.' },
} satisfies Record<string, Threshold>;

export const CASE = valuesOf(CASE_THRESHOLDS);
