import { fromDb } from '../decibels.js';
import { folded, type BandedSpectrum } from '../spectrum/bands.js';
import { asymmetrySigma } from './quality.js';
import type { FitOptions } from './options.js';
import type { Status } from './status.js';

/** White noise passes this multiple of a statistic's mean with a probability of e^−12, one gate in 160,000. */
const DETECTION = 12;

/** Whether a gate's steady part and lag-one correlation are both no more than white noise gives. */
export function isWhite(power: number, steady: number, lagOne: number, points: number): boolean {
  const limit = DETECTION / points;
  return steady < limit * power && (lagOne / power) ** 2 < limit;
}

const outer = new Float64Array(64);

/** The median of the bands in the outer 60% of the Nyquist interval, so that a line or a shower cannot move it. */
export function floorOf({ values, bands }: BandedSpectrum): number {
  let n = 0;
  for (let band = bands.count - 1; band >= 0 && bands.edges[band] >= 0.2 * bands.points; band--) {
    for (let at = band; at < 2 * bands.count; at += bands.count) {
      let place = n++;
      for (; place > 0 && outer[place - 1] > values[at]; place--) outer[place] = outer[place - 1];
      outer[place] = values[at];
    }
  }
  return (outer[n / 2 - 1] + outer[n / 2]) / 2;
}

/** The mean of the four bins on each side of the DC line. */
export function nearZero(spectrum: BandedSpectrum): number {
  return (folded(spectrum, 0) + folded(spectrum, 1) + folded(spectrum, 2) + folded(spectrum, 3)) / 4;
}

/** The reason not to fit a gate at all, if there is one. Such a gate is given no AC shape. */
export function screen(spectrum: BandedSpectrum, floor: number, options: FitOptions): Status | undefined {
  const { values, bands } = spectrum;
  const near = nearZero(spectrum);
  if (!(floor > 0)) return spectrum.zeroBin > 0 ? 'dc_only' : 'contaminated';
  let away = 0;
  let highestBin = 0;
  for (let band = 8; band < bands.count; band++) {
    away = Math.max(away, folded(spectrum, band));
    highestBin = Math.max(highestBin, values[2 * bands.count + band]);
  }
  // Clutter is strongest beside zero. The factor allows for the scatter of so few bins.
  if (away > 16 * Math.max(near, floor)) return 'contaminated';
  if (near > floor * fromDb(options.q0Db + 1)) return undefined;
  const line = highestBin > fromDb(options.maxLineDb) * Math.max(near, floor);
  if (line || asymmetrySigma(spectrum) > options.maxAsymmetrySigma) return 'contaminated';
  return spectrum.zeroBin > DETECTION * Math.max(near, floor) ? 'dc_only' : 'weak';
}
