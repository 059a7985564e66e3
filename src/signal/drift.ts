import { addScaled } from '../arrays.js';
import { memo } from '../memo.js';
import { mean } from '../statistics/descriptive.js';
import { changeSpectra, CHANNELS } from './changes.js';
import { Removal, undoing } from './drift-removal.js';
import { multiply, type References } from './references.js';
import { halfOctaves, sharedInBand, splitOf, surprise } from './shared-changes.js';
import { remainderOf, slowPartOf, type Sharing } from './slow-part.js';

// Drift is a slow change of phase or gain that a beam's gates share: from the oscillator, a swaying mast, or the
// air's refractivity, whose effect grows with range. White phase noise is shared too, but it is the floor, and stays.

/** The quick look is at series that are summed down to this length. */
const SCREEN_POINTS = 512;
/** −ln of the chance that makes a beam worth a close look. */
const SUSPECT = 6;
/** With fewer references, too much of their own fluctuation would be put into every gate. */
const LEAST_TO_REMOVE = 6;
/** References this many gates apart cannot be seeing one echo. */
const APART_GATES = 16;
const ROUNDS = 4;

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

function summedDown(iq: Float32Array, factor: number): Float64Array {
  const sums = new Float64Array(iq.length / factor);
  for (let to = 0, at = 0; to < sums.length; to += 2) {
    let i = 0;
    let q = 0;
    for (const end = at + 2 * factor; at < end; at += 2) {
      i += iq[at];
      q += iq[at + 1];
    }
    sums[to] = i;
    sums[to + 1] = q;
  }
  return sums;
}

const screenBands = memo((points: number) => halfOctaves(points));

/** A quick look for anything shared. `floorShare` bounds the shared white power, as a share of an echo's. */
export function mayShareChanges({ gates, series }: References, floorShare: number): boolean {
  const points = Math.min(series[0].length / 2, SCREEN_POINTS);
  const factor = series[0].length / 2 / points;
  const spectra = series.map((iq) => changeSpectra(summedDown(iq, factor), true));
  const model = { loadings: gates.map(() => 1), split: splitOf(gates), refinements: 0 };
  return CHANNELS.some((channel) => {
    const own = spectra.map((each) => each[channel]);
    const bands = screenBands(points).map((bins) => sharedInBand(own, bins, model));
    return surprise(bands, floorShare / factor) > SUSPECT;
  });
}

function sumOf(
  sharings: readonly Sharing[],
  periodogramOf: (sharing: Sharing) => Float64Array,
): Float64Array {
  const sum = new Float64Array(sharings[0].points / 2);
  for (const sharing of sharings) if (sharing.isCertain) addScaled(sum, periodogramOf(sharing));
  return sum;
}

/** The phase that each further gate adds, if any. What all gates share alike hides it, so all of that goes first. */
function phaseByRange(removal: Removal, first: readonly Sharing[]): Float64Array | undefined {
  for (let round = 0; round < ROUNDS; round++) {
    removal.takeOutAlike(
      (round ? removal.measure() : first).map((sharing) => ({ ...sharing, whitePower: 0 })),
    );
    if (!removal.takeOutByRange()) break;
  }
  return removal.phasePerGate.some(Boolean) ? removal.phasePerGate : undefined;
}

/** Measures the drift, if the references certainly share one. `leftOut` marks the bins of spurs. */
export function findDrift(references: References, leftOut?: Uint8Array): Drift | undefined {
  const { gates, series } = references;
  const bands = halfOctaves(series[0].length / 2, leftOut);
  let removal = new Removal(references, bands);
  let sharings = removal.measure();
  if (!sharings.some(({ isCertain }) => isCertain)) return undefined;
  const before = sumOf(sharings, slowPartOf);
  // One echo in several gates shares its amplitude as much as its phase.
  const [gainPower, phasePower] = sharings.map((sharing) => mean(slowPartOf(sharing)));
  const isRadars = gates[gates.length - 1] - gates[0] >= APART_GATES || phasePower > 4 * gainPower;
  const isRemovable = isRadars && gates.length >= LEAST_TO_REMOVE;

  const growing = isRemovable ? phaseByRange(removal, sharings) : undefined;
  removal = new Removal(references, bands);
  if (growing) {
    removal.startFrom(growing);
    sharings = removal.measure();
  }
  removal.takeOutAlike(sharings);
  // A large drift is measured only roughly at first, so what remains is measured again.
  for (let round = 1; isRemovable && round < ROUNDS; round++)
    if (!removal.takeOutAlike(removal.measure())) break;
  const { gain, phase, phasePerGate } = removal;
  return {
    gain,
    phase,
    phasePerGate,
    middleGate: mean(gates),
    isRadars,
    isRemovable,
    before,
    after: sumOf(sharings, remainderOf),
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
