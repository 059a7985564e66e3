import { createReadStream } from 'node:fs';
import { CsvError, parse } from 'csv-parse/sync';
import { minIndex } from 'd3-array';
import { UsageError } from '../../../src/errors.js';
import { cellText } from '../sheet/cells.js';
import { csvOptions, MAX_ROW_BYTES } from '../sheet/decode.js';
import type { Cells } from './formats/format.js';

// From text to rows of cells.

/** One way to part a line into cells. */
export interface Splitter {
  /** Absent if spaces part them. */
  delimiter?: string;
  split: (line: string) => string[];
}

/** Visits rows, which are numbered from 1. Those that are not `wanted` may be passed over. */
export type EachRow = (
  visit: (cells: Cells, row: number) => void,
  wanted?: (row: number) => boolean,
) => Promise<void>;

const LINE_END = /\r\r\n|\r\n|\n|\r/;
/** Quoted text, or a word with any unit in brackets after it, as in "wind (m/s)". */
const WORD = String.raw`"[^"]*"|\S+(?: [([][^)\]]*[)\]](?!\S))?`;
const CLOCK = String.raw`\d\d?:\d\d\S*(?: [ap]\.?m?\.?(?!\S))?`;
const STAMP = String.raw`\d+[-/.]\w+[-/.]\d+ +${CLOCK}(?: (?:utc|gmt|[+-]\d\d:?\d\d)(?!\S))?`;

function spaced(cell: string): Splitter {
  const pattern = new RegExp(cell, 'gi');
  // A header that is written as a comment keeps its mark, which is not a cell.
  return {
    split: (line) =>
      (line.replace(/^\s*#\s+/, '#').match(pattern) ?? []).map((text) => text.replace(/^"(.*)"$/, '$1')),
  };
}

/** A space may also lie within a time, or within a title if the columns are two spaces apart. The header decides. */
const SPACED = [WORD, `${CLOCK}|${WORD}`, `${STAMP}|${WORD}`, String.raw`\S+(?: \S+)*`].map(spaced);

function delimited(delimiter: string): Splitter {
  return { delimiter, split: (line) => line.split(delimiter) };
}

/** The ways in which some text may be split, or those that `--wind-delimiter` allows. A comma may be a decimal one. */
export function splittersFor(text: string, given?: string): Splitter[] {
  if (given) return given === 'space' ? SPACED : [delimited(given === 'tab' ? '\t' : given)];
  return [...['\t', ';', '|', ','].filter((delimiter) => text.includes(delimiter)).map(delimited), ...SPACED];
}

/** Without quotes that only wrap a plain cell, as loggers put round each stamp. */
function withoutPlainQuotes(text: string, delimiter: string): string {
  const mark = `\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return text.replace(new RegExp(`(?<=^|${mark})"([^"\\r\\n${mark}]*)"(?=$|${mark})`, 'gm'), '$1');
}

/**
 * The rows in some whole lines, each split only when it is asked for. The CSV parser is several times slower than a
 * plain split, so it is kept for text whose quotes mean something.
 */
function rowsIn(text: string, { delimiter, split }: Splitter, mostRows?: number): (() => Cells)[] {
  const clean = /[\u200b\ufeff=']/.test(text) ? cellText : (cell: string): string => cell.trim();
  const plain = delimiter && text.includes('"') ? withoutPlainQuotes(text, delimiter) : text;
  if (delimiter && plain.includes('"'))
    return parse(text, { ...csvOptions(delimiter), to: mostRows }).map((cells) => () => cells.map(clean));
  const lines = plain.split(LINE_END, mostRows);
  if (!lines.at(-1)) lines.pop();
  return lines.map((line) => () => split(line).map(clean));
}

/** The middle of each cell, in characters along its line. */
function middlesOf(line: string, cells: Cells): number[] {
  let end = 0;
  return cells.map((cell) => (end = line.indexOf(cell, end) + cell.length) - cell.length / 2);
}

/**
 * A file's first rows. Between spaces, a row of a header may leave some columns blank, as Davis's upper one does. Its
 * words are then put in the columns of the fuller row that they stand over or under.
 */
export function firstRowsOf(text: string, splitter: Splitter, mostRows: number): Cells[] {
  const rows = rowsIn(text, splitter, mostRows).map((cellsOf) => cellsOf());
  if (splitter.delimiter) return rows;
  const lines = text.split(LINE_END, mostRows);
  const isWords = (i: number): boolean =>
    /\p{L}/u.test(lines[i] ?? '') && !/\d:\d|\s\d+(\s|$)/.test(lines[i]);
  return rows.map((cells, i) => {
    const fuller = [i + 1, i - 1].find((k) => isWords(k) && rows[k].length > cells.length);
    if (fuller === undefined || !isWords(i) || !lines[i].startsWith('   ')) return cells;
    const middles = middlesOf(lines[fuller], rows[fuller]);
    const places = middlesOf(lines[i], cells).map((own) =>
      minIndex(middles, (middle) => Math.abs(middle - own)),
    );
    return middles.map((_, column) => cells.filter((_cell, k) => places[k] === column).join(' '));
  });
}

/** Streams a file's rows, so that a long log needs little memory. */
export function eachTextRow(path: string, encoding: string, splitter: Splitter): EachRow {
  return async (visit, wanted) => {
    const decoder = new TextDecoder(encoding);
    let [pending, row] = ['', 0];
    const take = (length: number, isLast: boolean): void => {
      try {
        for (const cellsOf of rowsIn(pending.slice(0, length), splitter))
          if (wanted?.(++row) ?? ++row) visit(cellsOf(), row);
        pending = pending.slice(length);
      } catch (error) {
        if (!(error instanceof CsvError)) throw error;
        // A quoted cell may run on into the next piece of the file.
        if (isLast || error.code !== 'CSV_QUOTE_NOT_CLOSED')
          throw new UsageError(`A quote after row ${row} is not closed. Check its quotes.`);
      }
    };
    for await (const piece of createReadStream(path) as AsyncIterable<Buffer>) {
      pending += decoder.decode(piece, { stream: true }).replaceAll('\x1a', '');
      // A carriage return at the very end may be half of a line's end.
      take(pending.lastIndexOf('\n') + 1 || pending.replace(/\r+$/, '').lastIndexOf('\r') + 1, false);
      if (pending.length > 2 * MAX_ROW_BYTES)
        throw new UsageError(`Row ${row + 1} does not end. Check its quotes.`);
    }
    take(pending.length, true);
  };
}
