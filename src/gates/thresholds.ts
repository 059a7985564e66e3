import { valuesOf, type Threshold } from '../threshold.js';

// prettier-ignore
export const GATE_THRESHOLDS = {
  awayOverNearDb: { value: 12, unit: 'dB', origin: 'derived', meaning: 'Clutter is strongest beside zero. Another band may stand this far over that level, given the scatter of so few bins.' },
  flatSpeedMps: { value: 1, unit: 'm/s', origin: 'derived', meaning: "A gate with no DC line is not clutter if it has hardly fallen by this speed. Billingsley's clutter has fallen 19 dB there at 60 mph." },
  flatFallDb: { value: 10, unit: 'dB', origin: 'derived', meaning: 'A spectrum has hardly fallen if it is within this of its top, as rain 0.5 m/s wide is at 1 m/s.' },
  skirtDb: { value: 16, unit: 'dB', origin: 'tuned', meaning: 'Bins beside the DC line that stand less than this over the floor and the background are no skirt worth fitting.' },
  dcLineDb: { value: 10.8, unit: 'dB', origin: 'derived', meaning: 'A zero bin this far over its neighbours is a DC line. Noise passes it once in thousands of gates.' },
  strongDb: { value: 30, unit: 'dB', origin: 'tuned', meaning: 'A gate this far over its background is always fitted.' },
  faintSpanDb: { value: 15, unit: 'dB', origin: 'tuned', meaning: "A weaker gate is fitted only if it is within this of the recording's ninth decile of strength." },
  steepestDbPerBin: { value: 16, unit: 'dB/bin', origin: 'tuned', meaning: "In a steeper spectrum, the window's leakage outweighs the clutter." },
  narrowBin: { value: 5, unit: 'bins', origin: 'tuned', meaning: 'A fit is too narrow if it is already near the floor at this bin.' },
  narrowOverFloorDb: { value: 15, unit: 'dB', origin: 'tuned', meaning: 'Near the floor, for a fit that is too narrow, means within this.' },
  wideFallDb: { value: 30, unit: 'dB', origin: 'tuned', meaning: 'A fit must fall this far well before the Nyquist velocity, to leave room for its tail and the floor.' },
  wideNyquistShare: { value: 0.6, unit: 'of the Nyquist velocity', origin: 'tuned', meaning: 'The speed by which a fit must have fallen that far.' },
  leastNeighbours: { value: 8, unit: 'gates', origin: 'tuned', meaning: 'A gate is compared with the others of its recording if so many have a skirt. With fewer, it is judged by its own looks.' },
  sampledNeighbours: { value: 100, unit: 'gates', origin: 'tuned', meaning: 'The most gates that the usual skirt of a recording is taken from.' },
  leastReachRatio: { value: 1.5, unit: '', origin: 'tuned', meaning: "Another echo must reach this many times as far as the neighbours' skirts, or as the other side of the gate's own." },
  otherShapeRatio: { value: 2, unit: '', origin: 'tuned', meaning: "A skirt is only a wider copy of its neighbours' if it is stretched alike at every level, within this factor." },
  cleanAsymmetrySigma: { value: 2.5, unit: 'σ', origin: 'tuned', meaning: "The median asymmetry of gates with an even floor lies under this. Twice any excess is the radar's, and is allowed for." },
  misfitAllowanceDb: { value: 0.5, unit: 'dB', origin: 'tuned', meaning: 'Added to the scatter in a misfit, since no real spectrum is exact.' },
  asymmetryAllowanceDb: { value: 0.2, unit: 'dB', origin: 'tuned', meaning: 'Added to the scatter in an asymmetry, likewise.' },
  floorSlackDb: { value: 1, unit: 'dB', origin: 'tuned', meaning: 'A flat tail lifts the first estimate of a floor, so the fitted floor must clear the noise too, within this.' },
  meetingLevel: { value: 2, unit: '× the floor', origin: 'tuned', meaning: 'A spectrum meets its floor where the clutter in it has fallen to this.' },
  faintLevel: { value: 0.7, unit: '× the floor', origin: 'tuned', meaning: 'Sums run to twice the speed at which the clutter has fallen to this. That takes in the tail, and little noise.' },
  faintNotchShare: { value: 0.25, unit: '', origin: 'tuned', meaning: 'A gate gives no notch if the outer half of its sum holds this share of the power beyond the notch, since much more lies unseen.' },
  farReachShare: { value: 0.25, unit: 'of the Nyquist velocity', origin: 'tuned', meaning: 'A tail that meets the floor beyond this may itself make up that floor, which then counts as unseen power.' },
} satisfies Record<string, Threshold>;

export const GATE = valuesOf(GATE_THRESHOLDS);
