import { fromDb } from '../decibels.js';
import { folded, roughFloor, spectrumAt, type BandedSpectrum } from './bands.js';
import { echoGates, type BeamSpectra } from './beam.js';
import { SPECTRUM } from './thresholds.js';

// The gates are not yet fitted when their samples are at hand, so the report's examples are chosen by their looks.

const LOOKS = ['clutter', 'other_echo', 'faint', 'steady'] as const;
type Look = (typeof LOOKS)[number];

/**
 * What kind of gate a spectrum seems to be before any fit, and the height of its bins beside the DC line over its
 * floor.
 */
function lookOf(spectrum: BandedSpectrum): { look: Look; height: number } {
  const { values, bands, zeroBin } = spectrum;
  const floor = roughFloor(spectrum);
  const height = (folded(spectrum, 0) + folded(spectrum, 1) + folded(spectrum, 2)) / (3 * floor);
  for (let band = 0; band < bands.count; band++) {
    const ratio = values[band] / values[bands.count + band];
    if (
      bands.widths[band] >= SPECTRUM.exampleBandBins &&
      Math.max(ratio, 1 / ratio) > SPECTRUM.exampleLopsided
    )
      return { look: 'other_echo', height };
  }
  if (height > fromDb(SPECTRUM.exampleClutterDb)) return { look: 'clutter', height };
  return {
    look:
      height < fromDb(SPECTRUM.exampleSteadyAcDb) && zeroBin > fromDb(SPECTRUM.exampleSteadyDcDb) * floor
        ? 'steady'
        : 'faint',
    height,
  };
}

function byHeight(x: { height: number }, y: { height: number }): number {
  return x.height - y.height;
}

type Echoes = Pick<BeamSpectra, 'echo' | 'spectra'>;

/** For each of the looks, a gate that is typical of it, or none. */
function typicalGates(beam: Echoes): number[][] {
  const echoes = echoGates(beam);
  const sampled: { gate: number; look: Look; height: number }[] = [];
  for (let i = 0; i < echoes.length; i += Math.ceil(echoes.length / SPECTRUM.exampleGates)) {
    const { look, height } = lookOf(spectrumAt(beam.spectra, beam.echo[echoes[i]]));
    sampled.push({ gate: echoes[i], look, height });
  }
  sampled.sort(byHeight);
  return LOOKS.map((look) => {
    const alike = sampled.filter((each) => each.look === look);
    return alike.length ? [alike[Math.floor(alike.length * (look === 'clutter' ? 0.7 : 0.5))].gate] : [];
  });
}

/**
 * One gate that looks like usable clutter, and some that do not. Successive `turn`s give different kinds, `kinds` of
 * them at a time.
 */
export function exampleGates(beam: Echoes, turn: number, kinds: number): number[] {
  const [clutter, ...others] = typicalGates(beam);
  const rejected = others.flat();
  const wanted = Math.min(kinds, rejected.length);
  return [...clutter, ...Array.from({ length: wanted }, (_, i) => rejected[(turn + i) % rejected.length])];
}
