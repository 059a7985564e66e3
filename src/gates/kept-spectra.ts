import { blank } from '../arrays.js';
import { toDb } from '../decibels.js';
import type { FoldedSpectrum } from '../fitting/folded.js';
import { likelihoodBands } from '../spectrum/bands.js';
import type { Gate } from './gate.js';

/** The folded spectra of one dwell's usable gates, which the case's stage compares and draws. */
export interface KeptSpectra extends Pick<FoldedSpectrum, 'bands' | 'averages' | 'binMps'> {
  /** Each gate's row in the table (−1 if it was left out of that), and the periodogram level in dB that its powers are relative to. */
  rows: Int32Array;
  unitsDb: Float32Array;
  /** The sum of bins −1 and 1, on the scale of the powers. */
  sideBins: Float32Array;
  /** [gate][band]. */
  powers: Float32Array;
  /** Likewise, if any of the gates has more than a level floor under its clutter. */
  beneath?: { backgrounds: Float32Array; weights: Float32Array };
  /** The dwell's `skirt`, if it is a part of those backgrounds. */
  skirt?: Float64Array;
}

/** `gates` are of one dwell, whose first gate has `firstRow`. */
export function keepSpectra(gates: readonly Gate[], firstRow: number): KeptSpectra {
  const [{ source, binMps }] = gates;
  const { bands, averages, sideBins } = source.beam.spectra;
  const table = (): Float32Array => new Float32Array(gates.length * bands.count);
  const kept: KeptSpectra = {
    bands,
    averages,
    binMps,
    rows: new Int32Array(gates.length),
    unitsDb: new Float32Array(gates.length),
    sideBins: new Float32Array(gates.length),
    powers: table(),
    beneath: gates.some(({ look }) => look.folded.background)
      ? { backgrounds: table(), weights: table() }
      : undefined,
    skirt: source.background.slope ? undefined : source.beam.skirt,
  };
  for (let i = 0; i < gates.length; i++) {
    const { index, look } = gates[i];
    kept.rows[i] = firstRow + index;
    kept.unitsDb[i] = toDb(look.floor);
    kept.sideBins[i] = sideBins[source.beam.echo[index]] / look.floor;
    kept.powers.set(look.folded.power, i * bands.count);
    kept.beneath?.backgrounds.set(look.folded.background ?? [], i * bands.count);
    kept.beneath?.weights.set(look.folded.bands.weights, i * bands.count);
  }
  return kept;
}

function rowOf(table: Float32Array, i: number, count: number): number[] {
  const values = blank(count);
  for (let band = 0; band < count; band++) values[band] = table[i * count + band];
  return values;
}

/** The spectrum of the ith kept gate. */
export function keptSpectrum(
  { bands, averages, binMps, powers, beneath }: KeptSpectra,
  i: number,
): FoldedSpectrum {
  const { count } = bands;
  // Each stored dwell has its own copy of the usual bands, which the fit would load afresh.
  const usual = bands.leftOut ? bands : likelihoodBands(bands.points);
  return {
    bands: beneath ? { ...usual, weights: Float64Array.from(rowOf(beneath.weights, i, count)) } : usual,
    averages,
    binMps,
    power: rowOf(powers, i, count),
    background: beneath && rowOf(beneath.backgrounds, i, count),
  };
}
