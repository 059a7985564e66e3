import type { ShapeComparison, ShapeResult } from '../../../../src/cases/results.js';
import { groupBy, median } from '../../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../../src/text.js';
import type { CaseResult } from '../../results.js';
import { element, figures, footnote, section, table, type Figure } from './html-parts.js';

// The comparison of spectral shapes, and with it the paper's claim that a quadratic fits better than a line.

/** A lead in Akaike's criterion of less than this is no evidence for either shape. */
const CLEAR_LEAD = 2;

function comparisonsOf(cases: readonly CaseResult[]): ShapeComparison[] {
  return cases.flatMap(({ shapes }) => shapes ?? []);
}

/** How much better eq 3 scores than Billingsley's exponential, in each case that was fitted with both. */
function leadsOverLine(comparisons: readonly ShapeComparison[]): number[] {
  const leads = comparisons.map(({ results }) => {
    const score = (name: string): number => results.find(({ shape }) => shape === name)?.score ?? NaN;
    return score('exponential') - score('quadratic');
  });
  return leads.filter((lead) => !Number.isNaN(lead));
}

function claimSentence(leads: readonly number[], misfits: number): string {
  const wins = leads.filter((lead) => lead >= CLEAR_LEAD).length;
  const alone = leads.length === 1;
  const where = alone ? 'here' : `in ${wins || 'any'} of the ${leads.length} cases`;
  const comparison = `a quadratic ${wins ? 'fits' : 'does not fit'} clearly better than Billingsley's straight line ${where}, once its extra parameters are charged for`;
  if (!wins) return `The paper's claim is not borne out: ${comparison}.`;
  const failing = alone ? 'these spectra' : count(misfits, 'case');
  if (2 * misfits >= leads.length)
    return `The paper's claim holds only in a narrow sense: ${comparison}, but it does not describe ${failing} either.`;
  const extent =
    wins === leads.length ? 'holds' : 2 * wins > leads.length ? 'mostly holds' : 'holds only in part';
  return `The paper's claim ${extent}: ${comparison}.`;
}

/** Whether the quadratic beats the line, which shape is best, and how closely eq 3 fits. */
export function shapeSentences(cases: readonly CaseResult[]): string[] {
  const comparisons = comparisonsOf(cases);
  if (!comparisons.length) return [];
  const leads = leadsOverLine(comparisons);
  const { bestShape, misfitDb, toleranceDb } = comparisons.reduce((x, y) =>
    y.misfitDb > x.misfitDb ? y : x,
  );
  const winners = [...groupBy(comparisons, (each) => each.bestShape)]
    .sort(([, x], [, y]) => y.length - x.length)
    .map(([shape, won]) => `${shape} in ${count(won.length, 'case')}`);
  const misfits = comparisons.filter(({ modelFits }) => !modelFits).length;
  // Less than this cannot be told from the periodograms' own scatter.
  const misfit = misfitDb < 0.1 ? 'under 0.1' : short(misfitDb, 2);
  const best =
    cases.length === 1
      ? `The best shape is ${bestShape}. The misfit of eq 3 is ${misfit} dB rms`
      : `The best shape is ${list(winners)}. The largest misfit of eq 3 is ${misfit} dB rms`;
  return [
    ...(leads.length ? [claimSentence(leads, misfits)] : []),
    `${best}, against a tolerance of ${short(toleranceDb, 2)} dB.`,
  ];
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
    element('p', shapeSentences(cases).join(' ')),
    table(head, rows),
    footnote(
      `Each gate is fitted with every shape. The quadratic is the paper's eq 3, and the exponential is Billingsley's straight line in dB. The score is Akaike's criterion for one gate, less that of the best shape: higher is worse, and a lead of ${CLEAR_LEAD} counts as clear. A misfit over the tolerance counts only if it is also beyond chance. The residual is the rms of the gates' mean residual. shapes.csv has every case's parameters.`,
    ),
    figures(pictures),
  );
}
