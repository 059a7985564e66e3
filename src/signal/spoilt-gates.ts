import { folded, roughFloor, spectrumAt, type BandedSpectrum } from '../spectrum/bands.js';
import type { BeamSpectra } from '../spectrum/beam.js';
import { isWhite } from '../spectrum/survey.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../spectrum/window.js';
import { median } from '../statistics/descriptive.js';

// What spurs and drift do to each gate, which shows only in the beam's finished spectra.

function echoes({ echo, spectra }: BeamSpectra): [number, BandedSpectrum][] {
  return [...echo.keys()]
    .filter((gate) => echo[gate] >= 0)
    .map((gate) => [gate, spectrumAt(spectra, echo[gate])]);
}

/** A tone in the receiver makes empty gates look like echoes. This judges them again without its bins. */
export function restoreEmptyGates(beam: BeamSpectra): void {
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

/** Of the bands in which a gate's clutter stands over its floor, or of all bins. */
const MOST_LEFT_OUT = { clutter: 0.3, all: 0.5 };

/** The gates that have lost too much of their spectra to spurs. */
export function spoiltBySpurs(beam: BeamSpectra): number[] {
  const { count, widths, weights, points } = beam.spectra.bands;
  const isSparse = weights.reduce((x, y) => x + y) < (1 - MOST_LEFT_OUT.all) * (points / 2);
  return echoes(beam).flatMap(([gate, spectrum]) => {
    const floor = roughFloor(spectrum);
    let [bands, lost] = [0, 0];
    for (; bands < count && (bands < 8 || folded(spectrum, bands) > 2 * floor); bands++)
      lost += 1 - weights[bands] / widths[bands];
    return isSparse || lost > MOST_LEFT_OUT.clutter * bands ? [gate] : [];
  });
}

/** Bands are judged in groups, to steady their scatter. */
const GROUP_BANDS = 6;
const DOMINANT_SHARE = 0.4;

/**
 * The share of a gate's periodogram that is drift, in each group of bands outwards from zero. `drift` is the
 * periodogram that it gives an echo of unit power.
 */
function driftShares(beam: BeamSpectra, gate: number, drift: Float64Array): number[] {
  const spectrum = spectrumAt(beam.spectra, beam.echo[gate]);
  const { count, edges, widths } = spectrum.bands;
  const shares: number[] = [];
  for (let first = 0; first < count; first += GROUP_BANDS) {
    const end = Math.min(first + GROUP_BANDS, count);
    let [own, shared] = [0, 0];
    for (let band = first; band < end; band++) own += widths[band] * folded(spectrum, band);
    for (let bin = edges[first]; bin < edges[end]; bin++) shared += drift[bin];
    shares.push((shared * beam.power[gate]) / own);
  }
  return shares;
}

/** The gates whose spectra a drift dominates: beside the DC line, or with `anywhere` at any velocity. */
export function dominatedByDrift(beam: BeamSpectra, drift: Float64Array, anywhere: boolean): number[] {
  return echoes(beam)
    .map(([gate]) => gate)
    .filter((gate) =>
      driftShares(beam, gate, drift).some((share, group) => (anywhere || !group) && share > DOMINANT_SHARE),
    );
}

/** The typical share of the references' AC power that is common to them. Most of that power lies beside the DC line. */
export function sharedFraction(
  beam: BeamSpectra,
  references: readonly number[],
  drift: Float64Array,
): number {
  const shares = references
    .filter((gate) => beam.echo[gate] >= 0)
    .map((gate) => driftShares(beam, gate, drift)[0]);
  return Math.min(1, median(shares)) || 0;
}
