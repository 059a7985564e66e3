import { join } from 'node:path';
import type { Comparison } from '../../src/regression/comparison.js';
import type { Analysis } from '../stages/regress.js';
import { estimateRows } from '../stages/report/tables/case-tables.js';
import { constantTable } from '../stages/report/tables/constant-table.js';
import type { Finding } from '../stages/report/prose/finding.js';
import { findingOf, notesOf, SIMULATED_NOTICE, warningsOf } from '../stages/report/prose/prose.js';
import { shapeRows } from '../stages/report/html/shapes.js';
import type { CaseResult, Results } from '../stages/results.js';
import { columns, say, warn } from './terminal.js';

export function printComparison(comparisons: readonly Comparison[], referenceTitle: string): void {
  const { head, rows, footnotes } = constantTable(comparisons, referenceTitle);
  say(`\n${columns([head, ...rows])}\n\n${footnotes.join('\n')}`);
}

export function printFinding({ headline, details }: Finding, simulated: boolean): void {
  say(['', headline, ...details, ...(simulated ? [SIMULATED_NOTICE] : [])].join('\n'));
}

export function printWarnings(results: Results): void {
  for (const warning of warningsOf(results)) warn('warning', warning);
}

function printCase(only: CaseResult): void {
  for (const rows of [estimateRows(only), only.shapes ? shapeRows(only.shapes) : []])
    if (rows.length) say(`\n${columns(rows)}`);
}

export function printSummary(folder: string, results: Results, analysis: Analysis | undefined): void {
  for (const note of notesOf(results)) warn('note', note);
  printWarnings(results);
  if (analysis) printComparison(analysis.comparisons, 'Published');
  else printCase(results.cases[0]);
  printFinding(findingOf(results, analysis), results.simulated);
  say(`\nResults are in ${folder}. Open ${join(folder, 'report.html')}`);
}
