import { join } from 'node:path';
import { CASE_PARAMETERS } from '../../src/gates/case-median.js';
import type { Comparison } from '../../src/statistics/comparison.js';
import type { Finding } from '../stages/report/finding.js';
import { short } from '../../src/text.js';
import type { Analysis } from '../stages/regress.js';
import type { Results } from '../stages/results.js';
import { columns, say, warn } from './terminal.js';
import { constantTable, intervalText } from '../stages/report/constant-table.js';
import { findingOf, notesOf, SIMULATED_NOTICE, warningsOf } from '../stages/report/prose.js';
import { parameterName, QUANTITIES } from '../stages/report/quantities.js';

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

export function printSummary(folder: string, results: Results, analysis: Analysis | undefined): void {
  for (const note of notesOf(results)) warn('note', note);
  printWarnings(results);
  const { median } = results.cases[0];
  if (analysis) {
    printComparison(analysis.comparisons, 'Published');
  } else if (median) {
    const rows = CASE_PARAMETERS.map((key) => {
      const name = parameterName(key);
      return [name, short(median.values[key]), intervalText(median.intervals?.[key]), QUANTITIES[name].unit];
    });
    say(`\n${columns([['Parameter', 'Value', '95% interval', 'Unit'], ...rows])}`);
  }
  printFinding(findingOf(results, analysis), results.simulated);
  say(`\nResults are in ${folder}. Open ${join(folder, 'report.html')}`);
}
