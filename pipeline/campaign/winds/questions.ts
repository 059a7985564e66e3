import { UsageError } from '../../../src/errors.js';
import { FORMAT_HELP } from '../time/stamp-format.js';
import type { StampParser } from '../time/stamps.js';
import { chooseColumn, fullTitle, UNIT_CURE, type WindColumn } from './formats/columns.js';
import type { Cells } from './formats/format.js';
import { isScaled, UNIT_NAMES, type SpeedUnit } from './formats/titles.js';
import type { LogFile } from './log-file.js';
import type { WindOptions } from './options.js';

// What a log leaves open is asked, with its first rows, so that the user can answer without opening the file.

const ROWS_SHOWN = 3;
const MOST_COLUMNS = 60;
const MOST_CHARACTERS = 40;

export const TIME_CURE = `Give --wind-time the titles or numbers of its columns, with commas between, and --wind-time-format their format, with spaces between. A format has ${FORMAT_HELP}. HHMM is %H%M, even without its leading zeros. In --wind-time, =2024 stands for a year that the log lacks.`;

export const ZONE_CURE =
  'For a clock that follows daylight saving, that is a name such as America/Chicago. For one that does not, it is an offset such as UTC-6, or UTC.';

function unitOf(column: WindColumn, { windUnit, windScale }: WindOptions): SpeedUnit {
  const { title, unit, unitIsAssumed } = column;
  if (isScaled(fullTitle(column)) && !windScale)
    throw new UsageError(
      `Column "${title}" is in a multiple or a fraction of its unit. Give --wind-scale, which is 0.1 for tenths.`,
    );
  if (unit && windUnit && unit !== windUnit && !unitIsAssumed)
    throw new UsageError(
      `Column "${title}" is in ${UNIT_NAMES[unit]}, but --wind-unit is ${windUnit}. Leave that out.`,
    );
  const chosen = windUnit ?? unit;
  if (chosen) return chosen;
  throw new UsageError(`Column "${title}" has no unit that is known. Give ${UNIT_CURE}.`);
}

/** The column of wind. All that the first rows leave open is asked at once. */
export function settle(
  { layout, head }: LogFile,
  parse: StampParser,
  options: WindOptions,
): WindColumn & { unit: SpeedUnit } {
  const questions = layout.lacksTime
    ? [`Its titles do not show which columns hold the date and time. ${TIME_CURE}`]
    : [];
  try {
    const column = chooseColumn(layout, options.windColumn);
    const unit = unitOf(column, options);
    if (!questions.length) return { ...column, unit };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    questions.push(error.message);
  }
  const rowHasZone = (cells: Cells): boolean => {
    const entry = layout.entry(cells, { index: 0, title: '' });
    return (entry?.zone ?? parse(entry?.stamp ?? '')?.offsetMin) !== undefined;
  };
  if (
    !(layout.zone ?? layout.usualZone ?? options.windZone ?? options.windForceZone) &&
    !head.some(rowHasZone)
  )
    questions.push(
      `${layout.lacksTime ? 'Unless those columns state their time zone,' : 'It does not state its time zone:'} give --wind-zone. ${ZONE_CURE}`,
    );
  throw new UsageError(questions.join('\n  '));
}

function clipped(text = '', most = MOST_CHARACTERS): string {
  const line = text.replace(/\s+/g, ' ').trim();
  return line.length > most ? `${line.slice(0, most - 1)}…` : line;
}

/** The first rows, turned on their side: a line for each column, with its number and title. */
export function firstRows({ head, layout }: LogFile): string {
  const rows = head
    .slice(layout.headerRows)
    .filter((cells) => cells.some(Boolean) && !cells[0].startsWith('#'))
    .slice(0, ROWS_SHOWN);
  const width = Math.max(layout.titles.length, ...rows.map((cells) => cells.length));
  const isShown = (i: number): boolean => i < MOST_COLUMNS || layout.winds.some(({ index }) => index === i);
  const lines = Array.from({ length: width }, (_, i) => i)
    .filter(isShown)
    .map((i) => [
      String(i + 1),
      clipped(`${layout.titles[i] ?? ''} ${layout.columns?.[i]?.subtitle ?? ''}`),
      ...rows.map((cells) => clipped(cells[i])),
    ]);
  const widths = lines[0].map((_, i) => Math.max(...lines.map((line) => line[i].length)));
  return [
    '  Its columns, by number and title, with their first rows:',
    ...lines.map((line) => `    ${line.map((cell, i) => cell.padEnd(widths[i])).join('  ')}`.trimEnd()),
    ...(width > lines.length ? [`    and ${width - lines.length} more`] : []),
    ...(layout.titles.some(Boolean)
      ? []
      : [
          '  No row of titles was found. --wind-header-row names one, and --wind-delimiter says what parts the cells.',
        ]),
  ].join('\n');
}
