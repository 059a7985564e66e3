import FFT from 'fft.js';
import { memo } from '../memo.js';
import { hannEnergy, hannWindow } from '../spectrum/window.js';

// Measures what some gates' fluctuations have in common, in bands of frequency. It works on each gate's change from
// one pulse to the next, relative to the echo: a drift gives every gate the same change, whatever the echo's own phase.

/** The two parts of a relative change: of ln amplitude, and of phase in radians. */
export const CHANNELS = ['gain', 'phase'] as const;
export type Channel = (typeof CHANNELS)[number];

/** One gate's transforms of each channel, interleaved, for bins 0 to points / 2 − 1. */
export type ChangeSpectra = Record<Channel, Float64Array>;

export const workspace = memo((points: number) => ({
  fft: new FFT(points),
  hann: hannWindow(points).map((weight) => weight / Math.sqrt(hannEnergy(points))),
  input: new Float64Array(2 * points),
  output: new Float64Array(2 * points),
}));

/** A gate fades if its power ever falls below this share of its mean. */
const FADE = 0.2;

/** With the window, white changes of variance σ² have a power of σ² in each bin. Without it, the transform is bare. */
export function changeSpectra(iq: ArrayLike<number>, windowed: boolean): ChangeSpectra {
  const points = iq.length / 2;
  const { fft, hann, input, output } = workspace(points);
  let power = 0;
  let lowest = Infinity;
  for (let at = 0; at < iq.length; at += 2) {
    const own = iq[at] * iq[at] + iq[at + 1] * iq[at + 1];
    power += own;
    if (own < lowest) lowest = own;
  }
  power /= points;
  // Over its own power, a change adds up to the true phase. In a fade that would be wild, so the mean power serves.
  const fades = lowest < FADE * power;
  input[0] = input[1] = 0;
  for (let at = 2; at < iq.length; at += 2) {
    const before = iq[at - 2] * iq[at - 2] + iq[at - 1] * iq[at - 1];
    const own = iq[at] * iq[at] + iq[at + 1] * iq[at + 1];
    const weight = (windowed ? hann[at >> 1] : 1) / (fades ? power : (before + own) / 2);
    input[at] = (weight * (own - before)) / 2;
    input[at + 1] = weight * (iq[at + 1] * iq[at - 2] - iq[at] * iq[at - 1]);
  }
  // One complex transform serves both real channels.
  fft.transform(output, input);
  const [gain, phase] = [new Float64Array(points), new Float64Array(points)];
  for (let at = 0; at < points; at += 2) {
    const mirror = at ? 2 * points - at : 0;
    gain[at] = (output[at] + output[mirror]) / 2;
    gain[at + 1] = (output[at + 1] - output[mirror + 1]) / 2;
    phase[at] = (output[at + 1] + output[mirror + 1]) / 2;
    phase[at + 1] = (output[mirror] - output[at]) / 2;
  }
  return { gain, phase };
}

/** Bands about half an octave wide, each as a list of its bins. */
export function halfOctaves(points: number, isLeftOut: (bin: number) => boolean): number[][] {
  const bands: number[][] = [];
  for (let first = 0, end = 4; first < points / 2; first = end, end += Math.max(4, Math.round(0.4 * end))) {
    if (1.2 * end > points / 2) end = points / 2;
    const bins: number[] = [];
    for (let bin = first; bin < end; bin++) if (!isLeftOut(bin)) bins.push(bin);
    if (bins.length) bands.push(bins);
  }
  return bands;
}

/** What gates share in one band of one channel. Powers are per bin. */
export interface SharedBand {
  bins: number[];
  /** The power of a white series' changes, over the series' own. */
  whiteGain: number;
  /** The power that the nearer gates share with the farther ones. By chance it can be negative. */
  shared: number;
  /** The scale of `shared` among independent gates. */
  chanceLevel: number;
  /** The gates' weights in the best estimate of the shared change, and the power of that estimate's error. */
  weights: number[];
  error: number;
}

/** Σ weights[gate] · spectra[gate] over some gates, at a band's bins. */
function weightedSum(
  spectra: readonly Float64Array[],
  weights: readonly number[],
  bins: readonly number[],
  first: number,
  end: number,
): Float64Array {
  const sum = new Float64Array(2 * bins.length);
  for (let gate = first; gate < end; gate++) {
    const [own, weight] = [spectra[gate], weights[gate]];
    for (let i = 0; i < bins.length; i++) {
      sum[2 * i] += weight * own[2 * bins[i]];
      sum[2 * i + 1] += weight * own[2 * bins[i] + 1];
    }
  }
  return sum;
}

/** The mean power of `share` · spectrum − `scale` · sum over a band. */
function powerLess(
  spectrum: Float64Array,
  bins: readonly number[],
  share: number,
  sum: Float64Array,
  scale: number,
): number {
  let power = 0;
  for (let i = 0; i < bins.length; i++)
    power +=
      (share * spectrum[2 * bins[i]] - scale * sum[2 * i]) ** 2 +
      (share * spectrum[2 * bins[i] + 1] - scale * sum[2 * i + 1]) ** 2;
  return power / bins.length;
}

/**
 * Gate g is taken to hold loadings[g] times a shared series, plus a fluctuation of its own. The gates before `split`
 * are compared with the rest, so that one echo which spreads over a few gates does not pass as shared. Each of
 * `refinements` moves the weights towards the gates with the least fluctuation of their own.
 */
export function sharedInBand(
  spectra: readonly Float64Array[],
  bins: number[],
  { loadings, split, refinements }: { loadings: readonly number[]; split: number; refinements: number },
): SharedBand {
  const gates = spectra.length;
  const nothing = new Float64Array(2 * bins.length);
  const powers = spectra.map((own) => powerLess(own, bins, 1, nothing, 0));
  let weights = powers.map((power, gate) => loadings[gate] / power);
  const over = (first: number, end: number, term: (gate: number) => number): number => {
    let sum = 0;
    for (let gate = first; gate < end; gate++) sum += term(gate);
    return sum;
  };
  const precision = (first: number, end: number): number =>
    over(first, end, (gate) => weights[gate] * loadings[gate]);
  for (let round = 0; round < refinements; round++) {
    const [sum, total] = [weightedSum(spectra, weights, bins, 0, gates), precision(0, gates)];
    // A gate's own power is its distance from what the others say.
    weights = weights.map((weight, gate) => {
      const scale = loadings[gate] / (total - weight * loadings[gate]);
      return loadings[gate] / powerLess(spectra[gate], bins, 1 + scale * weight, sum, scale);
    });
  }
  const [near, far] = [
    [0, split],
    [split, gates],
  ].map(([first, end]) => ({
    sum: weightedSum(spectra, weights, bins, first, end),
    total: precision(first, end),
    alone: over(first, end, (gate) => weights[gate] ** 2 * powers[gate]),
  }));
  let [product, whiteGain] = [0, 0];
  for (let at = 0; at < near.sum.length; at++) product += near.sum[at] * far.sum[at];
  for (const bin of bins) whiteGain += whiteGains(spectra[0].length)[bin] / bins.length;
  const total = near.total + far.total;
  return {
    bins,
    whiteGain,
    shared: product / (bins.length * near.total * far.total),
    chanceLevel: Math.sqrt(near.alone * far.alone) / (near.total * far.total),
    weights: weights.map((weight) => weight / total),
    error: 1 / total,
  };
}

/** By bin, the power of a white series' changes over its own. */
export const whiteGains = memo((points: number) =>
  Float64Array.from({ length: points / 2 }, (_, bin) => 4 * Math.sin((Math.PI * bin) / points) ** 2),
);

/** The window and gusts leave about one independent value in this many bins. */
const BINS_PER_VALUE = 2.5;

/**
 * −ln of the chance that gates which share only white noise of this power would seem to share so much, in the run of
 * neighbouring bands where that is least likely.
 */
export function surprise(bands: readonly SharedBand[], whitePower: number): number {
  const excesses = bands.map(({ shared, chanceLevel, whiteGain }) => {
    const white = whitePower * whiteGain;
    return (shared - white) / (chanceLevel + 2 * white);
  });
  let highest = 0;
  for (let first = 0; first < bands.length; first++) {
    for (let last = first, bins = 0, sum = 0; last < bands.length; last++) {
      bins += bands[last].bins.length;
      sum += bands[last].bins.length * excesses[last];
      if (!(sum > 0)) break;
      // Chernoff's bound for a mean of products of independent normal values.
      const root = Math.sqrt(1 + 4 * (sum / bins) ** 2);
      highest = Math.max(highest, (bins / BINS_PER_VALUE) * (root - 1 - Math.log((1 + root) / 2)));
    }
  }
  return highest;
}

/** The white noise that the gates share: the fast bands are fitted as that plus a random walk, whose changes are white. */
export function sharedWhitePower(bands: readonly SharedBand[], points: number): number {
  let [total, x, y, xx, xy] = [0, 0, 0, 0, 0];
  for (const { bins, whiteGain, shared, chanceLevel } of bands) {
    if (bins[0] < points / 20) continue;
    const weight = bins.length / (Math.max(shared, 0) + chanceLevel) ** 2;
    total += weight;
    x += weight * whiteGain;
    y += weight * shared;
    xx += weight * whiteGain ** 2;
    xy += weight * whiteGain * shared;
  }
  return Math.max(0, Math.min((total * xy - x * y) / (total * xx - x * x), xy / xx)) || 0;
}
