import { basename } from 'node:path';
import { escape } from '../../../../src/figures/markup.js';
import { NOISE_SOURCES } from '../../../../src/spectrum/background/noise.js';
import { PUBLISHED } from '../../../../src/model/published.js';
import { tableFaults } from '../../../../src/model/table-faults.js';
import { flagName } from '../../../campaign/field.js';
import { SETTING_FIELDS, type Settings } from '../../../campaign/settings.js';
import type { Analysis } from '../../regress.js';
import type { Results } from '../../results.js';
import { casesSection, estimatesSection } from './case-html.js';
import { CONSTANT_UNITS, constantTable } from '../tables/constant-table.js';
import type { ReportFigures } from '../figures.js';
import { healthSection } from './health.js';
import { bullets, element, figures, footnote, leftOut, MAX_ITEMS, section, table } from './html-parts.js';
import { CITATION, methodsParagraph } from '../prose/methods.js';
import { PAGE_STYLE } from './page-style.js';
import { findingOf, notesOf, SIMULATED_NOTICE, warningsOf } from '../prose/prose.js';
import { shapesSection } from './shapes.js';

function constantsSection({ comparisons }: Analysis): string {
  const { head, rows, footnotes } = constantTable(comparisons, 'Published');
  const faults = tableFaults(PUBLISHED).join(' ');
  return section(
    'Constants',
    table(head, rows, (text) => (text.startsWith('differs') ? element('strong', text) : escape(text))),
    footnote([...footnotes, CONSTANT_UNITS].join(' ')),
    element('p', `The published table has faults inside its own range of winds. ${faults}`),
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
export function reportHtml(
  results: Results,
  analysis: Analysis | undefined,
  pictures: ReportFigures,
): string {
  const { clutter, headline, details } = findingOf(results, analysis);
  const title = `Ground clutter in ${basename(results.input)}${results.simulated ? ' (simulated)' : ''}`;
  const warnings = warningsOf(results);
  const settings = Object.entries(SETTING_FIELDS).map(([key, { meaning }]) => [
    `--${flagName(key)}`,
    String(results.settings[key as keyof Settings] ?? 'not given'),
    meaning,
  ]);
  const body = [
    element('h1', title),
    results.simulated ? element('p', SIMULATED_NOTICE, 'simulated') : '',
    element('p', headline, `finding ${clutter}`),
    bullets([
      ...details,
      ...(warnings.length ? ['Read the warnings below before you use these numbers.'] : []),
    ]),
    analysis ? constantsSection(analysis) : estimatesSection(results.cases[0]),
    section('Warnings', bullets(warnings)),
    section('Winds', figures(pictures.winds)),
    section('Figures', figures(pictures.main)),
    shapesSection(results.cases, pictures.shapes),
    healthSection(results),
    casesSection(results.cases, pictures.byCase, !analysis),

    section('Recordings', inputsTable(results), bullets([...results.notes, ...notesOf(results)])),
    section('Settings', table(['Flag', 'Value', 'Meaning'], settings)),
    section('Methods', element('p', methodsParagraph(results)), footnote(CITATION)),
  ];
  const head = `<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">${element('title', title)}<link rel="icon" href="data:,"><style>${PAGE_STYLE}</style>`;
  return `<!doctype html>\n<html lang="en"><head>${head}</head>\n<body>\n${body.join('\n')}\n</body></html>\n`;
}
