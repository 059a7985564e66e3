import { fromDb } from '../decibels.js';
import { folded, roughFloor, spectrumAt, type BandedSpectrum, type SpectrumSet } from './bands.js';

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
    if (bands.widths[band] >= 8 && (ratio > 10 || ratio < 0.1)) return { look: 'other_echo', height };
  }
  if (height > fromDb(33)) return { look: 'clutter', height };
  return { look: height < fromDb(15) && zeroBin > fromDb(40) * floor ? 'steady' : 'faint', height };
}

/**
 * One gate that looks like usable clutter, and some that do not. Successive `turn`s give different kinds, `kinds` of
 * them at a time. `gates[i]` has the ith of the spectra.
 */
export function exampleGates(
  gates: Int32Array,
  spectra: SpectrumSet,
  turn: number,
  kinds: number,
  hasEcho: (gate: number) => boolean,
): number[] {
  const places = [...gates.keys()].filter((place) => hasEcho(gates[place]));
  // A sample is enough, and the cost stays the same for any number of gates.
  const step = Math.ceil(places.length / 48);
  const sampled = places
    .filter((_, i) => i % step === 0)
    .map((place) => ({ gate: gates[place], ...lookOf(spectrumAt(spectra, place)) }));
  const [clutter, ...others] = LOOKS.map((look) => {
    const alike = sampled.filter((each) => each.look === look).sort((x, y) => x.height - y.height);
    return alike.length ? [alike[Math.floor(alike.length * (look === 'clutter' ? 0.7 : 0.5))].gate] : [];
  });
  const rejected = others.flat();
  const wanted = Math.min(kinds, rejected.length);
  return [...clutter, ...Array.from({ length: wanted }, (_, i) => rejected[(turn + i) % rejected.length])];
}
