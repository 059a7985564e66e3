import { blank, zeros } from '../../arrays.js';
import { whiteGains, type ChangeSpectra, type Channel } from './gain-and-phase-spectra.js';
import { SIGNAL } from '../thresholds.js';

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
  spectra: readonly number[][],
  weights: readonly number[],
  bins: readonly number[],
  first: number,
  end: number,
): number[] {
  const sum = zeros(2 * bins.length);
  for (let gate = first; gate < end; gate++) {
    const own = spectra[gate];
    const weight = weights[gate];
    for (let i = 0; i < bins.length; i++) {
      sum[2 * i] += weight * own[2 * bins[i]];
      sum[2 * i + 1] += weight * own[2 * bins[i] + 1];
    }
  }
  return sum;
}

/** A spectrum's mean power over a band. */
export function bandPower(spectrum: readonly number[], bins: readonly number[]): number {
  let power = 0;
  for (let i = 0; i < bins.length; i++) power += spectrum[2 * bins[i]] ** 2 + spectrum[2 * bins[i] + 1] ** 2;
  return power / bins.length;
}

/** The mean power of `share` · spectrum − `scale` · sum over a band. */
export function powerLess(
  spectrum: readonly number[],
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

/** Moves the weights towards the gates with the least fluctuation of their own. */
function refined(
  spectra: readonly number[][],
  bins: readonly number[],
  weights: readonly number[],
): number[] {
  const sum = weightedSum(spectra, weights, bins, 0, weights.length);
  const total = weights.reduce((x, y) => x + y);
  // A gate's own power is its distance from what the others say.
  return weights.map((weight, gate) => {
    const scale = 1 / (total - weight);
    return 1 / powerLess(spectra[gate], bins, 1 + scale * weight, sum, scale);
  });
}

/** Of some gates: their total weight, and the power that their weighted sum would have if they were independent. */
function sideOf(
  weights: readonly number[],
  powers: readonly number[],
  first: number,
  end: number,
): { total: number; alone: number } {
  let total = 0;
  let alone = 0;
  for (let gate = first; gate < end; gate++) {
    total += weights[gate];
    alone += weights[gate] ** 2 * powers[gate];
  }
  return { total, alone };
}

/**
 * Each gate is taken to hold a shared series plus a fluctuation of its own. The gates before `split` are compared with
 * the rest, so that one echo which spreads over a few gates does not pass as shared. The weights are refined
 * so many times.
 */
function sharedInBand(
  spectra: readonly number[][],
  bins: number[],
  split: number,
  refinements: number,
): SharedBand {
  const gates = spectra.length;
  const powers = blank(gates);
  let weights = blank(gates);
  for (let gate = 0; gate < gates; gate++) {
    powers[gate] = bandPower(spectra[gate], bins);
    weights[gate] = 1 / powers[gate];
  }
  for (let round = 0; round < refinements; round++) weights = refined(spectra, bins, weights);
  const nearSum = weightedSum(spectra, weights, bins, 0, split);
  const farSum = weightedSum(spectra, weights, bins, split, gates);
  let product = 0;
  for (let at = 0; at < nearSum.length; at++) product += nearSum[at] * farSum[at];
  const gains = whiteGains(spectra[0].length);
  let whiteGain = 0;
  for (let i = 0; i < bins.length; i++) whiteGain += gains[bins[i]] / bins.length;
  const near = sideOf(weights, powers, 0, split);
  const far = sideOf(weights, powers, split, gates);
  const total = near.total + far.total;
  for (let gate = 0; gate < gates; gate++) weights[gate] /= total;
  return {
    bins,
    whiteGain,
    shared: product / (bins.length * near.total * far.total),
    chanceLevel: Math.sqrt(near.alone * far.alone) / (near.total * far.total),
    weights,
    error: 1 / total,
  };
}

/** What the gates share in each band of one channel. */
export function sharedInBands(
  spectra: readonly ChangeSpectra[],
  channel: Channel,
  bands: readonly number[][],
  split: number,
  refinements = 0,
): SharedBand[] {
  const own: number[][] = [];
  for (const each of spectra) own.push(each[channel]);
  const shared: SharedBand[] = [];
  for (const bins of bands) shared.push(sharedInBand(own, bins, split, refinements));
  return shared;
}

/**
 * −ln of the chance that gates which share only white noise of this power would seem to share so much, in the run of
 * neighbouring bands where that is least likely.
 */
export function surprise(bands: readonly SharedBand[], whitePower: number): number {
  const excesses = blank(bands.length);
  for (let i = 0; i < bands.length; i++) {
    const white = whitePower * bands[i].whiteGain;
    excesses[i] = (bands[i].shared - white) / (bands[i].chanceLevel + 2 * white);
  }
  let highest = 0;
  for (let first = 0; first < bands.length; first++) {
    for (let last = first, bins = 0, sum = 0; last < bands.length; last++) {
      bins += bands[last].bins.length;
      sum += bands[last].bins.length * excesses[last];
      if (!(sum > 0)) break;
      // Chernoff's bound for a mean of products of independent normal values.
      const root = Math.sqrt(1 + 4 * (sum / bins) ** 2);
      highest = Math.max(highest, (bins / SIGNAL.binsPerValue) * (root - 1 - Math.log((1 + root) / 2)));
    }
  }
  return highest;
}

/** The white noise that the gates share: the fast bands are fitted as that plus a random walk, whose changes are white. */
export function sharedWhite(bands: readonly SharedBand[], points: number): { power: number; error: number } {
  let [total, x, y, xx, xy] = [0, 0, 0, 0, 0];
  for (const { bins, whiteGain, shared, chanceLevel } of bands) {
    if (bins[0] < SIGNAL.whiteFromShare * points) continue;
    const weight =
      bins.length / SIGNAL.binsPerValue / (Math.max(shared, 0) + chanceLevel * Math.SQRT1_2) ** 2;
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
