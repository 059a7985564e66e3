import { nearLevel, type FoldedSpectrum } from '../fitting/folded.js';
import { folded, type BandedSpectrum } from '../spectrum/bands.js';
import { asymmetrySigma } from './departures.js';

/** What a spectrum shows before any fit. Levels are linear, over `floor`. */
export interface Survey {
  /** A first estimate, in the periodogram's units. */
  floor: number;
  folded: FoldedSpectrum;
  zeroBin: number;
  /** The mean of the four bins on each side of the DC line. */
  near: number;
  /** The strongest band, and the highest bin, beyond the first eight bands. */
  away: number;
  highestBin: number;
  asymmetrySigma: number;
  /** The level at about 0.7 of the Nyquist velocity over that in the last band. A floor has 1. */
  tilt: number;
}

/** The floor is sought beyond this share of the Nyquist velocity. */
export const FLOOR_FROM_SHARE = 0.4;
const NEAR_BANDS = 8;

/** The median of the far bands, so that a line or a shower cannot move it. */
export function firstFloor({ bands, values }: BandedSpectrum): number {
  const { count, edges } = bands;
  const sorted: number[] = [];
  for (let band = count - 1; band >= 0 && edges[band] >= FLOOR_FROM_SHARE * edges[count]; band--) {
    // An insertion sort: these are about a dozen values, and every echo of a campaign comes through here.
    for (let at = band; at < 2 * count; at += count) {
      let place = sorted.length;
      for (; place > 0 && sorted[place - 1] > values[at]; place--) sorted[place] = sorted[place - 1];
      sorted[place] = values[at];
    }
  }
  return (sorted[sorted.length / 2 - 1] + sorted[sorted.length / 2]) / 2;
}

export function surveyOf(spectrum: BandedSpectrum, binMps: number): Survey {
  const { bands, averages, values, zeroBin } = spectrum;
  const { count } = bands;
  const floor = firstFloor(spectrum);
  const power = new Array<number>(count);
  let away = 0;
  let highestBin = 0;
  for (let band = 0; band < count; band++) {
    power[band] = folded(spectrum, band) / floor;
    if (band < NEAR_BANDS) continue;
    away = Math.max(away, power[band]);
    highestBin = Math.max(highestBin, values[2 * count + band] / floor);
  }
  return {
    floor,
    folded: { bands, averages, binMps, power },
    zeroBin: zeroBin / floor,
    near: nearLevel(power),
    away,
    highestBin,
    asymmetrySigma: asymmetrySigma(spectrum),
    tilt: power[count - 3] / power[count - 1],
  };
}
