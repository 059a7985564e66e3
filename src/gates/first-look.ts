import { blank } from '../arrays.js';
import { nearLevel, type FoldedSpectrum } from '../fitting/folded.js';
import { folded, spectrumAt, type BandedSpectrum } from '../spectrum/bands.js';
import type { BeamSpectra } from '../spectrum/beam.js';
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
function firstFloor({ bands, values }: BandedSpectrum): number {
  const { count, edges } = bands;
  let first = count;
  while (first > 0 && edges[first - 1] >= FLOOR_FROM_SHARE * edges[count]) first--;
  const far = count - first;
  const sorted = blank(2 * far);
  // An insertion sort: these are about a dozen values, and every echo of a campaign comes through here.
  for (let i = 0; i < 2 * far; i++) {
    const value = values[count - 1 - (i >> 1) + (i & 1) * count];
    let place = i;
    for (; place > 0 && sorted[place - 1] > value; place--) sorted[place] = sorted[place - 1];
    sorted[place] = value;
  }
  return (sorted[far - 1] + sorted[far]) / 2;
}

/** By gate, a first estimate of the floor. With no echo, that is the gate's power. */
export function floorsOf({ power, echo, spectra }: BeamSpectra): Float64Array {
  const floors = power.slice();
  for (let gate = 0; gate < floors.length; gate++)
    if (echo[gate] >= 0) floors[gate] = firstFloor(spectrumAt(spectra, echo[gate]));
  return floors;
}

/** `floor` is the gate's, from `floorsOf`. */
export function surveyOf(spectrum: BandedSpectrum, floor: number, binMps: number): Survey {
  const { bands, averages, values, zeroBin } = spectrum;
  const { count } = bands;
  const power = blank(count);
  let away = 0;
  let highestBin = 0;
  for (let band = 0; band < count; band++) {
    power[band] = folded(spectrum, band) / floor;
    if (band < NEAR_BANDS) continue;
    away = Math.max(away, power[band]);
    highestBin = Math.max(highestBin, values[2 * count + band]);
  }
  return {
    floor,
    folded: { bands, averages, binMps, power },
    zeroBin: zeroBin / floor,
    near: nearLevel(power),
    away,
    highestBin: highestBin / floor,
    asymmetrySigma: asymmetrySigma(spectrum),
    tilt: power[count - 3] / power[count - 1],
  };
}
