import { addScaled } from '../../arrays.js';
import { memo } from '../../memo.js';
import { mean } from '../../statistics/descriptive.js';
import { sharingByRange } from './refractivity.js';
import { changeSpectra, CHANNELS, type ChangeSpectra, type Channel } from './gain-and-phase-spectra.js';
import { multiply, undoing, type DriftSeries } from '../repair/corrections.js';
import type { References } from '../choose-gates.js';
import { halfOctaves, sharedInBands, splitOf, surprise } from './shared-power.js';
import {
  errorOf,
  remainderOf,
  sharedSeries,
  sharingOf,
  slowPartOf,
  type Sharing,
} from './slow-and-white-parts.js';
import type { PhaseSharing } from './skirt.js';
import { SIGNAL } from '../thresholds.js';

// Drift is a slow change of phase or gain that a beam's gates share: from the oscillator, a swaying mast, or the
// air's refractivity, whose effect grows with range. White phase noise is shared too, but it is the floor, and stays.

export interface Drift extends DriftSeries {
  /** False if the gates may all be seeing one echo, so that the radar cannot be blamed. */
  isRadars: boolean;
  isRemovable: boolean;
  /** By bin, the periodogram that it gives a steady echo of unit power: as it is, and at worst after removal. */
  before: Float64Array;
  after: Float64Array;
  /** Likewise, the error with which the shared phase is known. Absent if none is certain. */
  phaseError?: Float64Array;
}

/** Fills `sums` with the sums of runs of pulses, and returns it. */
function summedDown(iq: Float32Array, sums: Float64Array): Float64Array {
  const factor = iq.length / sums.length;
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

export interface QuickLook {
  /** Whether the references may share more than white noise. */
  isSuspect: boolean;
  phaseSharing: PhaseSharing;
}

/** A quick look for anything shared. `floorShare` bounds the shared white power, as a share of an echo's. */
export function lookForSharing({ gates, series }: References, floorShare: number): QuickLook {
  const points = series[0].length / 2;
  const summed = Math.min(points, SIGNAL.screenPoints);
  const factor = points / summed;
  const sums = new Float64Array(2 * summed);
  const spectra: ChangeSpectra[] = [];
  for (const iq of series) spectra.push(changeSpectra(summedDown(iq, sums), true));
  const split = splitOf(gates);
  const [gain, phase] = CHANNELS.map((channel) =>
    sharedInBands(spectra, channel, screenBands(summed), split),
  );
  const shared = phase.map((band, i) => band.shared - gain[i].shared);
  const chance = phase.map((band, i) => (band.chanceLevel ** 2 + gain[i].chanceLevel ** 2) / 2);
  return {
    isSuspect: [gain, phase].some((bands) => surprise(bands, floorShare / factor) > SIGNAL.suspectSurprise),
    phaseSharing: { points, factor, shared, chance, floorShare },
  };
}

/** Takes what is certainly shared out of each series, times its loading, and adds it to `totals`. False if nothing is. */
function takeOut(
  series: readonly Float32Array[],
  sharings: readonly Sharing[],
  loadings: readonly number[],
  totals: Record<Channel, Float64Array>,
): boolean {
  const certain = sharings.filter(({ isCertain }) => isCertain);
  if (!certain.length) return false;
  const spectra = series.map((iq) => changeSpectra(iq, false));
  const parts: Partial<Record<Channel, Float64Array>> = {};
  for (const sharing of certain)
    addScaled(totals[sharing.channel], (parts[sharing.channel] = sharedSeries(spectra, sharing)));
  const { gain, phase = new Float64Array(totals.phase.length) } = parts;
  const factorsAt = memo((loading: number) => undoing(phase, loading, gain));
  series.forEach((iq, i) => multiply(iq, factorsAt(loadings[i])));
  return true;
}

/** Measures the drift, if the references certainly share one. `leftOut` marks the bins of spurs. */
export function findDrift({ gates, series: originals }: References, leftOut?: Uint8Array): Drift | undefined {
  const points = originals[0].length / 2;
  const [bands, split, middleGate] = [halfOctaves(points, leftOut), splitOf(gates), mean(gates)];
  let sharings = sharingOf(originals, bands, split);
  if (!sharings.some(({ isCertain }) => isCertain)) return undefined;
  // One echo in several gates shares its amplitude as much as its phase.
  const [gainPower, phasePower] = sharings.map((sharing) => mean(slowPartOf(sharing)));
  const areApart = gates[gates.length - 1] - gates[0] >= SIGNAL.apartGates;
  const isRadars = areApart || phasePower > SIGNAL.driftPhaseOverGain * gainPower;
  const isRemovable = isRadars && gates.length >= SIGNAL.leastGatesToRemove;
  const [before, after] = [0, 1].map(() => new Float64Array(points / 2));
  for (const sharing of sharings) if (sharing.isCertain) addScaled(before, slowPartOf(sharing));

  // A large drift is measured only roughly at first, so each part is taken out of copies and measured again.
  const series = originals.map((iq) => iq.slice());
  const [gain, phase, phasePerGate] = [0, 1, 2].map(() => new Float64Array(points));
  const [alike, byRange] = [gates.map(() => 1), gates.map((gate) => gate - middleGate)];
  for (let round = 0; isRemovable && areApart && round < SIGNAL.driftRounds; round++) {
    const growing = sharingByRange(series, gates, bands);
    if (!takeOut(series, [growing], byRange, { gain, phase: phasePerGate })) break;
    if (!round) addScaled(after, remainderOf(growing), mean(byRange.map((gap) => gap * gap)));
  }
  if (phasePerGate.some(Boolean)) sharings = sharingOf(series, bands, split);
  for (const sharing of sharings) if (sharing.isCertain) addScaled(after, remainderOf(sharing));
  const phaseSharing = sharings.find(({ channel, isCertain }) => channel === 'phase' && isCertain);
  const phaseError = phaseSharing && errorOf(phaseSharing);
  for (
    let round = 1;
    takeOut(series, sharings, alike, { gain, phase }) && isRemovable && round < SIGNAL.driftRounds;
    round++
  )
    sharings = sharingOf(series, bands, split);
  return { gain, phase, phasePerGate, middleGate, isRadars, isRemovable, before, after, phaseError };
}
