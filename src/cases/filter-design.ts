import type { GateTable } from '../gates/table.js';
import { cellTable, type CellTable } from './cell-table.js';
import { cellsOf, medianCell } from './cells.js';
import { caseFilters, type CaseFilters } from './filters.js';
import { caseMeasures, measuredGates } from './measures.js';
import type { PooledGate } from './pool.js';
import type { CaseMeasures } from './results.js';
import type { Choice } from './rules.js';
import { worstCells, type WorstCells } from './worst-cells.js';

/** What the design of a clutter filter needs of a case. None of it rests on eq 3. */
export interface FilterDesign {
  /** The notches and the width. One that the floor hides is absent. */
  measures: CaseMeasures;
  worstCells: WorstCells;
  filters: CaseFilters;
  cell?: CellTable;
}

/** `sample` are some of the strongest gates, on one velocity grid. */
export function filterDesign(
  table: GateTable,
  choice: Choice,
  sample: readonly PooledGate[],
  pulses: number,
): FilterDesign {
  const gates = measuredGates(table, choice);
  const measures = caseMeasures(table, gates);
  const cells = cellsOf(table, sample);
  const cell = medianCell(cells);
  return {
    measures,
    worstCells: worstCells(table, gates, measures, cells, cell),
    filters: caseFilters(table, cells, cell, pulses),
    cell: cellTable(cells, cell),
  };
}
