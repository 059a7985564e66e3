import { CsvError } from 'csv-parse/sync';
import { greatest } from 'd3-array';
import { UsageError } from '../../../src/errors.js';
import { withSource } from '../../../src/formats/byte-source.js';
import { commonest } from '../../../src/statistics/descriptive.js';
import { list } from '../../../src/text.js';
import { cellText } from '../sheet/cells.js';
import { decodeText, utf16Order } from '../sheet/decode.js';
import type { Cell } from '../sheet/table.js';
import { isWorkbook, tableOf, worksheetsOf } from '../sheet/workbook.js';
import { stampParser } from '../time/stamps.js';
import type { Cells, Layout } from './formats/format.js';
import { LOG_FORMATS } from './formats/index.js';
import { PLAIN_TABLE } from './formats/plain-table.js';
import { isNumber, rankOf } from './formats/table-head.js';
import { listedTime } from './formats/time-columns.js';
import { isNetcdf, openNetcdf } from './netcdf-file.js';
import type { WindOptions } from './options.js';
import { eachTextRow, firstRowsOf, splittersFor, type EachRow, type Splitter } from './text-rows.js';

const HEAD_BYTES = 2 ** 17;
const HEAD_ROWS = 400;

/** One way to read a file as rows: a delimiter, or a worksheet. */
interface Rows {
  /** The first of them. */
  head: readonly Cells[];
  splitter?: Splitter;
  worksheet?: string;
  eachRow: EachRow;
}

/** A log whose header has been recognised. */
export interface LogFile extends Rows {
  format: string;
  layout: Layout;
}

export function isSpaced({ splitter }: Rows): boolean {
  return splitter !== undefined && !splitter.delimiter;
}

/** A workbook's numbers carry the noise of binary fractions in their last digits. */
function textOf(cell: Cell): string {
  return cellText(typeof cell === 'number' ? Number(cell.toPrecision(15)) : cell);
}

function hasRightWidth({ head, layout }: LogFile): boolean {
  const widths = head
    .slice(layout.headerRows)
    .flatMap((cells) => (cells.some(Boolean) ? [cells.length] : []));
  return (commonest(widths) ?? layout.titles.length) === layout.titles.length;
}

/** Whether the first row has several cells, and none holds numbers that another delimiter would part. */
function isTidy({ head, layout }: LogFile): boolean {
  const parse = stampParser();
  const cells = head.at(layout.headerRows) ?? [];
  return (
    cells.length > 1 &&
    cells.every((cell) => !/\d"?[\s;|,]+"?-?\d/.test(cell) || isNumber(cell) || parse(cell))
  );
}

/** How well a file reads in one way. Of equals the first is taken. */
function merit(file: LogFile): number {
  const { winds, titles, lacksTime } = file.layout;
  const [tidy, delimited] = [file.worksheet !== undefined || isTidy(file), !isSpaced(file)];
  const signs = [
    tidy && delimited,
    winds.length > 0 && !lacksTime,
    titles.some(Boolean),
    tidy,
    delimited,
    !lacksTime,
    hasRightWidth(file),
  ];
  return rankOf(signs);
}

/** Which way is right does not depend on the columns that the user names, or their numbers would change. */
function recognise(ways: readonly Rows[], { windHeaderRow }: WindOptions): LogFile {
  for (const format of windHeaderRow === undefined ? LOG_FORMATS : [PLAIN_TABLE]) {
    const found = ways.flatMap((rows): LogFile[] => {
      const layout = format.layout(rows.head, { spaced: isSpaced(rows), windHeaderRow });
      return layout ? [{ ...rows, format: format.name, layout }] : [];
    });
    const logs = found.filter(
      ({ worksheet, layout }) => worksheet !== undefined && layout.winds.length && !layout.lacksTime,
    );
    if (logs.length > 1)
      throw new UsageError(
        `Worksheets ${list(logs.map(({ worksheet }) => `"${worksheet}"`))} each hold a wind log. Save those that are wanted as files of their own.`,
      );
    const best = greatest(found, merit);
    if (best) return best;
  }
  const known = list(
    LOG_FORMATS.slice(0, -1).map((format) => format.name),
    Infinity,
  );
  throw new UsageError(
    `It holds no wind: none of its first ${HEAD_ROWS} rows has a time and a number. If its cells are parted by something unusual, give --wind-delimiter. Other logs that can be read are NetCDF, ${known}.`,
  );
}

/** The file with the columns of time that the user lists, or with their cells as they are written, for a format. */
export function withUserTime(file: LogFile, options: WindOptions): LogFile {
  const { windTime, windTimeFormat } = options;
  if (!windTime && !windTimeFormat) return file;
  const { format, head, layout } = file;
  // A format that finds its own time must read the titles again, since they may state a zone.
  if (layout.lacksTime !== undefined) {
    const again = LOG_FORMATS.find(({ name }) => name === format)?.layout(head, {
      ...options,
      spaced: isSpaced(file),
    });
    return { ...file, layout: again ?? layout };
  }
  if (!windTime) return file;
  const time = listedTime(layout.titles, windTime);
  const entry: Layout['entry'] = (cells, column) => {
    const own = layout.entry(cells, column);
    return own && { ...own, stamp: time.stampOf(cells) };
  };
  return { ...file, layout: { ...layout, entry } };
}

async function worksheetRows(path: string): Promise<Rows[]> {
  const ways: Rows[] = [];
  for (const worksheet of await worksheetsOf(path))
    ways.push({
      worksheet: worksheet.name,
      head: (await tableOf(worksheet, HEAD_ROWS)).rows.map((row) => row.cells.map(textOf)),
      eachRow: (visit) => worksheet.eachRow((row) => visit(row.cells.map(textOf), row.number)),
    });
  return ways;
}

function textRows(path: string, head: Buffer, delimiter?: string): Rows[] {
  const order = utf16Order(head);
  // The head's last line, and even its last character, may be cut.
  const cut = head.length === HEAD_BYTES;
  const { text, guessed } = decodeText(
    cut && !order
      ? head.subarray(
          0,
          head.findLastIndex((byte) => byte < 32),
        )
      : head,
  );
  const lines = cut && order ? text.slice(0, Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'))) : text;
  const encoding = order ?? (guessed ? 'windows-1252' : 'utf-8');
  return splittersFor(lines, delimiter).flatMap((splitter) => {
    try {
      return {
        head: firstRowsOf(lines.replaceAll('\x1a', ''), splitter, HEAD_ROWS),
        splitter,
        eachRow: eachTextRow(path, encoding, splitter),
      };
    } catch (error) {
      if (error instanceof CsvError) return [];
      throw error;
    }
  });
}

export async function openLog(path: string, options: WindOptions): Promise<LogFile> {
  const head = withSource(path, (file) => file.peek(0, HEAD_BYTES));
  if (!head.length) throw new UsageError('It is empty.');
  if (/^(1f8b|425a68|fd377a)/.test(head.toString('hex', 0, 3)))
    throw new UsageError('It is compressed. Unpack it first.');
  if (isNetcdf(head)) return openNetcdf(path);
  return recognise(
    isWorkbook(head) ? await worksheetRows(path) : textRows(path, head, options.windDelimiter),
    options,
  );
}
