import { UsageError } from '../../../src/errors.js';
import { normalLabel } from '../../../src/model/constants.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import type { CaseConditions, RecordingOptions } from '../campaign.js';
import { checkField, type Field } from '../field.js';
import { cellText, checkNotError, isBlankNumber, NEEDS_WIND_UNIT, parseNumber } from './cells.js';
import { REQUIRED, SHEET_FIELDS, squeeze, type Column, type Header, type SheetKey } from './header.js';
import type { Problems } from './problems.js';
import type { SheetRow } from './table.js';

export type RowValues = RecordingOptions &
  Partial<
    Omit<CaseConditions, 'name'> & {
      file: string;
      case: string;
      time: string;
      windDistanceMin: number;
      noWind: string;
    }
  >;

export interface ParsedRow {
  number: number;
  values: RowValues;
  /** Columns that were filled in but wrongly, so that they are not also reported as empty. */
  faulty: Set<SheetKey>;
}

function fieldOf(column: Column): Field {
  return SHEET_FIELDS[column.key];
}

function decimalMark({ table, columns }: Header, rows: readonly SheetRow[]): '.' | ',' | undefined {
  const texts = columns
    .filter((column) => fieldOf(column).range)
    .flatMap((column) => rows.map((row) => row.cells[column.index]));
  const shows = (mark: string): boolean =>
    texts.some(
      (text) =>
        typeof text === 'string' && new RegExp(`(^0[${mark}]|[${mark}](\\d\\d?|\\d{4,})$)`).test(text.trim()),
    );
  if (shows(',') !== shows('.')) return shows(',') ? ',' : '.';
  return table.delimiter === ';' ? ',' : undefined;
}

function parseCell(
  cell: string | number | undefined,
  column: Column,
  decimal: '.' | ',' | undefined,
  isRequired: boolean,
): string | number | undefined {
  const field = fieldOf(column);
  const text = cellText(cell);
  if (cell === undefined || !text || (!isRequired && isBlankNumber(text))) return undefined;
  checkNotError(text);
  if (field.range) return parseNumber(cell, field, column.factor, decimal);
  if (column.key === 'foliage' || column.key === 'terrain') return normalLabel(text, column.key);
  if (column.key === 'case') return text.normalize('NFC').replace(/\s+/g, ' ');
  return checkField(field, field.choices ? text.toLowerCase() : text);
}

/** Two columns may give one value, as with wind in two units, if they agree to within rounding. */
function agreed(values: readonly (string | number)[]): string | number | undefined {
  const [first] = values;
  const differs = (value: string | number): boolean =>
    typeof value === 'number' && typeof first === 'number'
      ? Math.abs(value - first) > 0.05 * Math.abs(first)
      : value !== first;
  const other = values.find(differs);
  if (other !== undefined) throw new UsageError(`two columns give it, as ${first} and ${other}: keep one`);
  return first;
}

/** The rows under the header, with each cell checked on its own. With a wind log, winds may be left out. */
export function parseRows(header: Header, problems: Problems, hasWindLog: boolean): ParsedRow[] {
  const { table, row: top } = header;
  const byKey = groupBy(header.columns, (column) => column.key);
  const required = REQUIRED.filter((key) => key !== 'windMph' || !hasWindLog);
  for (const key of required.filter((each) => !byKey.has(each))) {
    problems.add(
      top.number,
      key,
      `the column is missing: ${key === 'windMph' ? `${NEEDS_WIND_UNIT}; or give --wind-log` : 'add it'}`,
    );
  }
  const signature = (row: SheetRow): string => squeeze(row.cells.join(''));
  const rows = table.rows.filter((row) => {
    const filled = row.cells.map(cellText).filter(Boolean);
    const comment = filled.length > 0 && /^#(\s|$)/.test(filled[0]) && cellText(row.cells[0]) !== '';
    return row.number > header.lastRow && filled.length > 0 && !comment && signature(row) !== signature(top);
  });
  if (!rows.length) problems.add(top.number, undefined, 'no recording is listed under the header');
  const decimal = decimalMark(header, rows);

  return rows.flatMap(({ number, cells }) => {
    if (problems.isFull) return [];
    const row: ParsedRow = { number, values: {}, faulty: new Set() };
    if (table.delimiter && cells.slice(top.cells.length).some((cell) => cellText(cell))) {
      problems.add(
        number,
        undefined,
        `it has ${cells.length} cells, and the header ${top.cells.length}: put quotes round any that holds a "${table.delimiter}"`,
      );
    }
    for (const [key, columns] of byKey) {
      try {
        const value = agreed(
          columns.flatMap(
            (column) => parseCell(cells[column.index], column, decimal, required.includes(key)) ?? [],
          ),
        );
        if (value !== undefined) Object.assign(row.values, { [key]: value });
        else if (required.includes(key) && key !== 'windMph') throw new UsageError('it is empty: fill it in');
      } catch (error) {
        row.faulty.add(key);
        problems.addError(number, key, error);
      }
    }
    const windless = byKey.has('windMph') && row.values.windMph === undefined && !row.faulty.has('windMph');
    if (windless && !hasWindLog && !row.values.noWind)
      problems.add(number, 'windMph', 'it is empty: fill it in, or give --wind-log');
    return row;
  });
}
