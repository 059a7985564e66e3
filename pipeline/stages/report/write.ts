import { fittedCurves } from '../../../src/figures/relation.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { versioned } from '../../version.js';
import type { Analysis } from '../judge.js';
import type { Results } from '../results.js';
import { caseRows, shapesCsv, spectraCsv } from './tables/case-csv.js';
import { constantTable } from './tables/constant-table.js';
import { constantRows, curvesCsv } from './tables/constants-csv.js';
import { constantsContent } from './tables/constants-json.js';
import { reportFigures } from './figures.js';
import { reportHtml } from './html/page.js';
import { filterRows, FILTERS_COLUMNS } from './tables/filters-csv.js';
import { latexTable } from './tables/latex.js';

/** Where the files go. */
interface Outputs {
  write(name: string, content: string): void;
}

/** Stage 6: every file that follows from the cases' results and their analysis. */
export function writeReport(outputs: Outputs, results: Results, analysis: Analysis): void {
  const { simulated, single } = results;
  const { cases, comparisons, regressions } = analysis;
  const curves = fittedCurves(regressions);
  outputs.write('cases.csv', csvText(caseRows(cases)));
  outputs.write('spectra.csv', spectraCsv(cases));
  outputs.write('shapes.csv', shapesCsv(cases));
  outputs.write('filters.csv', csvText(filterRows(cases), FILTERS_COLUMNS));
  if (!single) {
    outputs.write('constants.csv', csvText(constantRows(comparisons, simulated)));
    outputs.write('constants.json', versioned('constants', constantsContent(results, analysis), 2));
    outputs.write('constants.tex', latexTable(constantTable(comparisons, 'Published'), simulated));
    outputs.write('curves.csv', curvesCsv(curves, comparisons, simulated));
  }
  const pictures = reportFigures(results, analysis, curves);
  const { byCase, ...others } = pictures;
  for (const { file, svg } of [...Object.values(others), ...byCase].flat()) outputs.write(file, svg);
  outputs.write('report.html', reportHtml(results, analysis, pictures));
}
