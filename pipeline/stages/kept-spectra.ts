import { fromDb } from '../../src/decibels.js';
import { gridAt, rowsWith, type Column, type GateTable } from '../../src/gates/table.js';
import type { Status } from '../../src/gates/status.js';
import { sameGrid } from '../../src/model/dc.js';
import { folded, type BandedSpectrum } from '../../src/spectrum/bands.js';
import { median } from '../../src/statistics/descriptive.js';

// The few spectra that are kept with a recording's fits, so that the report needs no I/Q.

export interface Example {
  row: number;
  /** The whole periodogram, in transform order. */
  power: Float64Array;
  averages: number;
}

/** Folded, banded spectra over their own AC peaks, all on one velocity grid. */
export interface SampledSpectra {
  points: number;
  nyquistMps: number;
  averages: number;
  rows: number[];
  /** [row][band]. */
  values: Float32Array;
}

const SPECTRA_PER_STATUS = 200;
const REJECTED: readonly Status[] = ['contaminated', 'dc_only', 'unresolved', 'not_converged', 'weak'];

export function evenSample<T>(items: readonly T[], most: number): T[] {
  const n = Math.min(most, items.length);
  return Array.from({ length: n }, (_, i) => items[Math.floor((i * items.length) / n)]);
}

function middleOf(column: Column, rows: readonly number[]): number {
  const values = new Float64Array(rows.length);
  let found = 0;
  for (let i = 0; i < rows.length; i++)
    if (Number.isFinite(column[rows[i]])) values[found++] = column[rows[i]];
  return median(values.subarray(0, found));
}

/** Of the rows in the last dwell that has any, the one nearest the middle of all in b and c, or failing a fit in power. */
function typicalRow(table: GateTable, rows: number[]): number {
  const [b, c, powerDb] = [table.b, table.c, table.powerDb].map((column) => middleOf(column, rows));
  const distance = (row: number): number =>
    Number.isNaN(table.b[row])
      ? 10 + Math.abs(table.powerDb[row] - powerDb)
      : Math.abs(table.b[row] / b - 1) / 0.15 + Math.abs(table.c[row] - c) / 2;
  const lastDwell = table.dwell[rows[rows.length - 1]];
  const last = rows.slice(rows.findLastIndex((row) => table.dwell[row] !== lastDwell) + 1);
  return last.reduce((best, row) => (distance(row) < distance(best) ? row : best));
}

/** A typical usable gate, and one each of the commonest kinds of rejected gate. */
export function exampleRows(table: GateTable): number[] {
  const [usable, limited] = [rowsWith(table, 'ok'), rowsWith(table, 'noise_limited')];
  // Noise-limited gates may yet stand in for usable ones, and then only the strongest do.
  const strongest = limited
    .sort((x, y) => table.c[y] - table.c[x])
    .slice(0, 15)
    .sort((x, y) => x - y);
  const rejected = REJECTED.map((status) => rowsWith(table, status)).sort((x, y) => y.length - x.length);
  const groups = [
    usable.length ? usable : strongest,
    rejected[0],
    rejected[1].length ? rejected[1] : usable.length ? strongest : [],
  ];
  return groups.filter((rows) => rows.length).map((rows) => typicalRow(table, rows));
}

function foldInto(
  values: Float32Array,
  at: number,
  spectrum: BandedSpectrum,
  noise: number,
  peak: number,
): void {
  for (let band = 0; band < spectrum.bands.count; band++)
    values[at + band] = (folded(spectrum, band) - noise) / peak;
}

export function sampleSpectra(
  table: GateTable,
  spectrumAt: (row: number) => BandedSpectrum | undefined,
): SampledSpectra | undefined {
  const candidates = (['ok', 'noise_limited'] as const).flatMap((status) =>
    evenSample(rowsWith(table, status), SPECTRA_PER_STATUS),
  );
  const first = candidates.length ? spectrumAt(candidates[0]) : undefined;
  if (!first) return undefined;
  const { bands, averages } = first;
  const grid = gridAt(table, candidates[0]);
  const rows = candidates.filter((row) => sameGrid(gridAt(table, row), grid));
  const values = new Float32Array(rows.length * bands.count);
  rows.forEach((row, i) => {
    const spectrum = spectrumAt(row) ?? first;
    const peak = fromDb(table.peakDb[row]);
    // The model's floor leaves out the receiver's noise, so the spectrum must too.
    const noise = fromDb(table.floorDb[row]) - peak * fromDb(-table.c[row]);
    foldInto(values, i * bands.count, spectrum, noise, peak);
  });
  return { ...grid, averages, rows, values };
}
