import { parse } from 'csv-parse/sync';
import { messageOf, UsageError } from '../../../src/errors.js';

/** A row as the user's editor or spreadsheet numbers it. A number is one that a workbook stored as such. */
export interface SheetRow {
  number: number;
  cells: (string | number)[];
}

/** One way to read the file: a delimiter, or a worksheet. */
export interface Table {
  rows: SheetRow[];
  delimiter?: string;
  worksheet?: string;
  /** Why the text does not parse with this delimiter. */
  fault?: string;
}

const DELIMITERS = [',', ';', '\t', '|'];
/** Windows-1252 differs from Latin-1 only here, and some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const zerosAt = (first: number): boolean =>
    [0, 2, 4, 6].filter((at) => bytes[first + at] === 0).length >= 3;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (zerosAt(1) && !zerosAt(0))) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (zerosAt(0) && !zerosAt(1))) return 'utf-16be';
  return undefined;
}

export function isWorkbook(head: Buffer): boolean {
  return ['504b0304', 'd0cf11e0'].includes(head.toString('hex', 0, 4));
}

export function decodeText(bytes: Buffer): { text: string; guessed: boolean } {
  const order = utf16Order(bytes);
  try {
    return { text: new TextDecoder(order ?? 'utf-8', { fatal: !order }).decode(bytes), guessed: false };
  } catch {
    // A UTF-8 sheet with one pasted Windows character must not have all its other accents garbled.
    const text = bytes
      .toString('latin1')
      .replace(
        /([\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]|[\x80-\x9f]/g,
        (run) =>
          run.length > 1
            ? new TextDecoder().decode(Buffer.from(run, 'latin1'))
            : WINDOWS_1252[run.charCodeAt(0) - 0x80],
      );
    return { text, guessed: true };
  }
}

function textTable(text: string, delimiter: string): Table {
  try {
    const options = {
      delimiter,
      record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
      relax_column_count: true,
      relax_quotes: true,
    };
    // Spaces before a quote would hide it, but trimming a tab would lose a cell.
    const records = parse(text, { ...options, ltrim: delimiter !== '\t' });
    return { delimiter, rows: records.map((cells, i) => ({ number: i + 1, cells })) };
  } catch (error) {
    return { delimiter, rows: [], fault: messageOf(error) };
  }
}

async function workbookTables(bytes: Buffer): Promise<Table[]> {
  try {
    const { default: readWorkbook } = await import('read-excel-file/node');
    const cellOf = (cell: unknown): string | number =>
      cell instanceof Date
        ? cell.toISOString().replace('T00:00:00.000Z', '')
        : typeof cell === 'number'
          ? cell
          : `${(cell as string | boolean | null) ?? ''}`;
    return (await readWorkbook(bytes)).map(({ sheet, data }) => ({
      worksheet: sheet,
      rows: data.map((cells, i) => ({ number: i + 1, cells: cells.map(cellOf) })),
    }));
  } catch {
    throw new UsageError('It is not a readable .xlsx workbook. Save it as .xlsx or CSV, with no password.');
  }
}

/** Every way that a sheet's bytes could be a table. The header decides between them. */
export async function candidateTables(bytes: Buffer): Promise<{ tables: Table[]; notes: string[] }> {
  if (isWorkbook(bytes)) return { tables: await workbookTables(bytes), notes: [] };
  const { text, guessed } = decodeText(bytes);
  // DOS ends a file with Ctrl-Z.
  const body = text.endsWith('\x1a') ? text.slice(0, -1) : text;
  const tables = DELIMITERS.filter((delimiter) => delimiter === ',' || body.includes(delimiter)).map(
    (delimiter) => textTable(body, delimiter),
  );
  return {
    tables,
    notes: guessed
      ? ['The sheet is not UTF-8, so it was read as Windows-1252. If accents look wrong, save it as UTF-8.']
      : [],
  };
}
