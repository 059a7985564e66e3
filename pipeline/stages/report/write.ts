import { basename } from 'node:path';
import { fittedCurve } from '../../../src/figures/relation.js';
import type { Analysis } from '../regress.js';
import { versioned } from '../../version.js';
import type { Results } from '../results.js';
import { constantTable } from './constant-table.js';
import { casesCsv, constantsCsv, curvesCsv } from './csv.js';
import { campaignFigures, caseFigures } from './figures.js';
import { reportHtml } from './html.js';
import { latexTable } from './latex.js';

/** Where the files go. */
interface Outputs {
  write(name: string, content: string): void;
}

/** Stage 6: every file that follows from the cases' results alone. */
export function writeReport(outputs: Outputs, results: Results, analysis: Analysis | undefined): void {
  const { simulated, settings } = results;
  const curves = (analysis?.regressions ?? []).map((regression) => ({
    regression,
    curve: fittedCurve(regression),
  }));
  outputs.write('cases.csv', casesCsv(results));
  if (analysis) {
    const { comparisons, constants, points } = analysis;
    const evidence = { method: settings.method, seed: settings.seed, cases: points };
    outputs.write('constants.csv', constantsCsv(comparisons, simulated));
    outputs.write(
      'constants.json',
      versioned('constants', { source: basename(results.input), simulated, ...constants, evidence }, 2),
    );
    outputs.write('constants.tex', latexTable(constantTable(comparisons, 'Published'), simulated));
    outputs.write('curves.csv', curvesCsv(curves, comparisons, simulated));
  }
  const main = campaignFigures(results, analysis, curves);
  const byCase = results.cases.map(caseFigures);
  for (const { file, svg } of [...main, ...byCase.flat()]) outputs.write(file, svg);
  outputs.write('report.html', reportHtml(results, analysis, main, byCase));
}
