import { memo } from '../memo.js';
import { HANN_VARIANCE_BINS2, independentBins } from './window.js';
import { SPECTRUM } from './thresholds.js';

/** Bins −1, 0 and 1 hold the DC line. */
export const FIRST_AC_BIN = 2;

/** Bands of |v|, from the first AC bin to the last before the Nyquist bin. All lengths are in bins. */
export interface Bands {
  points: number;
  count: number;
  /** Band i holds bins edges[i] to edges[i + 1] − 1. */
  edges: Int32Array;
  widths: Float64Array;
  /** The bins of each side that count: `widths`, less any that a spur spoils. */
  weights: Float64Array;
  centres: Float64Array;
  /** Standard deviation of the velocities that reach a band, through its width and the window. */
  spreads: Float64Array;
  /** Independent values in one side of a band. */
  independent: Float64Array;
  /** 1 for each bin from 0 to points / 2 that is left out, at +v and −v alike. Absent if all count. */
  leftOut?: Uint8Array;
}

/** One gate's periodogram in bands, scaled as in addPeriodogram. */
export interface BandedSpectrum {
  bands: Bands;
  averages: number;
  zeroBin: number;
  /** Three runs of `bands.count`: the mean at positive frequency, the mean at negative, the highest bin. */
  values: Float64Array;
}

function makeBands(points: number, growth: number): Bands {
  const edges = [FIRST_AC_BIN];
  for (let edge = FIRST_AC_BIN; edge < points / 2; edges.push(edge)) {
    const width = Math.max(1, Math.floor(edge * growth));
    edge = edge + 1.5 * width > points / 2 ? points / 2 : edge + width;
  }
  const widths = Float64Array.from(edges.slice(1), (edge, i) => edge - edges[i]);
  return {
    points,
    count: widths.length,
    edges: Int32Array.from(edges),
    widths,
    weights: widths,
    centres: widths.map((width, i) => edges[i] + (width - 1) / 2),
    spreads: widths.map((width) => Math.sqrt(HANN_VARIANCE_BINS2 + (width * width - 1) / 12)),
    independent: widths.map(independentBins),
  };
}

/** The bands that the likelihood is taken over. */
export const likelihoodBands = memo((points: number) => makeBands(points, SPECTRUM.bandGrowth));

/** One bin to a band, for the paper's method. */
export const singleBins = memo((points: number) => makeBands(points, 0));

export function emptySpectrum(bands: Bands, averages: number): BandedSpectrum {
  return { bands, averages, zeroBin: 0, values: new Float64Array(3 * bands.count) };
}

/** Many gates' banded spectra in two arrays, which spares the garbage collector an object for each. */
export interface SpectrumSet {
  bands: Bands;
  averages: number;
  zeroBins: Float64Array;
  /** The sum of bins −1 and 1, which hold part of the DC line. */
  sideBins: Float64Array;
  /** The values of one spectrum after another. */
  values: Float64Array;
}

export function emptySet(bands: Bands, averages: number, spectra: number): SpectrumSet {
  return {
    bands,
    averages,
    zeroBins: new Float64Array(spectra),
    sideBins: new Float64Array(spectra),
    values: new Float64Array(3 * bands.count * spectra),
  };
}

/** Its values are a view of the set's. */
export function spectrumAt(
  { bands, averages, zeroBins, values }: SpectrumSet,
  index: number,
): BandedSpectrum {
  const length = 3 * bands.count;
  return {
    bands,
    averages,
    zeroBin: zeroBins[index],
    values: values.subarray(index * length, (index + 1) * length),
  };
}

/** Adds `weight` times a whole periodogram, in transform order, to all bands or to the first `most`. */
export function addToBands(
  spectrum: BandedSpectrum,
  power: Float64Array,
  weight: number,
  most = Infinity,
): void {
  const { values, bands } = spectrum;
  const { count, edges, weights, points, leftOut } = bands;
  spectrum.zeroBin += weight * power[0];
  for (let i = 0; i < count && i < most; i++) {
    if (!weights[i]) continue;
    let above = 0;
    let below = 0;
    let highest = values[2 * count + i];
    for (let k = edges[i]; k < edges[i + 1]; k++) {
      if (leftOut?.[k]) continue;
      above += power[k];
      below += power[points - k];
      highest = Math.max(highest, power[k], power[points - k]);
    }
    values[i] += (weight * above) / weights[i];
    values[count + i] += (weight * below) / weights[i];
    values[2 * count + i] = highest;
  }
}

/** The mean of +v and −v in one band. */
export function folded({ values, bands }: BandedSpectrum, band: number): number {
  return (values[band] + values[bands.count + band]) / 2;
}

/** Adds `weight` times a whole periodogram to one spectrum of a set. */
export function addToSet(spectra: SpectrumSet, index: number, power: Float64Array, weight: number): void {
  addToBands(spectrumAt(spectra, index), power, weight);
  spectra.zeroBins[index] += weight * power[0];
  spectra.sideBins[index] += weight * (power[1] + power[power.length - 1]);
}

/** The median of the three outermost bands, each on its lower side: a line or a shower seldom moves it. */
export function roughFloor({ values, bands: { count } }: BandedSpectrum): number {
  const x = Math.min(values[count - 1], values[2 * count - 1]);
  const y = Math.min(values[count - 2], values[2 * count - 2]);
  const z = Math.min(values[count - 3], values[2 * count - 3]);
  return Math.max(Math.min(x, y), Math.min(Math.max(x, y), z));
}

/** The single bins of a whole periodogram as +v, −v, +v, −v, …, from FIRST_AC_BIN to a little past where it meets its floor. */
export function nearBins(power: Float64Array, spectrum: BandedSpectrum): Float32Array {
  const { count, edges, points, leftOut } = spectrum.bands;
  const limit = SPECTRUM.nearBinsOverFloor * roughFloor(spectrum);
  let band = 0;
  while (band < count - 1 && Math.max(folded(spectrum, band), folded(spectrum, band + 1)) > limit) band++;
  const bins = new Float32Array(2 * (edges[Math.min(band + SPECTRUM.nearBinsBeyond, count)] - FIRST_AC_BIN));
  for (let i = 0, k = FIRST_AC_BIN; i < bins.length; i += 2, k++) {
    bins[i] = leftOut?.[k] ? NaN : power[k];
    bins[i + 1] = leftOut?.[k] ? NaN : power[points - k];
  }
  return bins;
}
