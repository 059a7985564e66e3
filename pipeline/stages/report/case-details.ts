import { gatePicture, type GatePicture } from '../../../src/figures/gate-picture.js';
import type { Status } from '../../../src/gates/status.js';
import { recordAt, type GateTable } from '../../../src/gates/table.js';
import type { RecordingFits } from '../fit.js';
import type { CaseResult } from '../results.js';
import { MapBuilder } from './map-builder.js';

const TRACE_POINTS = 240;
const MAX_REJECTED = 3;

/** Gathers one case's map and example gates, in a space that does not grow with its recordings. */
export class CaseDetails {
  private readonly map = new MapBuilder();
  private readonly examples = new Map<Status, GatePicture>();

  /** Every recording is surveyed before any is added. */
  survey(table: GateTable): void {
    this.map.survey(table);
  }

  /** The table has its final statuses. */
  add(file: string, { table, examples, summary: { dopplerSign } }: RecordingFits): void {
    this.map.add(table);
    for (const { row, power, averages } of examples) {
      const record = recordAt(table, row);
      if (this.examples.has(record.status)) continue;
      this.examples.set(
        record.status,
        gatePicture(record, power, { file, averages, dopplerSign, tracePoints: TRACE_POINTS }),
      );
    }
  }

  finish(): Pick<CaseResult, 'map' | 'examples'> {
    const pictures = [...this.examples.values()];
    const rejected = pictures.filter((picture) => picture.status !== 'ok').slice(0, MAX_REJECTED);
    return {
      map: this.map.finish(),
      examples: [...pictures.filter((picture) => picture.status === 'ok'), ...rejected],
    };
  }
}
