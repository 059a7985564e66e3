import type { ShapeComparison, ShapeResult } from '../../../../src/cases/results.js';
import { groupBy, median } from '../../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../../src/text.js';
import type { CaseResult } from '../../results.js';
import { showsShape } from '../prose/finding.js';
import { element, figures, footnote, section, table, type Figure } from './html-parts.js';

// The comparison of spectral shapes, each fitted to the whole spectrum.

function comparisonsOf(cases: readonly CaseResult[]): ShapeComparison[] {
  return cases.flatMap(({ shapes }) => shapes ?? []);
}

function bestShapeSentence(cases: readonly CaseResult[]): string {
  const comparisons = comparisonsOf(cases.filter(showsShape));
  if (!comparisons.length) return 'The gates are too few to tell the shapes apart.';
  const winners = [...groupBy(comparisons, (each) => each.bestShape)]
    .sort(([, x], [, y]) => y.length - x.length)
    .map(([shape, won]) => (cases.length === 1 ? shape : `${shape} in ${count(won.length, 'case')}`));
  return `The best shape is ${list(winners)}.`;
}

function parametersText({ parameters }: ShapeResult): string {
  return parameters
    .map(({ name, value, unit }) => `${name} ${short(value, 3)} ${unit === '1' ? '' : unit}`.trim())
    .join(', ');
}

/** Every shape of one case, the best first. */
export function shapeRows({ results }: ShapeComparison): string[][] {
  const rows = results
    .toSorted((x, y) => x.score - y.score)
    .map((result) => [
      result.shape,
      result.score.toFixed(1),
      result.residualDb.toFixed(2),
      parametersText(result),
    ]);
  return [['Shape', 'Score', 'Residual (dB)', 'Parameters'], ...rows];
}

function overCases(comparisons: readonly ShapeComparison[]): string[][] {
  const all = comparisons.flatMap(({ results }) => results);
  const rows = [...groupBy(all, ({ shape }) => shape)].map(([shape, results]) => [
    shape,
    count(comparisons.filter(({ bestShape }) => bestShape === shape).length, 'case'),
    median(results.map(({ score }) => score)).toFixed(1),
    median(results.map(({ residualDb }) => residualDb)).toFixed(2),
  ]);
  return [['Shape', 'Best in', 'Median score', 'Median residual (dB)'], ...rows];
}

export function shapesSection(cases: readonly CaseResult[], pictures: readonly Figure[]): string {
  const comparisons = comparisonsOf(cases);
  if (!comparisons.length) return '';
  const [head, ...rows] = cases.length === 1 ? shapeRows(comparisons[0]) : overCases(comparisons);
  return section(
    'Which shape fits',
    element('p', bestShapeSentence(cases)),
    table(head, rows),
    footnote(
      `Each gate is fitted with every shape. The quadratic is the paper's eq 3, and the exponential is Billingsley's straight line in dB. The score is Akaike's criterion for one gate, less that of the best shape: higher is worse. Eq 3 can win by its tail alone, so this is not the test of the paper's claim. The residual is the rms of the gates' mean residual. shapes.csv has every case's parameters.`,
    ),
    figures(pictures),
  );
}
