import { join } from 'node:path';
import type { Comparison } from '../../src/regression/comparison.js';
import type { Analysis } from '../stages/judge.js';
import { estimateRows } from '../stages/report/tables/case-tables.js';
import { constantTable } from '../stages/report/tables/constant-table.js';
import { predictionRows, sizeRows } from '../stages/report/tables/size-tables.js';
import { findingOf, type Finding } from '../stages/report/prose/finding.js';
import { notesOf, SIMULATED_NOTICE } from '../stages/report/prose/prose.js';
import { warningLines } from '../stages/report/prose/warnings.js';
import { shapeRows } from '../stages/report/html/shapes.js';
import type { Results } from '../stages/results.js';
import { columns, say, warn } from './terminal.js';

export function printComparison(comparisons: readonly Comparison[], referenceTitle: string): void {
  const { head, rows, footnotes } = constantTable(comparisons, referenceTitle);
  say(`\n${columns([head, ...rows])}\n\n${footnotes.join('\n')}`);
}

function printTables(...tables: string[][][]): void {
  for (const rows of tables) if (rows.length) say(`\n${columns(rows)}`);
}

export function printSizes({ sizes, predictions }: Analysis): void {
  printTables(sizeRows(sizes), predictionRows(predictions));
}

export function printFinding({ headline, details, tally }: Finding, simulated: boolean): void {
  say(['', headline, ...details, ...tally, ...(simulated ? [SIMULATED_NOTICE] : [])].join('\n'));
}

export function printWarnings(results: Results, analysis: Analysis): void {
  for (const warning of warningLines(results, analysis)) warn('warning', warning);
}

export function printSummary(folder: string, results: Results, analysis: Analysis): void {
  for (const note of notesOf(results)) warn('note', note);
  printWarnings(results, analysis);
  if (results.single) {
    const [only] = analysis.cases;
    printTables(estimateRows(only), only.shapes ? shapeRows(only.shapes) : []);
  } else {
    printComparison(analysis.comparisons, 'Published');
    printSizes(analysis);
  }
  printFinding(findingOf(analysis, results.single), results.simulated);
  say(`\nResults are in ${folder}. Open ${join(folder, 'report.html')}`);
}
