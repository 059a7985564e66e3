import type { Options } from 'csv-parse';
import { parse } from 'csv-parse/sync';
import { messageOf, UsageError } from '../../../src/errors.js';
import { MAX_CELLS, type Table } from './table.js';

const DELIMITERS = [',', ';', '\t', '|'];
/** With no limit, a quote that is never closed would gather the rest of the file in memory. */
export const MAX_ROW_BYTES = 2 ** 20;
/** Windows-1252 differs from Latin-1 only here, and some versions of Node decode it as Latin-1. */
const WINDOWS_1252 = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

export function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  const zerosAt = (first: number): boolean =>
    [0, 2, 4, 6].filter((at) => bytes[first + at] === 0).length >= 3;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (zerosAt(1) && !zerosAt(0))) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (zerosAt(0) && !zerosAt(1))) return 'utf-16be';
  return undefined;
}

/** `guessed` is set when the bytes are not Unicode, and were read as Windows-1252. */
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

export function csvOptions(delimiter: string): Options {
  return {
    delimiter,
    record_delimiter: ['\r\r\n', '\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
    max_record_size: MAX_ROW_BYTES,
    // Spaces before a quote would hide it, but trimming a tab would lose a cell.
    ltrim: delimiter !== '\t',
  };
}

function textTable(text: string, delimiter: string, mostRows: number): Table {
  try {
    const records = parse(text, { ...csvOptions(delimiter), to: mostRows });
    return { delimiter, rows: records.map((cells, i) => ({ number: i + 1, cells })) };
  } catch (error) {
    return { delimiter, rows: [], fault: messageOf(error) };
  }
}

/** Spreadsheets save an empty line for each row that is merely formatted, and DOS ends a file with Ctrl-Z. */
function withoutEmptyEnd(text: string): string {
  let end = text.length;
  while (end && ',;\t| \r\n\x1a'.includes(text[end - 1])) end--;
  return text.slice(0, end);
}

/** The first rows of some text, under each delimiter that it could have. The header decides between them. */
export function textTables(text: string, mostRows: number): Table[] {
  const body = withoutEmptyEnd(text);
  let cells = 0;
  for (const char of body) if (DELIMITERS.includes(char)) cells++;
  if (cells > MAX_CELLS)
    throw new UsageError('It has more than 5 million cells. Keep only the columns and rows that are needed.');
  return DELIMITERS.filter((delimiter) => delimiter === ',' || body.includes(delimiter)).map((delimiter) =>
    textTable(body, delimiter, mostRows),
  );
}
