import { whiteGains } from './changes.js';

// Measures what the changes of some gates have in common, in bands of frequency.

/** Where to part the references: at their widest gap that leaves at least a third on each side. */
export function splitOf(gates: readonly number[]): number {
  let split = gates.length >> 1;
  for (let place = Math.ceil(gates.length / 3); place <= (2 * gates.length) / 3; place++)
    if (gates[place] - gates[place - 1] > gates[split] - gates[split - 1]) split = place;
  return split;
}

/** Bands about half an octave wide, each as a list of its bins. */
export function halfOctaves(points: number, leftOut?: Uint8Array): number[][] {
  const bands: number[][] = [];
  for (let first = 0, end = 4; first < points / 2; first = end, end += Math.max(4, Math.round(0.4 * end))) {
    if (1.2 * end > points / 2) end = points / 2;
    const bins: number[] = [];
    for (let bin = first; bin < end; bin++) if (!leftOut?.[bin]) bins.push(bin);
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
export function weightedSum(
  spectra: readonly Float64Array[],
  weights: readonly number[],
  bins: readonly number[],
  first: number,
  end: number,
): number[] {
  // Most bands are short, and a short plain array is far cheaper to make than a typed one.
  const sum = new Array<number>(2 * bins.length).fill(0);
  for (let gate = first; gate < end; gate++) {
    const [own, weight] = [spectra[gate], weights[gate]];
    for (let i = 0; i < bins.length; i++) {
      sum[2 * i] += weight * own[2 * bins[i]];
      sum[2 * i + 1] += weight * own[2 * bins[i] + 1];
    }
  }
  return sum;
}

/** A spectrum's mean power over a band. */
export function bandPower(spectrum: Float64Array, bins: readonly number[]): number {
  let power = 0;
  for (let i = 0; i < bins.length; i++) power += spectrum[2 * bins[i]] ** 2 + spectrum[2 * bins[i] + 1] ** 2;
  return power / bins.length;
}

/** The mean power of `share` · spectrum − `scale` · sum over a band. */
export function powerLess(
  spectrum: Float64Array,
  bins: readonly number[],
  share: number,
  sum: readonly number[],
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
 * Each gate is taken to hold a shared series plus a fluctuation of its own. The gates before `split` are compared with
 * the rest, so that one echo which spreads over a few gates does not pass as shared. Each of `refinements` moves the
 * weights towards the gates with the least fluctuation of their own.
 */
export function sharedInBand(
  spectra: readonly Float64Array[],
  bins: number[],
  split: number,
  refinements = 0,
): SharedBand {
  const gates = spectra.length;

  const powers = spectra.map((own) => bandPower(own, bins));
  let weights = powers.map((power) => 1 / power);
  const over = (first: number, end: number, term: (gate: number) => number): number => {
    let sum = 0;
    for (let gate = first; gate < end; gate++) sum += term(gate);
    return sum;
  };
  const precision = (first: number, end: number): number => over(first, end, (gate) => weights[gate]);
  for (let round = 0; round < refinements; round++) {
    const [sum, total] = [weightedSum(spectra, weights, bins, 0, gates), precision(0, gates)];
    // A gate's own power is its distance from what the others say.
    weights = weights.map((weight, gate) => {
      const scale = 1 / (total - weight);
      return 1 / powerLess(spectra[gate], bins, 1 + scale * weight, sum, scale);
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
  const gains = whiteGains(spectra[0].length);
  for (const bin of bins) whiteGain += gains[bin] / bins.length;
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
export function sharedWhite(bands: readonly SharedBand[], points: number): { power: number; error: number } {
  let [total, x, y, xx, xy] = [0, 0, 0, 0, 0];
  for (const { bins, whiteGain, shared, chanceLevel } of bands) {
    if (bins[0] < points / 20) continue;
    const weight = bins.length / BINS_PER_VALUE / (Math.max(shared, 0) + chanceLevel * Math.SQRT1_2) ** 2;
    total += weight;
    x += weight * whiteGain;
    y += weight * shared;
    xx += weight * whiteGain ** 2;
    xy += weight * whiteGain * shared;
  }
  const determinant = total * xx - x * x;
  return {
    power: Math.max(0, Math.min((total * xy - x * y) / determinant, xy / xx)) || 0,
    error: Math.sqrt(total / determinant) || 0,
  };
}
