import { basename } from 'node:path';
import { escape, tag } from '../../../../src/figures/markup.js';
import { NOISE_SOURCES } from '../../../../src/spectrum/background/noise.js';
import { PUBLISHED } from '../../../../src/model/published.js';
import { tableFaults } from '../../../../src/model/table-faults.js';
import { count } from '../../../../src/text.js';
import { flagName } from '../../../campaign/field.js';
import { SETTING_FIELDS, type Settings } from '../../../campaign/settings.js';
import type { Analysis } from '../../judge.js';
import type { Results } from '../../results.js';
import { casesSection, estimatesSection } from './case-html.js';
import { CONSTANT_UNITS, constantTable } from '../tables/constant-table.js';
import type { ReportFigures } from '../figures.js';
import { filtersSection } from './filters.js';
import { healthSection } from './health.js';
import {
  bullets,
  element,
  figures,
  folded,
  footnote,
  headedTable,
  leftOut,
  MAX_ITEMS,
  openSection,
  section,
  table,
  verdictCell,
} from './html-parts.js';
import { CITATION, methodsParagraph } from '../prose/methods.js';
import { PAGE_STYLE } from './page-style.js';
import { findingOf } from '../prose/finding.js';
import { notesOf, SIMULATED_NOTICE } from '../prose/prose.js';
import { warningsOf, type Warning } from '../prose/warnings.js';
import { predictionRows, sizeRows } from '../tables/size-tables.js';
import { shapesSection } from './shapes.js';

function sizesSection({ sizes, predictions }: Analysis, pictures: ReportFigures): string {
  const meaning =
    "Each model's spectrum is laid on the top of the measured one, and the rms gap taken. This campaign's table is fitted again without the wind that it predicts. d_n depends on our reading of it.";
  return openSection(
    'Sizes',
    headedTable(sizeRows(sizes)),
    figures(pictures.sizes),
    headedTable(predictionRows(predictions)),
    predictions.length ? footnote(meaning) : '',
  );
}

function constantsSection({ comparisons }: Analysis, tally: readonly string[]): string {
  const { head, rows, footnotes } = constantTable(comparisons, 'Published');
  const faults = `The published table has faults inside its own range of winds. ${tableFaults(PUBLISHED).join(' ')}`;
  return openSection(
    'Constants',
    table(head, rows, verdictCell),
    footnote([...footnotes, CONSTANT_UNITS].join(' ')),
    folded('More on these verdicts', bullets([...tally, faults])),
  );
}

function warningsSection(warnings: readonly Warning[]): string {
  const items = warnings.slice(0, MAX_ITEMS).map(({ text, table: [head, ...rows] = [] }) => {
    if (!head) return element('li', text);
    const shown =
      table(head, rows.slice(0, MAX_ITEMS)) + leftOut(rows.length, MAX_ITEMS, 'run.json and cases.csv');
    return tag('li', {}, escape(text) + folded(count(rows.length, head[0].toLowerCase()), shown));
  });
  return openSection(
    'Warnings',
    items.length ? tag('ul', {}, items.join('')) : '',
    leftOut(warnings.length, MAX_ITEMS, 'run.json'),
  );
}

function inputsTable({ inputs }: Results): string {
  const rows = inputs.slice(0, MAX_ITEMS).map(({ file, case: name, summary }) => {
    if (!summary) return [file, name, 'skipped', '', ''];
    const noise = `${summary.noiseDb === undefined ? '' : `${summary.noiseDb.toFixed(2)} dB, `}${NOISE_SOURCES[summary.noiseSource]}`;
    return [file, name, summary.format, String(summary.beams.length), noise];
  });
  return (
    table(['Recording', 'Case', 'Format', 'Beams', 'Receiver noise'], rows) +
    leftOut(inputs.length, MAX_ITEMS, 'run.json')
  );
}

/** One page with no script and nothing to fetch. */
export function reportHtml(results: Results, analysis: Analysis, pictures: ReportFigures): string {
  const { single } = results;
  const { headline, details, tally } = findingOf(analysis, single);
  const title = `Ground clutter in ${basename(results.input)}${results.simulated ? ' (simulated)' : ''}`;
  const warnings = warningsOf(results, analysis);
  const settings = Object.entries(SETTING_FIELDS).map(([key, { meaning }]) => [
    `--${flagName(key)}`,
    String(results.settings[key as keyof Settings] ?? 'not given'),
    meaning,
  ]);
  const body = [
    element('h1', title),
    results.simulated ? element('p', SIMULATED_NOTICE, 'simulated') : '',
    element('p', headline, `finding ${analysis.sizes.outcome}`),
    bullets(details),
    warnings.length
      ? tag(
          'p',
          {},
          `Read ${tag('a', { href: '#warnings' }, count(warnings.length, 'warning'))} before you use these numbers.`,
        )
      : '',
    tag('div', { class: 'grid lead' }, figures(pictures.lead)),
    ...(single
      ? [estimatesSection(analysis.cases[0])]
      : [constantsSection(analysis, tally), sizesSection(analysis, pictures)]),
    warningsSection(warnings),
    filtersSection(analysis.filters, pictures.filters),
    section('Figures', figures(pictures.main)),
    section('Winds', figures(pictures.winds)),
    shapesSection(results.cases, pictures.shapes),
    healthSection(results, pictures.backgrounds),
    casesSection(analysis.cases, pictures.byCase, single),
    section('Recordings', inputsTable(results), bullets([...results.notes, ...notesOf(results)])),
    section('Settings', table(['Flag', 'Value', 'Meaning'], settings)),
    section('Methods', element('p', methodsParagraph(results)), footnote(CITATION)),
  ];
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${element('title', title)}<link rel="icon" href="data:,"><style>${PAGE_STYLE}</style>`;
  return `<!doctype html>\n<html lang="en"><head>${head}</head>\n<body>\n${body.join('\n')}\n</body></html>\n`;
}
