import { addScaled } from '../arrays.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';
import { folded, roughFloor, spectrumAt, type BandedSpectrum } from '../spectrum/bands.js';
import { echoGates, type BeamSpectra, type GateFault } from '../spectrum/beam.js';
import { isWhite } from '../spectrum/sample-statistics.js';

import { median } from '../statistics/descriptive.js';
import type { SegmentCheck } from './check-segment.js';
import { SIGNAL } from './thresholds.js';

// Which gates the faults spoil. For spurs and drift, that shows only in the beam's finished spectra.

function echoes(beam: BeamSpectra): [number, BandedSpectrum][] {
  return echoGates(beam).map((gate) => [gate, spectrumAt(beam.spectra, beam.echo[gate])]);
}

/** A tone in the receiver makes empty gates look like echoes. This judges them again without its bins. */
function restoreEmptyGates(beam: BeamSpectra): void {
  const { points, count, widths, centres } = beam.spectra.bands;
  for (const [gate, { values, zeroBin }] of echoes(beam)) {
    const central = zeroBin + beam.spectra.sideBins[beam.echo[gate]];
    let [sum, lagI, lagQ] = [central, central, 0];
    for (let band = 0; band < count; band++) {
      const [above, below] = [widths[band] * values[band], widths[band] * values[count + band]];
      const angle = (2 * Math.PI * centres[band]) / points;
      sum += above + below;
      lagI += (above + below) * Math.cos(angle);
      lagQ += (above - below) * Math.sin(angle);
    }
    const [power, steady] = [sum / points, (HANN_NOISE_BANDWIDTH_BINS * zeroBin) / points];
    // The window leaves about half as many independent values.
    if (!isWhite(power, steady, Math.hypot(lagI, lagQ) / points, points / 2)) continue;
    beam.white[gate] = 1;
    beam.power[gate] = power;
    beam.echo[gate] = -1;
    beam.singleBins?.delete(gate);
  }
}

/** The gates that have lost too much of their spectra to spurs. */
function spoiltBySpurs(beam: BeamSpectra): number[] {
  const { count, widths, weights, points } = beam.spectra.bands;
  const isSparse = weights.reduce((x, y) => x + y) < (1 - SIGNAL.spurLossOfAll) * (points / 2);
  return echoes(beam).flatMap(([gate, spectrum]) => {
    const floor = roughFloor(spectrum);
    let [bands, lost] = [0, 0];
    for (
      ;
      bands < count && (bands < SIGNAL.leastClutterBands || folded(spectrum, bands) > 2 * floor);
      bands++
    )
      lost += 1 - weights[bands] / widths[bands];
    return isSparse || lost > SIGNAL.spurLossOfClutter * bands ? [gate] : [];
  });
}

/**
 * The share of a gate's periodogram that is drift, in each group of bands outwards from zero. `drift` is the
 * periodogram that it gives an echo of unit power.
 */
function driftShares(beam: BeamSpectra, gate: number, drift: Float64Array): number[] {
  const spectrum = spectrumAt(beam.spectra, beam.echo[gate]);
  const { count, edges, widths } = spectrum.bands;
  const shares: number[] = [];
  for (let first = 0; first < count; first += SIGNAL.driftGroupBands) {
    const end = Math.min(first + SIGNAL.driftGroupBands, count);
    let [own, shared] = [0, 0];
    for (let band = first; band < end; band++) own += widths[band] * folded(spectrum, band);
    for (let bin = edges[first]; bin < edges[end]; bin++) shared += drift[bin];
    shares.push((shared * beam.power[gate]) / own);
  }
  return shares;
}

/** The mean over a dwell's segments of the drift that remains in them, as the periodogram of a unit echo. */
function remainingDrift(checks: readonly SegmentCheck[], points: number, repair: boolean): Float64Array {
  const sum = new Float64Array(points / 2);
  for (const { drift } of checks) {
    const own = repair && drift?.isRemovable ? drift.after : drift?.before;
    if (own) addScaled(sum, own, 1 / checks.length);
  }
  return sum;
}

/** Leaves out the gates that a drift dominates: at any velocity, or with repairs off only beside the DC line. */
function markDrift(
  beam: BeamSpectra,
  references: readonly number[],
  drift: Float64Array,
  repair: boolean,
): void {
  const shares = new Map(echoes(beam).map(([gate]) => [gate, driftShares(beam, gate, drift)]));
  const dominated = [...shares.keys()].filter((gate) =>
    shares.get(gate)?.some((share, group) => (repair || !group) && share > SIGNAL.dominantDriftShare),
  );
  // If it dominates most of the strongest gates, those that escape do so by their high floors, and would mislead.
  const isGeneral = references.filter((gate) => dominated.includes(gate)).length > references.length / 2;
  leaveOut(beam, isGeneral ? shares.keys() : dominated, 'phase_drift');
  // Most of the AC power lies in the first group of bands.
  beam.sharedFraction = Math.min(1, median(references.flatMap((gate) => shares.get(gate)?.[0] ?? []))) || 0;
}

/** Gives some gates a fault, unless they have one. Returns how many had none. */
export function leaveOut({ faults }: BeamSpectra, gates: Iterable<number>, fault: GateFault): number {
  const before = faults.size;
  for (const gate of gates) if (!faults.has(gate)) faults.set(gate, fault);
  return faults.size - before;
}

/** Marks the gates that the faults spoil. With repairs off, those that a repair would have saved stay in. */
export function markFaults(beam: BeamSpectra, checks: readonly SegmentCheck[], repair: boolean): void {
  const { points, leftOut } = beam.spectra.bands;
  for (const { faults } of checks) for (const [gate, fault] of faults) leaveOut(beam, [gate], fault);
  if (leftOut && checks.some(({ tones }) => tones.length)) restoreEmptyGates(beam);
  if (leftOut) leaveOut(beam, spoiltBySpurs(beam), 'spurs');
  const drifting = checks.find(({ drift }) => drift);
  // With repairs off, the drift may have been measured in periodograms of another length.
  if (drifting?.drift?.before.length === points / 2)
    markDrift(beam, drifting.references, remainingDrift(checks, points, repair), repair);
}
