import { memo } from '../memo.js';
import { mean } from '../statistics/descriptive.js';
import { multiply } from './references.js';
import {
  changeSpectra,
  CHANNELS,
  halfOctaves,
  sharedInBand,
  sharedWhitePower,
  surprise,
  whiteGains,
  workspace,
  type Channel,
  type SharedBand,
} from './shared-changes.js';

// Drift is a slow change of phase or gain that a beam's gates share: from the oscillator, a swaying mast, or the
// air's refractivity, whose effect grows with range. White phase noise is shared too, but it is the floor, and stays.

/** The screen works on series that are summed down to this length. */
const SCREEN_POINTS = 512;
/** −ln of the chance: enough to look closely, and enough to be sure. */
const SUSPECT = 6;
const CERTAIN = 16;
/** With fewer references, too much of their own fluctuation would be put into every gate. */
const LEAST_TO_REMOVE = 6;
/** References this many gates apart cannot be seeing one echo. */
const APART_GATES = 16;
const ROUNDS = 4;

/** The reference gates, in order of range. */
export interface References {
  gates: readonly number[];
  series: readonly Float32Array[];
}

/** Where to part the references: at their widest gap that leaves at least a third on each side. */
function splitOf(gates: readonly number[]): number {
  let split = gates.length >> 1;
  for (let place = Math.ceil(gates.length / 3); place <= (2 * gates.length) / 3; place++)
    if (gates[place] - gates[place - 1] > gates[split] - gates[split - 1]) split = place;
  return split;
}

function summedDown(iq: Float32Array, factor: number): Float64Array {
  const sums = new Float64Array(iq.length / factor);
  for (let to = 0, at = 0; to < sums.length; to += 2) {
    let [i, q] = [0, 0];
    for (const end = at + 2 * factor; at < end; at += 2) {
      i += iq[at];
      q += iq[at + 1];
    }
    sums[to] = i;
    sums[to + 1] = q;
  }
  return sums;
}

const screenBands = memo((points: number) => halfOctaves(points, () => false));

/** A quick look for anything shared. `floorShare` bounds the shared white power, as a share of an echo's. */
export function mayShareChanges({ gates, series }: References, floorShare: number): boolean {
  const points = Math.min(series[0].length / 2, SCREEN_POINTS);
  const factor = series[0].length / 2 / points;
  const spectra = series.map((iq) => changeSpectra(summedDown(iq, factor), true));
  const model = { loadings: gates.map(() => 1), split: splitOf(gates), refinements: 0 };
  return CHANNELS.some((channel) => {
    const own = spectra.map((each) => each[channel]);
    return (
      surprise(
        screenBands(points).map((bins) => sharedInBand(own, bins, model)),
        floorShare / factor,
      ) > SUSPECT
    );
  });
}

/** One channel's shared part. */
interface Sharing {
  channel: Channel;
  bands: SharedBand[];
  whitePower: number;
  isCertain: boolean;
}

function sharingOf(
  series: readonly Float32Array[],
  bands: number[][],
  loadings: number[],
  split: number,
): Sharing[] {
  const spectra = series.map((iq) => changeSpectra(iq, true));
  return CHANNELS.map((channel) => {
    const own = spectra.map((each) => each[channel]);
    const shared = bands.map((bins) => sharedInBand(own, bins, { loadings, split, refinements: 2 }));
    const whitePower = sharedWhitePower(shared, series[0].length / 2);
    return {
      channel,
      bands: shared,
      whitePower,
      isCertain: surprise(shared, whitePower) > CERTAIN,
    };
  });
}

/** The power of a band's shared changes beyond the white part. */
function slowPower({ shared, whiteGain }: SharedBand, whitePower: number): number {
  return Math.max(0, shared - whitePower * whiteGain);
}

/** The shared series of one channel, about its mean, filtered so that taking it out leaves just the white part. */
function estimate(spectra: readonly Float64Array[], { bands, whitePower }: Sharing): Float64Array {
  const points = spectra[0].length;
  const { fft, input, output } = workspace(points);
  input.fill(0);
  for (const band of bands) {
    const { bins, shared, error, weights, whiteGain } = band;
    if (!slowPower(band, whitePower)) continue;
    const gain = ((1 - Math.sqrt((whitePower * whiteGain) / shared)) * shared) / (shared + error);
    spectra.forEach((own, gate) => {
      for (const bin of bins) {
        // Only the positive frequencies are filled, so they count twice.
        const weight = (bin ? 2 : 1) * gain * weights[gate];
        input[2 * bin] += weight * own[2 * bin];
        input[2 * bin + 1] += weight * own[2 * bin + 1];
      }
    });
  }
  fft.inverseTransform(output, input);
  let sum = 0;
  const series = Float64Array.from({ length: points }, (_, pulse) => (sum += output[2 * pulse]));
  const centre = mean(series);
  return series.map((value) => value - centre);
}

/** e^−(gain + j phase) for each pulse, interleaved. */
function undoing(phase: Float64Array, scale: number, gain?: Float64Array): Float64Array {
  const factors = new Float64Array(2 * phase.length);
  for (let pulse = 0; pulse < phase.length; pulse++) {
    const size = gain ? Math.exp(-gain[pulse]) : 1;
    factors[2 * pulse] = size * Math.cos(scale * phase[pulse]);
    factors[2 * pulse + 1] = -size * Math.sin(scale * phase[pulse]);
  }
  return factors;
}

export interface Drift {
  /** By pulse: the shared ln amplitude, the phase at `middleGate`, and the phase that each further gate adds. */
  gain: Float64Array;
  phase: Float64Array;
  phasePerGate: Float64Array;
  middleGate: number;
  /** False if the gates may all be seeing one echo, so that the radar cannot be blamed. */
  isRadars: boolean;
  isRemovable: boolean;
  /** By bin, the periodogram that it gives a steady echo of unit power: as it is, and at worst after removal. */
  before: Float64Array;
  after: Float64Array;
}

/** Turns a power of the changes in each band into a periodogram of the series. */
function periodogramOf(
  found: readonly Sharing[],
  points: number,
  powerOf: (band: SharedBand, white: number) => number,
): Float64Array {
  const power = new Float64Array(points / 2);
  for (const { bands, whitePower } of found)
    for (const band of bands)
      for (const bin of band.bins) if (bin) power[bin] += powerOf(band, whitePower) / whiteGains(points)[bin];
  return power;
}

/** Measures the drift, if the references certainly share one. `leftOut` marks the bins of spurs. */
export function findDrift({ gates, series: originals }: References, leftOut?: Uint8Array): Drift | undefined {
  const points = originals[0].length / 2;
  const bands = halfOctaves(points, (bin) => leftOut?.[bin] === 1);
  const [split, middleGate] = [splitOf(gates), mean(gates)];
  const [alike, byRange] = [gates.map(() => 1), gates.map((gate) => gate - middleGate)];
  const first = sharingOf(originals, bands, alike, split);
  const found = first.filter(({ isCertain }) => isCertain);
  if (!found.length) return undefined;

  const [gainPower, phasePower] = first.map((own) => mean(periodogramOf([own], points, slowPower)));
  // One echo in several gates shares its amplitude as much as its phase.
  const isRadars = gates[gates.length - 1] - gates[0] >= APART_GATES || phasePower > 4 * gainPower;
  const isRemovable = isRadars && gates.length >= LEAST_TO_REMOVE;
  const [gain, phase, phasePerGate] = [0, 1, 2].map(() => new Float64Array(points));
  const series = originals.map((iq) => iq.slice());
  const takeOut = (
    sharings: readonly Sharing[],
    loadings: number[],
    totals: Partial<Record<Channel, Float64Array>>,
  ): boolean => {
    const wanted = sharings.filter(({ channel, isCertain }) => isCertain && totals[channel]);
    if (!wanted.length) return false;
    const spectra = series.map((iq) => changeSpectra(iq, false));
    const parts: Partial<Record<Channel, Float64Array>> = {};
    for (const sharing of wanted) {
      const part = (parts[sharing.channel] = estimate(
        spectra.map((each) => each[sharing.channel]),
        sharing,
      ));
      totals[sharing.channel]?.forEach((value, pulse, total) => (total[pulse] = value + part[pulse]));
    }
    const factorsAt = memo((loading: number) =>
      undoing(parts.phase ?? new Float64Array(points), loading, parts.gain),
    );
    series.forEach((iq, i) => multiply(iq, factorsAt(loadings[i])));
    return true;
  };
  // A large drift is measured only roughly at first, so what remains is measured again.
  let sharings = first;
  for (let round = 0; round < (isRemovable ? ROUNDS : 1); round++) {
    const tookAlike = takeOut(sharings, alike, { gain, phase });
    const tookByRange =
      isRemovable && takeOut(sharingOf(series, bands, byRange, split), byRange, { phase: phasePerGate });
    if (!tookAlike && !tookByRange) break;
    sharings = sharingOf(series, bands, alike, split);
  }
  return {
    gain,
    phase,
    phasePerGate,
    middleGate,
    isRadars,
    isRemovable,
    before: periodogramOf(found, points, slowPower),
    after: periodogramOf(found, points, (band, white) => Math.min(slowPower(band, white), band.error)),
  };
}

/** Takes a drift out of every gate of a beam. */
export function removeDrift(
  series: readonly Float32Array[],
  { gain, phase, phasePerGate, middleGate }: Drift,
): void {
  const factors = undoing(phase, 1, gain);
  const step = phasePerGate.some(Boolean) ? undoing(phasePerGate, 1) : undefined;
  if (step) multiply(factors, undoing(phasePerGate, -middleGate));
  for (const iq of series) {
    multiply(iq, factors);
    if (step) multiply(factors, step);
  }
}
