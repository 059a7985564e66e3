import { Unzip, UnzipInflate, unzipSync, zipSync } from 'fflate';
import { UsageError } from '../../../src/errors.js';
import type { Cell, Table } from './table.js';

// read-excel-file keeps every cell that is merely formatted, and takes an error such as #DIV/0! for an empty cell.
// So each worksheet's XML is tidied as it is unpacked, and the library reads what is left.

const MAX_UNPACKED_BYTES = 1024 * 2 ** 20;
const MAX_FILLED_BYTES = 100 * 2 ** 20;
/** Rows times columns, out to the last filled cell. The library makes room for them all. */
const MAX_AREA = 20_000_000;
const PIECE_BYTES = 2 ** 14;

const EMPTY_CELL = /<(?:\w+:)?c(?: [^<>]*)?(?:\/>|><\/(?:\w+:)?c>)/g;
const EMPTY_ROW = /<(?:\w+:)?row\b[^<>]*(?:\/>|>\s*<\/(?:\w+:)?row>)/g;
const ERROR_TYPE = /(<(?:\w+:)?c [^<>]*)\bt="e"/g;
/** A script that writes a formula stores no result with it. */
const UNCALCULATED =
  /<c (r="\w+")(?: s="\d+")?(?: t="n")?><f\b[^<>]*(?:\/>|>[^<]*<\/f>)(?:<v ?\/>|<v><\/v>)?<\/c>/g;
const ADDRESS = /<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d+)"/g;

export function isWorkbook(head: Buffer): boolean {
  return ['504b0304', 'd0cf11e0'].includes(head.toString('hex', 0, 4));
}

function tooLarge(why: string): never {
  throw new UsageError(
    `The workbook is too large: ${why}. Keep only the table that is needed, or save it as CSV.`,
  );
}

/** One XML file of the workbook, without its empty cells and rows. Text is one character to a byte. */
class TidiedPart {
  readonly pieces: Buffer[] = [];
  bytes = 0;
  private pending = '';
  private lastRow = 0;
  private lastColumn = 0;

  constructor(private readonly isWorksheet: boolean) {}

  get area(): number {
    return this.lastRow * this.lastColumn;
  }

  add(data: Uint8Array, final: boolean): void {
    const text = Buffer.from(data.buffer, data.byteOffset, data.length).toString('latin1');
    // Only whole rows can be tidied.
    const rowStart = Math.max(...['<row ', '<row>', ':row '].map((start) => text.lastIndexOf(start)));
    const cut =
      final || !this.isWorksheet ? text.length : rowStart < 0 ? -1 : text.lastIndexOf('<', rowStart);
    if (cut < 0) {
      this.pending += text;
      if (this.pending.length > MAX_FILLED_BYTES) tooLarge('one of its rows never ends');
      return;
    }
    const whole = this.pending + text.slice(0, cut);
    this.pending = text.slice(cut);
    const kept = this.isWorksheet ? this.tidy(whole) : whole;
    this.pieces.push(Buffer.from(kept, 'latin1'));
    this.bytes += kept.length;
  }

  private tidy(xml: string): string {
    const kept = xml
      .replace(EMPTY_CELL, '')
      .replace(EMPTY_ROW, '')
      .replace(/<(?:\w+:)?dimension [^<>]*\/>/, '')
      .replace(ERROR_TYPE, '$1t="str"')
      .replace(UNCALCULATED, '<c $1 t="str"><v>#UNCALCULATED!</v></c>');
    for (const [, letters, row] of kept.matchAll(ADDRESS)) {
      const column = [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0);
      this.lastColumn = Math.max(this.lastColumn, column);
      this.lastRow = Math.max(this.lastRow, Number(row));
    }
    return kept;
  }
}

function isNeeded(name: string): boolean {
  return /\.(xml|rels)$/.test(name) && !/(drawings|charts|pivotCache|externalLinks)\/|calcChain/.test(name);
}

function tidied(bytes: Buffer): Buffer {
  let unpackedBytes = 0;
  const measure = (size: number): void => {
    if ((unpackedBytes += size) > MAX_UNPACKED_BYTES) tooLarge('it unpacks to more than 1 GB');
  };
  // The sizes that the zip file declares allow a refusal before anything is unpacked.
  unzipSync(bytes, { filter: ({ name, originalSize }) => Boolean(isNeeded(name) && measure(originalSize)) });
  unpackedBytes = 0;

  const parts = new Map<string, TidiedPart>();
  const total = (key: 'bytes' | 'area'): number =>
    [...parts.values()].reduce((sum, part) => sum + part[key], 0);
  const unzip = new Unzip((file) => {
    if (!isNeeded(file.name)) return;
    const part = new TidiedPart(/worksheets\/[^/]+\.xml$/.test(file.name));
    parts.set(file.name, part);
    file.ondata = (error, data, final) => {
      if (error) throw error;
      measure(data.length);
      part.add(data, final);
    };
    file.start();
  });
  unzip.register(UnzipInflate);
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    unzip.push(bytes.subarray(at, at + PIECE_BYTES), at + PIECE_BYTES >= bytes.length);
    if (total('bytes') > MAX_FILLED_BYTES) tooLarge('its filled cells take more than 100 MB');
    if (total('area') > MAX_AREA) tooLarge('its filled cells spread over more than 20 million places');
  }
  const files = [...parts].map(([name, part]) => [name, Buffer.concat(part.pieces.splice(0))] as const);
  return Buffer.from(zipSync(Object.fromEntries(files), { level: 0 }).buffer);
}

/** A workbook's dates have no zone. It keeps them as fractions of a day, so they are rounded to the second. */
function dateText(date: Date): string {
  const text = new Date(Math.round(date.getTime() / 1000) * 1000).toISOString().slice(0, 19);
  // A time of day alone falls on the workbook's first day.
  return text < '1904-01-02' ? text.slice(11) : text.replace('T00:00:00', '');
}

function cellOf(value: unknown): Cell {
  if (value instanceof Date) return dateText(value);
  return typeof value === 'number' ? value : `${(value as string | boolean | null) ?? ''}`;
}

/** A table for each worksheet. */
export async function workbookTables(bytes: Buffer): Promise<Table[]> {
  const { default: readWorkbook } = await import('read-excel-file/node');
  try {
    return (await readWorkbook(tidied(bytes))).map(({ sheet, data }) => ({
      worksheet: sheet,
      rows: data.map((cells, i) => ({
        number: i + 1,
        cells: cells.slice(0, cells.findLastIndex((cell) => cell !== null) + 1).map(cellOf),
      })),
    }));
  } catch (error) {
    if (error instanceof UsageError) throw error;
    throw new UsageError('It is not a readable .xlsx workbook. Save it as .xlsx or CSV, with no password.');
  }
}
