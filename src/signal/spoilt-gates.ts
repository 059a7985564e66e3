import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';
import { folded, roughFloor, spectrumAt, type BandedSpectrum } from '../spectrum/bands.js';
import { echoGates, type BeamSpectra, type GateFault } from '../spectrum/beam.js';
import { isWhite } from '../spectrum/sample-statistics.js';

import type { SegmentCheck } from './check-segment.js';
import { SIGNAL } from './thresholds.js';

// Which gates the faults spoil. For spurs, that shows only in the beam's finished spectra.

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
    for (; bands < count && folded(spectrum, bands) > SIGNAL.clutterOverFloor * floor; bands++)
      lost += 1 - weights[bands] / widths[bands];
    return isSparse || lost > SIGNAL.spurLossOfClutter * bands ? [gate] : [];
  });
}

/** Gives some gates a fault, unless they have one. Returns how many had none. */
export function leaveOut({ faults }: BeamSpectra, gates: Iterable<number>, fault: GateFault): number {
  const before = faults.size;
  for (const gate of gates) if (!faults.has(gate)) faults.set(gate, fault);
  return faults.size - before;
}

/** Marks the gates that the faults, other than drift, spoil. With repairs off, those that a repair would have saved stay in. */
export function markFaults(beam: BeamSpectra, checks: readonly SegmentCheck[]): void {
  const { leftOut } = beam.spectra.bands;
  for (const { faults } of checks) for (const [gate, fault] of faults) leaveOut(beam, [gate], fault);
  if (leftOut && checks.some(({ tones }) => tones.length)) restoreEmptyGates(beam);
  if (leftOut) leaveOut(beam, spoiltBySpurs(beam), 'spurs');
}
