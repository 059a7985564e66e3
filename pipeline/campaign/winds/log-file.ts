import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { CsvError, parse } from 'csv-parse';
import { UsageError } from '../../../src/errors.js';
import { withSource } from '../../../src/formats/byte-source.js';
import { commonest } from '../../../src/statistics/descriptive.js';
import { list } from '../../../src/text.js';
import { cellText } from '../sheet/cells.js';
import { csvOptions, decodeText, textTables, utf16Order } from '../sheet/decode.js';
import type { Cell, Table } from '../sheet/table.js';
import { isWorkbook, tableOf, worksheetsOf } from '../sheet/workbook.js';
import type { Cells, Layout } from './formats/format.js';
import { LOG_FORMATS } from './formats/index.js';

const HEAD_BYTES = 2 ** 16;
const HEAD_ROWS = 120;

/** A log whose header has been recognised. Its rows are streamed, so that a long log needs little memory. */
export interface LogFile {
  format: string;
  layout: Layout;
  delimiter?: string;
  eachRow(visit: (cells: Cells, row: number) => void): Promise<void>;
}

/** A workbook's numbers carry the noise of binary fractions in their last digits. */
function textOf(cell: Cell): string {
  return cellText(typeof cell === 'number' ? Number(cell.toPrecision(15)) : cell);
}

function recognise(tables: readonly Table[]): { table: Table; format: string; layout: Layout } {
  const heads = tables.map((table) => table.rows.map((row) => row.cells.map(textOf)));
  for (const format of LOG_FORMATS) {
    const found = tables.flatMap((table, i) => {
      const layout = format.layout(heads[i]);
      return layout ? [{ table, format: format.name, layout }] : [];
    });
    const windy = found.filter(({ layout }) => layout.winds.length);
    if (windy.length > 1 && windy[0].table.worksheet !== undefined) {
      const names = list(windy.map(({ table }) => `"${table.worksheet}"`));
      throw new UsageError(
        `Worksheets ${names} each hold a wind log. Save those that are wanted as files of their own.`,
      );
    }
    // The right delimiter gives the most columns.
    const [best] = (windy.length ? windy : found).sort(
      (x, y) => y.layout.titles.length - x.layout.titles.length,
    );
    if (best) return best;
  }
  const known = list(LOG_FORMATS.slice(0, -1).map((format) => format.name));
  throw new UsageError(
    `No header names a time column and a wind, above rows with dates and times such as 2024-06-01 12:30. Other logs that can be read are ${known}.`,
  );
}

async function streamRows(
  path: string,
  encoding: string,
  { delimiter = ',', rows }: Table,
  visit: (cells: Cells, row: number) => void,
): Promise<void> {
  const decoder = new TextDecoder(encoding);
  // The CSV parser is many times slower on rows whose width differs from the first row's. A log's first row may be a
  // title, so an empty row of the usual width is put before it.
  const rowZero = `${delimiter.repeat((commonest(rows.map(({ cells }) => cells.length)) ?? 1) - 1)}\n`;
  let row = 0;
  try {
    await pipeline(
      createReadStream(path),
      async function* (pieces: AsyncIterable<Buffer>) {
        yield rowZero;
        for await (const piece of pieces)
          yield decoder.decode(piece, { stream: true }).replaceAll('\x1a', '');
      },
      parse(csvOptions(delimiter)),
      async (records: AsyncIterable<string[]>) => {
        for await (const cells of records) visit(cells.map(cellText), row++);
      },
    );
  } catch (error) {
    throw error instanceof CsvError ? new UsageError(`${error.message}. Check its quotes.`) : error;
  }
}

async function openWorkbook(path: string): Promise<LogFile> {
  const worksheets = await worksheetsOf(path);
  const heads: Table[] = [];
  for (const worksheet of worksheets) heads.push(await tableOf(worksheet, HEAD_ROWS));
  const { table, ...found } = recognise(heads);
  const worksheet = worksheets[heads.indexOf(table)];
  return {
    ...found,
    eachRow: (visit) => worksheet.eachRow((row) => visit(row.cells.map(textOf), row.number)),
  };
}

export async function openLog(path: string): Promise<LogFile> {
  const head = withSource(path, (file) => file.peek(0, HEAD_BYTES));
  if (!head.length) throw new UsageError('It is empty.');
  if (/^(1f8b|425a68|fd377a)/.test(head.toString('hex', 0, 3)))
    throw new UsageError('It is compressed. Unpack it first.');
  if (isWorkbook(head)) return openWorkbook(path);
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
  const { table, ...found } = recognise(textTables(lines, HEAD_ROWS));
  const encoding = order ?? (guessed ? 'windows-1252' : 'utf-8');
  return {
    ...found,
    delimiter: table.delimiter,
    eachRow: (visit) => streamRows(path, encoding, table, visit),
  };
}
