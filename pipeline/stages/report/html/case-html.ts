import { escape, tag } from '../../../../src/figures/markup.js';
import { describeCounts, STATUS_MEANINGS, STATUSES } from '../../../../src/gates/status.js';
import { short } from '../../../../src/text.js';
import type { JudgedCase } from '../../judge.js';
import { gateCount } from '../../results.js';
import { caseNotes } from '../prose/case-warnings.js';
import { KNEE, MEASURES, PARAMETERS, SIZES, WORST_CELLS, type CaseEstimate } from '../tables/case-columns.js';
import { estimateRows, isLowerBound } from '../tables/case-tables.js';
import {
  bullets,
  element,
  figures,
  footnote,
  headedTable,
  leftOut,
  openSection,
  section,
  table,
  type Figure,
} from './html-parts.js';
import { intervalText } from '../prose/remarks.js';

// The report's tables of all cases, and its part on each.

// Limits that keep the page to a few megabytes. The folder's files have everything.
const CASE_FIGURE_BYTES = 2_500_000;
const MAX_CASES = 300;

function heading({ name, unit }: CaseEstimate): string {
  const title = name.replace(/^notch(\d+)_mps$/, '$1 dB notch').replace('measured_width_mps', 'Width');
  return `${title} (${unit.replace('^2', '²')})`;
}

/** A row for each case, which begins with a link to its own part and with its wind. */
function overview(
  cases: readonly JudgedCase[],
  head: string[],
  cells: (each: JudgedCase) => string[],
): string {
  const rows = cases.slice(0, MAX_CASES).map((each) => [each.name, short(each.windMph, 3), ...cells(each)]);
  const cell = (text: string, row: number, column: number): string =>
    column ? escape(text) : tag('a', { href: `#case-${row + 1}` }, escape(text));
  return (
    tag('div', { class: 'overview' }, table(['Case', 'Wind (mph)', ...head], rows, cell)) +
    leftOut(cases.length, MAX_CASES, 'cases.csv')
  );
}

function parameterTable(cases: readonly JudgedCase[]): string {
  const estimates = [...PARAMETERS, ...KNEE];
  return overview(cases, ['Gates used', ...estimates.map(heading), 'Knee'], (each) => [
    `${each.counts.ok ?? 0} of ${gateCount(each.counts)}`,
    ...estimates.map((estimate) => {
      const text = short(estimate.of(each)?.value);
      return text && isLowerBound(each, estimate.name) ? `≥ ${text}` : text;
    }),
    each.median?.knee ?? '',
  ]);
}

function measureTable(cases: readonly JudgedCase[]): string {
  if (!cases.some(({ measures, shapes }) => measures ?? shapes)) return '';
  const head = [...MEASURES.map(heading), 'Width ratio', 'Best shape', 'Misfit (dB)', 'Eq 3 fits'];
  const rows = overview(cases, head, (each) => [
    ...MEASURES.map((estimate) => short(estimate.of(each)?.value, 3)),
    short(each.size?.width?.value, 3),
    ...(each.shapes
      ? [each.shapes.bestShape, each.shapes.misfitDb.toFixed(2), each.shapes.modelFits ? 'yes' : 'no']
      : ['', '', '']),
  ]);
  const meaning =
    'A notch is the half-width that an ideal filter must cut to suppress the clutter by so many dB. It is 0 if removing the DC line is enough. The notches and this width need no model; one that the floor hides is empty.';
  return rows + footnote(meaning);
}

/** `alone` is set for a single recording, whose estimates are at the top of the page. */
function casePart(each: JudgedCase, index: number, pictures: string, alone: boolean): string {
  const { name, foliage, terrain, windMph, counts, reasons = {}, median } = each;
  const conditions = [
    foliage && `${foliage} foliage`,
    terrain,
    windMph && `${short(windMph, 3)} mph`,
    median && !median.dcRemoved && `clutter width ${short(median.widthMps, 3)} m/s by eq 3`,
  ];
  const present = STATUSES.filter((status) => status === 'ok' || counts[status]);
  const intervals = [...PARAMETERS, ...KNEE, ...MEASURES, ...WORST_CELLS, ...SIZES].flatMap((estimate) => {
    const interval = estimate.of(each)?.interval;
    return interval ? `${estimate.name} ${intervalText(interval)}` : [];
  });
  return [
    tag('h3', { id: `case-${index + 1}` }, escape(name)),
    element('p', conditions.filter(Boolean).join(', ')),
    table(['Status', ...present], [['Gates', ...present.map((status) => String(counts[status] ?? 0))]]),
    Object.keys(reasons).length ? footnote(`Rules that turned gates away: ${describeCounts(reasons)}.`) : '',
    intervals.length && !alone ? footnote(`95% intervals: ${intervals.join('; ')}.`) : '',
    bullets(caseNotes(each)),
    pictures,
  ].join('\n');
}

/** What a single recording shows in place of the constants. */
export function estimatesSection(only: JudgedCase): string {
  return openSection('Measurements', headedTable(estimateRows(only)));
}

export function casesSection(
  cases: readonly JudgedCase[],
  byCase: readonly Figure[][],
  single: boolean,
): string {
  let bytes = 0;
  const parts = cases.slice(0, MAX_CASES).map((each, i) => {
    bytes += byCase[i].reduce((sum, figure) => sum + figure.svg.length, 0);
    const pictures =
      bytes > CASE_FIGURE_BYTES
        ? footnote(`Its figures are the files figures/case-${i + 1}-*.svg.`)
        : tag('div', { class: 'grid' }, figures(byCase[i]));
    return casePart(each, i, pictures, single);
  });
  return section(
    'Cases',
    ...(single ? [] : [parameterTable(cases), measureTable(cases)]),
    footnote(`Statuses: ${STATUSES.map((status) => `${status}, ${STATUS_MEANINGS[status]}`).join('; ')}.`),
    ...parts,
  );
}
