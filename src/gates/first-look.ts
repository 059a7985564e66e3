import { blank } from '../arrays.js';
import { nearLevel, type FoldedSpectrum } from '../fitting/folded.js';
import type { Colour } from '../spectrum/background/colour.js';
import { BACKGROUND } from '../spectrum/background/thresholds.js';
import { folded, type BandedSpectrum } from '../spectrum/bands.js';

/** What a spectrum shows before any fit. Levels are linear, over `floor`. */
export interface FirstLook {
  /** A first estimate, in the periodogram's units. */
  floor: number;
  folded: FoldedSpectrum;
  zeroBin: number;
  /** The mean of the four bins on each side of the DC line, and the floor and background that lie under them. */
  near: number;
  underNear: number;
  /** By band, the higher of +v and −v, less the most that the background can put there. */
  own: number[];
  /** By band, the lower of +v and −v. */
  lower: number[];
}

/** What is known to lie under a gate's clutter besides a level floor. Levels are in the periodogram's units. */
export interface Beneath {
  colour?: Colour;
  /** By band, what is the same at +v and −v and is known well: a skirt of phase noise, or a floor's slope. */
  even?: number[];
}

/**
 * The weight of one side of a band, from 0 to 1. Insects and rain differ from gate to gate, so where they outweigh the
 * clutter, a band says little of it. `level` is what the gate holds there besides them.
 */
function trustIn({ excess, scatter }: Colour, at: number, level: number, independent: number): number {
  return 1 / (1 + BACKGROUND.bandsPerEcho * independent * (scatter[at] / (level + excess[at])) ** 2);
}

/** Averages +v and −v by their weights, so that an echo on one side costs only that side. */
function foldedOver(colour: Colour, spectrum: BandedSpectrum, floor: number, binMps: number): FoldedSpectrum {
  const { bands, averages, values } = spectrum;
  const { count } = bands;
  const { excess, scatter } = colour;
  const clutterIn = (band: number): number => {
    const least = (at: number): number => Math.max(floor, values[at] - excess[at] - 3 * scatter[at]);
    return Math.min(least(band), least(count + band));
  };
  const [power, background] = [blank(count), blank(count)];
  const weights = new Float64Array(count);
  for (let band = 0; band < count; band++) {
    // A weight that came from the band's own power would favour the bands that are high by chance.
    const level = Math.sqrt(clutterIn(Math.abs(band - 1)) * clutterIn(Math.min(band + 1, count - 2)));
    const above = trustIn(colour, band, level, averages * bands.independent[band]);
    const below = trustIn(colour, count + band, level, averages * bands.independent[band]);
    const scale = 1 / ((above + below) * floor);
    power[band] = scale * (above * values[band] + below * values[count + band]);
    background[band] = scale * (above * excess[band] + below * excess[count + band]);
    weights[band] = (bands.weights[band] * (above + below)) / 2;
  }
  return { bands: { ...bands, weights }, averages, binMps, power, background };
}

function plainlyFolded(spectrum: BandedSpectrum, floor: number, binMps: number): FoldedSpectrum {
  const { bands, averages } = spectrum;
  const power = blank(bands.count);
  for (let band = 0; band < bands.count; band++) power[band] = folded(spectrum, band) / floor;
  return { bands, averages, binMps, power, background: undefined };
}

/** `floor` is the gate's, from `floorsOf`. */
export function firstLookAt(
  spectrum: BandedSpectrum,
  floor: number,
  binMps: number,
  { colour, even }: Beneath,
): FirstLook {
  const { values, zeroBin } = spectrum;
  const { count } = spectrum.bands;
  const both = colour ? foldedOver(colour, spectrum, floor, binMps) : plainlyFolded(spectrum, floor, binMps);
  // A skirt follows the gate's power, so counting it here would choose gates by their DC ratio.
  const underNear = 1 + (both.background ? nearLevel(both.background) : 0);
  if (even) both.background = even.map((level, band) => level / floor + (both.background?.[band] ?? 0));
  const own = blank(count);
  const lower = blank(count);
  for (let band = 0; band < count; band++) {
    lower[band] = Math.min(values[band], values[count + band]) / floor;
    const above = values[band] - (colour ? colour.ceiling[band] : 0);
    const below = values[count + band] - (colour ? colour.ceiling[count + band] : 0);
    own[band] = (Math.max(above, below) - (even ? 2 * even[band] : 0)) / floor;
  }
  return {
    floor,
    folded: both,
    zeroBin: zeroBin / floor,
    near: nearLevel(both.power),
    underNear,
    own,
    lower,
  };
}
