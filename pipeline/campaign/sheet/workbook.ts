import { posix } from 'node:path';
import { DAY_MS } from '../../../src/durations.js';
import { isoTime } from '../time/zones.js';
import { SERIAL_ZERO_MS } from '../time/stamps.js';
import { UNCALCULATED } from './cells.js';
import { MAX_CELLS, type Cell, type SheetRow, type Table } from './table.js';
import {
  MAX_OTHER_MB,
  notAWorkbook,
  partsOf,
  scan,
  tooLarge,
  type Handlers,
  type Part,
} from './workbook-parts.js';
import { readStrings, readTimeStyles, textGatherer, type TimeStyle } from './workbook-shared.js';

// Reads .xlsx row by row. Libraries that read a workbook whole fail on a year of winds, or on a sheet that is
// formatted to its last row, and take an error such as #DIV/0! for an empty cell.

export interface Worksheet {
  name: string;
  /** Visits the rows that hold something, until `isDone`. */
  eachRow(visit: (row: SheetRow) => void, isDone?: () => boolean): Promise<void>;
}

/** What the worksheets' cells refer to. */
interface Shared {
  strings: string[];
  /** For each cell style, what it shows of a date and time. */
  timeStyles: (TimeStyle | undefined)[];
  /** Day 0 of the workbook's dates. */
  zeroMs: number;
}

interface RawCell {
  column: number;
  type?: string;
  style: number;
  hasFormula: boolean;
  /** The text of <v>. */
  stored: string;
  /** The text of an inline string. Some writers give it a <v> too. */
  inline: string;
}

const MAX_WORKSHEET_MB = 1024;
const MAX_COLUMNS = 16_384;
/** A smaller count of days is a length of time, since as a date it would be before 1928. */
const FIRST_DATE_DAYS = 10_000;

export function isWorkbook(head: Buffer): boolean {
  return ['504b0304', 'd0cf11e0'].includes(head.toString('hex', 0, 4));
}

/** A character that XML cannot hold is written as _x000D_. */
function unescaped(text: string): string {
  return text.replace(/_x([\dA-F]{4})_/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
}

/** A workbook's dates have no zone. A time alone is as the cell shows it: 1.25 days is 06:00, or 30:00 if elapsed. */
function dateText(days: number, style: TimeStyle, zeroMs: number): string {
  const text = isoTime(zeroMs + days * DAY_MS).slice(0, 19);
  if (days >= (style === 'date' ? 1 : FIRST_DATE_DAYS)) return text.replace('T00:00:00', '');
  if (style !== 'elapsed') return text.slice(11);
  const hours = Math.floor(Math.round((days * DAY_MS) / 1000) / 3600);
  return `${String(hours).padStart(2, '0')}${text.slice(13)}`;
}

function valueOf(
  { type = 'n', style, hasFormula, stored, inline }: RawCell,
  { strings, timeStyles, zeroMs }: Shared,
): Cell {
  const text = type === 'inlineStr' ? inline || stored : stored || inline;
  // A script that writes a formula stores no result with it.
  if (!text) return hasFormula && type === 'n' ? UNCALCULATED : '';
  if (type === 'b') return String(text === '1');
  if (type !== 'n') return unescaped(type === 's' ? (strings[Number(text)] ?? '') : text).trim();
  const value = Number(text);
  if (!Number.isFinite(value)) return text;
  const timeStyle = timeStyles[style];
  return timeStyle && value >= 0 && value < 1e6 ? dateText(value, timeStyle, zeroMs) : value;
}

/** "C7" is in column 2. */
function columnOf(address: string): number {
  return (
    [...address.replace(/\d+$/, '')].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0) - 1
  );
}

function eachRowOf(part: Part, shared: Shared): Worksheet['eachRow'] {
  return (visit, isDone) => {
    let row: SheetRow = { number: 0, cells: [] };
    let cell: RawCell = { column: -1, style: 0, hasFormula: false, stored: '', inline: '' };
    const gatherer = textGatherer((text, element) => (cell[element === 'v' ? 'stored' : 'inline'] += text));
    const open: Handlers['open'] = (name, attributes) => {
      // A row or cell with no address follows the one before it.
      if (name === 'row') {
        row = { number: Number(attributes().r) || row.number + 1, cells: [] };
        cell.column = -1;
      } else if (name === 'c') {
        const { r, t, s } = attributes();
        cell = {
          column: r ? columnOf(r) : cell.column + 1,
          type: t,
          style: Number(s ?? 0),
          hasFormula: false,
          stored: '',
          inline: '',
        };
      } else if (name === 'f') cell.hasFormula = true;
      else gatherer.open(name);
    };
    const close = (name: string): void => {
      gatherer.close(name);
      if (name === 'row' && row.cells.length) visit(row);
      const value = name === 'c' ? valueOf(cell, shared) : '';
      if (value === '') return;
      if (!(cell.column >= 0 && cell.column < MAX_COLUMNS)) throw notAWorkbook();
      while (row.cells.length < cell.column) row.cells.push('');
      row.cells[cell.column] = value;
    };
    return scan(part, MAX_WORKSHEET_MB, { ...gatherer, open, close }, isDone);
  };
}

export async function worksheetsOf(path: string): Promise<Worksheet[]> {
  const parts = partsOf(path);
  const links: { id?: string; type?: string; part?: Part }[] = [];
  await scan(parts.get('xl/_rels/workbook.xml.rels'), MAX_OTHER_MB, {
    open(_, attributes) {
      const { Id: id, Type: type, Target: target = '' } = attributes();
      links.push({
        id,
        type: type?.split('/').at(-1),
        part: parts.get(posix.resolve('/xl', target).slice(1).toLowerCase()),
      });
    },
  });
  const linked = (type: string): Part | undefined => links.find((link) => link.type === type)?.part;
  const strings = await readStrings(linked('sharedStrings'));
  const shared = { strings, timeStyles: await readTimeStyles(linked('styles')), zeroMs: SERIAL_ZERO_MS };
  const worksheets: Worksheet[] = [];
  await scan(parts.get('xl/workbook.xml'), MAX_OTHER_MB, {
    open(name, attributes, decode) {
      const all = attributes();
      if (name === 'workbookPr' && /^(1|true)$/.test(all.date1904 ?? '')) shared.zeroMs = Date.UTC(1904, 0);
      const id = Object.entries(all).find(([key]) => key.endsWith(':id'))?.[1];
      const part =
        name === 'sheet' && links.find((link) => link.id === id && link.type === 'worksheet')?.part;
      if (part) worksheets.push({ name: decode(all.name ?? ''), eachRow: eachRowOf(part, shared) });
    },
  });
  if (!worksheets.length) throw notAWorkbook();
  return worksheets;
}

/** A worksheet's first rows, the empty ones among them included. If it runs on, it has `mostRows` of them. */
export async function tableOf(worksheet: Worksheet, mostRows: number): Promise<Table> {
  const rows: SheetRow[] = [];
  let cells = 0;
  const visit = (row: SheetRow): void => {
    while (rows.length < Math.min(row.number - 1, mostRows))
      rows.push({ number: rows.length + 1, cells: [] });
    if (rows.length < mostRows) rows.push(row);
    if (rows.length < mostRows && (cells += row.cells.length) > MAX_CELLS)
      throw tooLarge('it has more than 5 million cells');
  };
  await worksheet.eachRow(visit, () => rows.length >= mostRows);
  return { worksheet: worksheet.name, rows };
}
