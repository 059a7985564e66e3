import { zeros } from '../arrays.js';
import { fromDb } from '../decibels.js';
import { crossingBin, VARIANCE_INFLATION, type FoldedSpectrum } from '../fitting/folded.js';
import { FIRST_AC_BIN } from '../spectrum/bands.js';
import { HANN_VARIANCE_BINS2 } from '../spectrum/window.js';
import { firstFarBand } from '../spectrum/background/floors.js';
import { GATE } from './thresholds.js';

// Measures of one gate that need no model: they are sums over its periodogram, less the floor and the background.

export const MEASURE_NAMES = ['notch20Mps', 'notch30Mps', 'notch40Mps', 'measuredWidthMps'] as const;
export type MeasureName = (typeof MEASURE_NAMES)[number];

/** Each notch, with the suppression that it gives in dB. */
export const NOTCHES = [
  ['notch20Mps', 20],
  ['notch30Mps', 30],
  ['notch40Mps', 40],
] as const;
export type NotchName = (typeof NOTCHES)[number][0];

/** One that the floor hides is NaN. */
export type GateMeasures = Record<MeasureName | 'reachMps' | 'faintShare', number>;

/** The median of a tail's sum lies below its mean, by what moves a notch this far inward whatever the slope. */
const MEDIAN_SHIFT_BINS = VARIANCE_INFLATION / 12;

/** The mean of the far bands. The first estimate is their median, which is a little low and less certain. */
export function meanFloor({ bands, power, background }: FoldedSpectrum): number {
  let sum = 0;
  let bins = 0;
  for (let band = firstFarBand(bands); band < bands.count; band++) {
    sum += bands.weights[band] * (power[band] - (background ? background[band] : 0));
    bins += bands.weights[band];
  }
  return Math.max(sum / bins, 0);
}

/** The bin beyond which lies a given power. `beyond` is the power from each band's inner edge outward. */
function notchBin(
  { edges, widths }: FoldedSpectrum['bands'],
  beyond: readonly number[],
  wanted: number,
): number {
  let band = 0;
  while (beyond[band + 1] > wanted) band++;
  // Within the DC line's own bins, the fall of the next few bands is drawn back toward zero.
  const end = beyond[0] > wanted ? band + 1 : Math.min(3, beyond.length - 1);
  if (!(beyond[band] > 0)) return NaN;
  if (!(beyond[end] > 0)) return edges[band] - 0.5 + widths[band] * Math.max(0, 1 - wanted / beyond[band]);
  const fallPerBin = Math.log(beyond[band] / beyond[end]) / (edges[end] - edges[band]);
  // The window's averaging moves a slope outward by half its variance times the slope.
  const widening = (HANN_VARIANCE_BINS2 * fallPerBin) / 2;
  return edges[band] - 0.5 + Math.log(beyond[band] / wanted) / fallPerBin - widening;
}

/** `zeroBin` and `sideBins`, the sum of bins −1 and 1, are in the units of the folded spectrum. */
export function measureGate(spectrum: FoldedSpectrum, zeroBin: number, sideBins: number): GateMeasures {
  const { bands, power, background, binMps } = spectrum;
  const { edges, widths, centres } = bands;
  const floor = meanFloor(spectrum);
  const reachBin = Math.max(crossingBin(spectrum, (1 + GATE.meetingLevel) * floor), FIRST_AC_BIN + 1);
  const faintBin = Math.max(crossingBin(spectrum, (1 + GATE.faintLevel) * floor), reachBin);
  let end = 0;
  while (end < bands.count && edges[end] < 2 * faintBin) end++;

  const beyond = zeros(end + 1);
  const underLine = floor + (background ? background[0] : 0);
  let secondMoment = sideBins - 2 * underLine;
  let faintPower = 0;
  let faintMoment = 0;
  for (let band = end - 1; band >= 0; band--) {
    const clutter = 2 * widths[band] * (power[band] - floor - (background ? background[band] : 0));
    beyond[band] = beyond[band + 1] + clutter;
    secondMoment += clutter * centres[band] ** 2;
    if (edges[band] < edges[end] / 2) continue;
    faintPower += clutter;
    faintMoment += clutter * centres[band] ** 2;
  }
  // A tail that reaches so far also lifts the floor that was taken from it. Count what that may have cost as faint.
  const lift = reachBin > GATE.farReachShare * edges[bands.count] ? floor : 0;
  faintPower += 2 * lift * edges[end];
  faintMoment += (2 * lift * edges[end] ** 3) / 3;
  const total = beyond[0] + zeroBin + sideBins - 3 * underLine;
  const notchMps = (suppressionDb: number): number => {
    const wanted = total * fromDb(-suppressionDb);
    const bin = Math.max(0, notchBin(bands, beyond, wanted) + MEDIAN_SHIFT_BINS / spectrum.averages);
    return bin <= reachBin && faintPower < GATE.faintNotchShare * wanted ? bin * binMps : NaN;
  };
  const variance = Math.max(secondMoment / total - HANN_VARIANCE_BINS2, 0);
  return {
    notch20Mps: notchMps(20),
    notch30Mps: notchMps(30),
    notch40Mps: notchMps(40),
    measuredWidthMps: Math.sqrt(variance) * binMps,
    faintShare: faintMoment / (variance * total),
    reachMps: reachBin * binMps,
  };
}
