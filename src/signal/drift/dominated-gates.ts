import { addScaled } from '../../arrays.js';
import { folded, roughFloor, spectrumAt } from '../../spectrum/bands.js';
import { echoGates, type BeamSpectra } from '../../spectrum/beam.js';
import { median } from '../../statistics/descriptive.js';
import { SIGNAL } from '../thresholds.js';
import type { Drift } from './find-drift.js';

// Which gates a drift spoils shows only in the beam's finished spectra.

/** The drift that is still in a dwell's spectra. */
export interface RemainingDrift {
  /** By bin, the periodogram that it gives an echo of unit power. */
  power: Float64Array;
  references: readonly number[];
  /** Set if it is of phase alone and none was removed, so that a fitted skirt describes it. */
  isSkirt: boolean;
}

/** The mean over a dwell's segments. */
export function remainingDrift(
  checks: readonly { drift?: Drift; references: readonly number[] }[],
  points: number,
  repair: boolean,
): RemainingDrift | undefined {
  const drifting = checks.find(({ drift }) => drift);
  // With repairs off, the drift may have been measured in periodograms of another length.
  if (drifting?.drift?.before.length !== points / 2) return undefined;
  const drifts = checks.flatMap(({ drift }) => drift ?? []);
  const power = new Float64Array(points / 2);
  for (const { isRemovable, before, after } of drifts)
    addScaled(power, repair && isRemovable ? after : before, 1 / checks.length);
  const isSkirt = drifts.every(({ isRemovable, gain }) => !isRemovable && !gain.some(Boolean));
  return { power, references: drifting.references, isSkirt };
}

/**
 * The share of a gate's periodogram that is drift, in each group of bands outwards from zero. It is 0 where the drift
 * is under `leastOverFloor` times the gate's floor.
 */
function driftShares(beam: BeamSpectra, gate: number, drift: Float64Array, leastOverFloor: number): number[] {
  const spectrum = spectrumAt(beam.spectra, beam.echo[gate]);
  const { count, edges, widths } = spectrum.bands;
  const least = leastOverFloor * roughFloor(spectrum);
  const shares: number[] = [];
  for (let first = 0; first < count; first += SIGNAL.driftGroupBands) {
    const end = Math.min(first + SIGNAL.driftGroupBands, count);
    let [own, shared] = [0, 0];
    for (let band = first; band < end; band++) own += widths[band] * folded(spectrum, band);
    for (let bin = edges[first]; bin < edges[end]; bin++) shared += drift[bin] * beam.power[gate];
    shares.push(shared < least * (edges[end] - edges[first]) ? 0 : shared / own);
  }
  return shares;
}

/**
 * The gates that a drift dominates: at any velocity, or with repairs off only beside the DC line. One that `isFitted`
 * as a skirt may dominate near the floor. `sharedFraction` is its share of the references' AC power.
 */
export function dominatedGates(
  beam: BeamSpectra,
  { power, references }: Omit<RemainingDrift, 'isSkirt'>,
  { repair, isFitted }: { repair: boolean; isFitted: boolean },
): { gates: number[]; sharedFraction: number } {
  const echoes = echoGates(beam);
  const leastOverFloor = isFitted ? SIGNAL.skirtOverFloor : 0;
  const shares = new Map(echoes.map((gate) => [gate, driftShares(beam, gate, power, leastOverFloor)]));
  const dominated = echoes.filter((gate) =>
    shares.get(gate)?.some((share, group) => (repair || !group) && share > SIGNAL.dominantDriftShare),
  );
  // If it dominates most of the strongest gates, those that escape do so by their high floors, and would mislead.
  const isGeneral = references.filter((gate) => dominated.includes(gate)).length > references.length / 2;
  // Most of the AC power lies in the first group of bands.
  const fraction = median(references.flatMap((gate) => shares.get(gate)?.[0] ?? []));
  return { gates: isGeneral ? echoes : dominated, sharedFraction: Math.min(1, fraction) || 0 };
}
