import type { GateTable } from '../gates/table.js';
import { cellTable, type CellTable } from './cell-table.js';
import { cellsOf, medianCell } from './cells.js';
import { caseFilters, type CaseFilters } from './filters.js';
import type { PooledGate } from './pool.js';
import type { CaseMeasures } from './results.js';
import type { Choice } from './rules.js';
import { worstCells, type WorstCells } from './worst-cells.js';

/** What the design of a clutter filter needs of a case. None of it rests on eq 3. */
export interface FilterDesign {
  worstCells: WorstCells;
  filters: CaseFilters;
  cell?: CellTable;
}

/** `gates` are a sample of the strongest, on one velocity grid, and `measures` the case's medians. */
export function filterDesign(
  table: GateTable,
  choice: Choice,
  gates: readonly PooledGate[],
  measures: CaseMeasures,
  pulses: number,
): FilterDesign {
  const cells = cellsOf(table, gates);
  const cell = medianCell(cells);
  return {
    worstCells: worstCells(table, choice, measures, cells, cell),
    filters: caseFilters(table, cells, cell, pulses),
    cell: cellTable(cells, cell),
  };
}
