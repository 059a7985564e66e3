import type { RecordBatch } from 'apache-arrow';
import type { Analysis } from '../stages/judge.js';
import { findingOf } from '../stages/report/prose/finding.js';
import { warningLines } from '../stages/report/prose/warnings.js';
import { caseRows } from '../stages/report/tables/case-csv.js';
import { constantRows } from '../stages/report/tables/constants-csv.js';
import { constantsContent } from '../stages/report/tables/constants-json.js';
import { filterRows } from '../stages/report/tables/filters-csv.js';
import type { Results } from '../stages/results.js';
import type { Findings, GateColumns, Row } from './types.js';

// A run's results as the library gives them: the rows and columns of its tables.

function withEmptyCells<T extends Row>(rows: readonly Row[]): T[] {
  return rows.map(
    (row) =>
      Object.fromEntries(
        Object.entries(row).map(([name, cell]) => [name, Number.isNaN(cell) ? undefined : cell]),
      ) as T,
  );
}

export function findingsOf(results: Results, analysis: Analysis): Findings {
  const { single, simulated } = results;
  return {
    finding: findingOf(analysis, single).headline,
    outcome: analysis.sizes.outcome,
    warnings: warningLines(results, analysis),
    simulated,
    cases: withEmptyCells(caseRows(analysis.cases)),
    filters: withEmptyCells(filterRows(analysis.cases)),
    // Through JSON, so that it is just what constants.json holds.
    constants: single
      ? undefined
      : (JSON.parse(JSON.stringify(constantsContent(results, analysis))) as Findings['constants']),
    constantRows: withEmptyCells(constantRows(analysis.comparisons, simulated)),
  };
}

/** `batches` are parts of gates.arrow, and there is at least one. */
export function gateColumns(batches: readonly RecordBatch[]): GateColumns {
  const rows = batches.reduce((sum, batch) => sum + batch.numRows, 0);
  const columns = batches[0].schema.fields.map(({ name, type }) => {
    const isText = String(type) === 'Utf8';
    const column = isText ? new Array<string>(rows) : new Float64Array(rows);
    let row = 0;
    for (const batch of batches)
      for (const cell of batch.getChild(name) ?? [])
        column[row++] = isText ? String(cell ?? '') : Number(cell ?? NaN);
    return [name, column];
  });
  return Object.fromEntries(columns) as GateColumns;
}
