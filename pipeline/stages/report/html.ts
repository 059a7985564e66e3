import { basename } from 'node:path';
import { escape, tag } from '../../../src/figures/markup.js';
import { NOISE_SOURCES } from '../../../src/gates/noise.js';
import { STATUS_MEANINGS, STATUSES } from '../../../src/gates/status.js';
import { tableFaults } from '../../../src/model/table-faults.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { CASE_PARAMETERS, type CaseParameter } from '../../../src/gates/case-median.js';
import { short } from '../../../src/text.js';
import { SETTING_FIELDS, type Settings } from '../../campaign/settings.js';
import { flagName } from '../../campaign/field.js';
import type { Analysis } from '../regress.js';
import { gateCount, type CaseResult, type Results } from '../results.js';
import { CONSTANT_UNITS, constantTable, intervalText } from './constant-table.js';
import { bullets, element, figures, MAX_ITEMS, section, table, type Figure } from './html-parts.js';
import { PAGE_STYLE } from './page-style.js';
import { CITATION, findingOf, methodsParagraph, notesOf, SIMULATED_NOTICE, warningsOf } from './prose.js';
import { parameterName, QUANTITIES } from './quantities.js';

// Limits that keep the page to a few megabytes. The folder's files have everything.
const CASE_FIGURE_BYTES = 3_500_000;
const MAX_CASES = 300;

function constantsSection({ comparisons }: Analysis): string {
  const { head, rows, footnotes } = constantTable(comparisons, 'Published');
  const faults = tableFaults(PUBLISHED).join(' ');
  return section(
    'Constants',
    table(head, rows, (text) => (text.startsWith('differs') ? element('strong', text) : escape(text))),
    element('p', [...footnotes, CONSTANT_UNITS].join(' '), 'small'),
    element('p', `The published table has faults inside its own range of winds. ${faults}`),
  );
}

function parameterTitle(key: CaseParameter): string {
  const name = parameterName(key);
  return `${name} (${QUANTITIES[name].unit.replace('^2', '²')})`;
}

function casesTable(cases: readonly CaseResult[]): string {
  const rows = cases.map(({ name, windMph, counts, median, cIsLowerBound }) => [
    name,
    short(windMph, 3),
    `${counts.ok ?? 0} of ${gateCount(counts)}`,
    ...CASE_PARAMETERS.map((key) => (key === 'c' && cIsLowerBound ? '≥ ' : '') + short(median?.values[key])),
  ]);
  const link = (text: string, row: number, column: number): string =>
    column ? escape(text) : tag('a', { href: `#case-${row + 1}` }, escape(text));
  return table(['Case', 'Wind (mph)', 'Gates used', ...CASE_PARAMETERS.map(parameterTitle)], rows, link);
}

function caseSection(
  { name, foliage, terrain, windMph, counts, median, notes }: CaseResult,
  index: number,
  pictures: string,
): string {
  const conditions = [
    foliage && `${foliage} foliage`,
    terrain,
    windMph && `${short(windMph, 3)} mph`,
    median && `clutter width ${short(median.widthMps, 3)} m/s`,
  ];
  const present = STATUSES.filter((status) => status === 'ok' || counts[status]);
  const intervals = median?.intervals;
  return [
    tag('h3', { id: `case-${index + 1}` }, escape(name)),
    element('p', conditions.filter(Boolean).join(', ')),
    table(['Status', ...present], [['Gates', ...present.map((status) => String(counts[status] ?? 0))]]),
    intervals
      ? element(
          'p',
          `95% intervals: ${CASE_PARAMETERS.map((key) => `${parameterName(key)} ${intervalText(intervals[key])}`).join('; ')}.`,
          'small',
        )
      : '',
    bullets(notes),
    pictures,
  ].join('\n');
}

function caseSections(cases: readonly CaseResult[], byCase: readonly Figure[][]): string[] {
  let bytes = 0;
  return cases.map((each, i) => {
    bytes += byCase[i].reduce((sum, figure) => sum + figure.svg.length, 0);
    const elsewhere = element('p', `Its figures are the files figures/case-${i + 1}-*.svg.`, 'small');
    return caseSection(
      each,
      i,
      bytes > CASE_FIGURE_BYTES ? elsewhere : tag('div', { class: 'grid' }, figures(byCase[i])),
    );
  });
}

function inputsTable({ inputs }: Results): string {
  const rows = inputs.slice(0, MAX_ITEMS).map(({ file, case: name, summary }) => {
    if (!summary) return [file, name, 'skipped', '', ''];
    const noise = `${summary.noiseDb === undefined ? '' : `${summary.noiseDb.toFixed(2)} dB, `}${NOISE_SOURCES[summary.noiseSource]}`;
    return [file, name, summary.format, String(summary.beams.length), noise];
  });
  const more =
    inputs.length > MAX_ITEMS
      ? element('p', `${inputs.length - MAX_ITEMS} more are in run.json.`, 'small')
      : '';
  return table(['Recording', 'Case', 'Format', 'Beams', 'Receiver noise'], rows) + more;
}

/** One page with no script and nothing to fetch. */
export function reportHtml(
  results: Results,
  analysis: Analysis | undefined,
  main: readonly Figure[],
  byCase: readonly Figure[][],
): string {
  const { outcome, headline, details } = findingOf(results, analysis);
  const title = `Ground clutter in ${basename(results.input)}${results.simulated ? ' (simulated)' : ''}`;
  const cases = results.cases.slice(0, MAX_CASES);
  const warnings = warningsOf(results);
  const settings = Object.entries(SETTING_FIELDS).map(([key, { meaning }]) => [
    `--${flagName(key)}`,
    String(results.settings[key as keyof Settings] ?? 'not given'),
    meaning,
  ]);
  const body = [
    element('h1', title),
    results.simulated ? element('p', SIMULATED_NOTICE, 'simulated') : '',
    element('p', headline, `finding ${outcome}`),
    bullets([
      ...details,
      ...(warnings.length ? ['Read the warnings below before you use these numbers.'] : []),
    ]),
    analysis ? constantsSection(analysis) : '',
    section('Warnings', bullets(warnings)),
    section('Figures', figures(main)),
    section(
      'Cases',
      casesTable(cases),
      cases.length < results.cases.length
        ? element('p', `${results.cases.length - cases.length} more are in cases.csv.`)
        : '',
      element(
        'p',
        `Statuses: ${STATUSES.map((status) => `${status}, ${STATUS_MEANINGS[status]}`).join('; ')}.`,
        'small',
      ),
      ...caseSections(cases, byCase),
    ),
    section('Recordings', inputsTable(results), bullets([...results.notes, ...notesOf(results)])),
    section('Settings', table(['Flag', 'Value', 'Meaning'], settings)),
    section('Methods', element('p', methodsParagraph(results)), element('p', CITATION, 'small')),
  ];
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${element('title', title)}<link rel="icon" href="data:,"><style>${PAGE_STYLE}</style>`;
  return `<!doctype html>\n<html lang="en"><head>${head}</head>\n<body>\n${body.join('\n')}\n</body></html>\n`;
}
