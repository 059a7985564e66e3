import { fittedCurves } from '../../../src/figures/relation.js';
import type { Analysis } from '../regress.js';
import type { Results } from '../results.js';
import { casesCsv, shapesCsv, spectraCsv } from './tables/case-csv.js';
import { constantTable } from './tables/constant-table.js';
import { constantsCsv, curvesCsv } from './tables/constants-csv.js';
import { constantsJson } from './tables/constants-json.js';
import { reportFigures } from './figures.js';
import { reportHtml } from './html/page.js';
import { latexTable } from './tables/latex.js';

/** Where the files go. */
interface Outputs {
  write(name: string, content: string): void;
}

/** Stage 6: every file that follows from the cases' results alone. */
export function writeReport(outputs: Outputs, results: Results, analysis: Analysis | undefined): void {
  const { simulated, cases } = results;
  const curves = fittedCurves(analysis?.regressions ?? []);
  outputs.write('cases.csv', casesCsv(cases));
  outputs.write('spectra.csv', spectraCsv(cases));
  outputs.write('shapes.csv', shapesCsv(cases));
  if (analysis) {
    const { comparisons } = analysis;
    outputs.write('constants.csv', constantsCsv(comparisons, simulated));
    outputs.write('constants.json', constantsJson(results, analysis));
    outputs.write('constants.tex', latexTable(constantTable(comparisons, 'Published'), simulated));
    outputs.write('curves.csv', curvesCsv(curves, comparisons, simulated));
  }
  const pictures = reportFigures(results, analysis, curves);
  const { main, shapes, winds, byCase } = pictures;
  for (const { file, svg } of [main, shapes, winds, ...byCase].flat()) outputs.write(file, svg);
  outputs.write('report.html', reportHtml(results, analysis, pictures));
}
