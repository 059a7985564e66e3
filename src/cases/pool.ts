import { bisectLeft } from 'd3-array';
import { fromDb } from '../decibels.js';
import type { FoldedSpectrum } from '../fitting/folded.js';
import { evenSample } from '../statistics/even-sample.js';
import { keptSpectrum, type KeptSpectra } from '../gates/kept-spectra.js';
import type { RecordingGates } from '../gates/recording-gates.js';
import { joinTables, rowsBecause, rowsWith, takeRows, type GateTable } from '../gates/table.js';

/** The spectrum of one of a case's gates. */
export interface SampledGate {
  row: number;
  spectrum: FoldedSpectrum;
  /** The periodogram level that the spectrum's powers are relative to. */
  unit: number;
}

/** With what the sums over its whole spectrum need. */
export interface PooledGate extends SampledGate {
  /** The sum of bins −1 and 1, on the scale of the spectrum. */
  sideBins: number;
  /** Its dwell's skirt of phase noise, which is a part of the spectrum's background. */
  skirt?: Float64Array;
}

/**
 * The gates that the case's rules need, from all its recordings (see `pooledRows`), and the spectra of a sample of the
 * usable ones.
 */
export interface CaseGates {
  table: GateTable;
  sample: PooledGate[];
}

/** Enough to find a misfit of a tenth of a dB. */
const SAMPLE_SIZE = 400;

function pooledRows(table: GateTable): number[] {
  const rows = [
    ...rowsWith(table, 'ok', 'unresolved', 'not_converged', 'contaminated'),
    ...rowsBecause(table, 'low_peak'),
  ];
  return rows.sort((x, y) => x - y);
}

/** The kept spectra whose gates are in the table, each as its dwell and its place there. */
function listOf(spectra: readonly KeptSpectra[]): { dwell: KeptSpectra; i: number }[] {
  const list = [];
  for (const dwell of spectra)
    for (let i = 0; i < dwell.rows.length; i++) if (dwell.rows[i] >= 0) list.push({ dwell, i });
  return list;
}

/** Gathers one case's gates, a recording at a time. */
export class GatePool {
  private readonly tables: GateTable[] = [];
  private readonly starts = [0];
  private readonly sample: PooledGate[] = [];
  private joined?: GateTable;

  constructor(private readonly recordings: number) {}

  /** `spectra` name their gates by the rows of `table`. */
  add({ table, spectra }: Pick<RecordingGates, 'table' | 'spectra'>): void {
    const rows = pooledRows(table);
    const start = this.starts[this.starts.length - 1];
    this.tables.push(takeRows(table, rows));
    this.starts.push(start + rows.length);

    for (const { dwell, i } of evenSample(listOf(spectra), Math.ceil(SAMPLE_SIZE / this.recordings)))
      this.sample.push({
        row: start + bisectLeft(rows, dwell.rows[i]),
        spectrum: keptSpectrum(dwell, i),
        unit: fromDb(dwell.unitsDb[i]),
        sideBins: dwell.sideBins[i],
        skirt: dwell.skirt,
      });
  }

  /** Call it once all are added. */
  get gates(): CaseGates {
    return { table: (this.joined ??= joinTables(this.tables.splice(0))), sample: this.sample };
  }
}
