import { fromDb } from '../decibels.js';
import type { FoldedSpectrum } from '../fitting/folded.js';
import { evenSample } from './even-sample.js';
import type { RecordingGates } from './recording-gates.js';
import { joinTables, rowsWith, takeRows, type GateTable } from './table.js';

/** The spectrum of one of a case's gates. */
export interface SampledGate {
  row: number;
  spectrum: FoldedSpectrum;
  /** The periodogram level that the spectrum's powers are relative to. */
  unit: number;
}

/**
 * The gates that the case's rules need, from all its recordings (see `pooledRows`), and the spectra of a sample of the
 * usable ones.
 */
export interface CaseGates {
  table: GateTable;
  sample: SampledGate[];
}

/** Enough to find a misfit of a tenth of a dB. */
const SAMPLE_SIZE = 400;

function pooledRows(table: GateTable): number[] {
  return rowsWith(table, 'ok', 'unresolved', 'not_converged', 'contaminated');
}

/** Gathers one case's gates, a recording at a time. */
export class GatePool {
  private readonly tables: GateTable[] = [];
  private readonly starts = [0];
  private readonly sample: SampledGate[] = [];
  private joined?: GateTable;

  constructor(private readonly recordings: number) {}

  /** `spectra` name their gates by the rows of `table`. */
  add({ table, spectra }: Pick<RecordingGates, 'table' | 'spectra'>): void {
    const rows = pooledRows(table);
    const start = this.starts[this.starts.length - 1];
    const places = new Int32Array(table.status.length);
    rows.forEach((row, i) => (places[row] = start + i));
    this.tables.push(takeRows(table, rows));
    this.starts.push(start + rows.length);

    const kept = spectra.flatMap((dwell) => Array.from(dwell.rows, (row, i) => ({ dwell, row, i })));
    const own = kept.filter(({ row }) => row >= 0);
    for (const { dwell, row, i } of evenSample(own, Math.ceil(SAMPLE_SIZE / this.recordings))) {
      const { bands, averages, binMps, powers, unitsDb } = dwell;
      const power = new Array<number>(bands.count);
      for (let band = 0; band < bands.count; band++) power[band] = powers[i * bands.count + band];
      this.sample.push({
        row: places[row],
        spectrum: { bands, averages, binMps, power },
        unit: fromDb(unitsDb[i]),
      });
    }
  }

  /** Call it once all are added. */
  get gates(): CaseGates {
    return { table: (this.joined ??= joinTables(this.tables.splice(0))), sample: this.sample };
  }

  /** Copies the statuses, as the case's rules left them, back to the table that was added `index`th. */
  settle(table: GateTable, index: number): void {
    const { status, reason } = this.gates.table;
    pooledRows(table).forEach((row, i) => {
      table.status[row] = status[this.starts[index] + i];
      table.reason[row] = reason[this.starts[index] + i];
    });
  }
}
