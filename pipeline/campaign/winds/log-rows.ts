import { FixedOffsetZone } from 'luxon';
import { UsageError } from '../../../src/errors.js';
import { memo } from '../../../src/memo.js';
import { median } from '../../../src/statistics/descriptive.js';
import { count, short } from '../../../src/text.js';
import { WIND } from '../field.js';
import { squeeze } from '../sheet/header.js';
import { formatParser } from '../time/stamp-format.js';
import { stampParser } from '../time/stamps.js';
import { columnNamed, seemsUnfit, type WindColumn } from './formats/columns.js';
import type { Cells } from './formats/format.js';
import { toMph, UNIT_NAMES, type SpeedUnit } from './formats/titles.js';
import { isSpaced, type LogFile } from './log-file.js';
import { parseMetar } from './metar.js';
import { gatherInto, type LogRow } from './minutes.js';
import type { WindOptions } from './options.js';
import { settle, TIME_CURE } from './questions.js';

export interface LogRows {
  rows: LogRow[];
  column: WindColumn;
  unit: SpeedUnit;
  /** Every station in the file, chosen or not, by its key. */
  stations: Map<string, string>;
  notes: string[];
  warnings: string[];
  /** Reads some of the rows again, one by one. */
  again: (visit: (row: LogRow) => void, wanted: (number: number) => boolean) => Promise<void>;
}

const MOST_MPH = WIND.range?.[1] ?? Infinity;
/** A spreadsheet's clock may count on past midnight, to 25:00 and beyond. */
const MOST_HOURS = 99;

/** A station's name, however it is spelt. Spreadsheets drop a number's leading zeros, and a position keeps its signs. */
export function stationKey(name: string): string {
  return /^-?[\d.]+,-?[\d.]+$/.test(name) ? name : squeeze(name).replace(/^0+(?=\d)/, '');
}

/** METAR text shows whether a unit that was only assumed is right. Knots and mph are 15% apart. */
function checkUnit({ rows, column, unit }: LogRows): void {
  const ratio = median(
    rows.flatMap(({ windMph, metar }) => (metar?.windMph && windMph > 0 ? [windMph / metar.windMph] : [])),
  );
  if (Math.abs(Math.log(ratio)) > 0.11)
    throw new UsageError(
      `Read as ${UNIT_NAMES[unit]}, column "${column.title}" is ${short(ratio, 2)} times the wind in its METAR text. Give its true unit with --wind-unit.`,
    );
}

/** The test of `--wind-where`. */
function rowFilter(titles: Cells, where?: string): (cells: Cells) => boolean {
  if (!where) return () => true;
  const [name, value] = where.split(/=(.*)/s).map((text) => text.trim());
  const index = columnNamed(titles, name, '--wind-where');
  return ({ [index]: cell = '' }) =>
    cell.toLowerCase() === value.toLowerCase() ||
    (cell !== '' && value !== '' && Number(cell) === Number(value));
}

/** Returns a function that says whether a row with no time starts another table, or this one again. */
function headerWatcher(
  { head, layout }: LogFile,
  column: WindColumn,
): (cells: Cells, number: number) => 'own' | 'other' | undefined {
  const keyOf = (cells: Cells): string => cells.filter(Boolean).join();
  const own = new Set(head.slice(0, layout.headerRows).map(keyOf));
  return (cells, number) => {
    if (own.has(keyOf(cells))) return 'own';
    const title = layout.titles[column.index];
    if (title && cells.includes(title) && cells[column.index] !== title)
      throw new UsageError(
        `Row ${number} starts a table with other columns. Keep each table in a file of its own.`,
      );
    const sharesTitle = cells.some((cell, i) => cell && cell === layout.titles[i]);
    return sharesTitle ? (cells[column.index] === title ? 'own' : 'other') : undefined;
  };
}

/** The rows of the chosen station, or of the first if none is chosen. */
export async function readRows(file: LogFile, options: WindOptions): Promise<LogRows> {
  const { layout, splitter } = file;
  const { windTimeFormat, windScale = 1 } = options;
  const parseStamp = windTimeFormat ? formatParser(windTimeFormat) : stampParser(MOST_HOURS);
  const column = settle(file, parseStamp, options);
  const [keyOf, fixedZone] = [
    memo(stationKey),
    memo((offsetMin: number) => FixedOffsetZone.instance(offsetMin)),
  ];
  const [isKept, headerIn] = [rowFilter(layout.titles, options.windWhere), headerWatcher(file, column)];
  const [width, hasTitles, spaced] = [layout.titles.length, layout.titles.some(Boolean), isSpaced(file)];
  const stations = new Map<string, string>();
  const timeless = { rows: 0, first: '' };
  let wantedStation = options.windStation && stationKey(options.windStation);
  let [otherTableAt, inOtherTable] = [0, false];

  const rowOf = (cells: Cells, number: number): LogRow | undefined => {
    if (number <= layout.headerRows || !cells.some(Boolean) || cells[0].startsWith('#')) return undefined;
    const entry = layout.entry(cells, column);
    if (!entry) return undefined;
    const stamp = parseStamp(entry.stamp ?? '');
    if (!stamp) {
      const header = headerIn(cells, number);
      if (header) inOtherTable = header === 'other';
      if (inOtherTable) otherTableAt ||= number;
      else if (!header && !timeless.rows++) timeless.first = `row ${number}, "${entry.stamp ?? ''}"`;
      return undefined;
    }
    if (inOtherTable || !isKept(cells)) return undefined;
    if (splitter?.delimiter && hasTitles && cells.findLastIndex(Boolean) >= width)
      throw new UsageError(
        `Row ${number} has ${cells.length} cells, and the header ${width}. Put quotes round any that holds a "${splitter.delimiter}". If it is the header that is short, give --wind-header-row 0 and the columns' numbers.`,
      );
    if (entry.station) {
      const key = keyOf(entry.station);
      if (!stations.has(key)) stations.set(key, entry.station);
      if (key !== (wantedStation ??= key)) return undefined;
    }
    // Between spaces, a value that is missing or has a space in it makes the columns after it slip.
    const windMph =
      spaced && cells.length !== width ? NaN : toMph(windScale * (entry.speed ?? NaN), column.unit);
    return {
      number,
      day: stamp.day,
      clockMs: stamp.clockMs,
      zone: stamp.offsetMin === undefined ? entry.zone : fixedZone(stamp.offsetMin),
      windMph: windMph <= MOST_MPH ? windMph : NaN,
      averageMin: entry.averageMin,
      metar: entry.metar ? parseMetar(entry.metar) : undefined,
    };
  };
  const again: LogRows['again'] = (visit, wanted) => {
    inOtherTable = false;
    return file.eachRow((cells, number) => {
      const row = wanted(number) && rowOf(cells, number);
      if (row) visit(row);
    }, wanted);
  };

  const read: LogRows = { rows: [], column, unit: column.unit, stations, notes: [], warnings: [], again };
  await again(gatherInto(read.rows), () => true);
  if (timeless.rows) {
    const fault = `${count(timeless.rows, 'row')} with no date and time that can be read (the first is ${timeless.first})`;
    const timed = read.rows.reduce(
      (sum, { minute }) => sum + (minute ? minute.usable + minute.unusable : 1),
      0,
    );
    if (timeless.rows > timed && stations.size < 2) throw new UsageError(`It has ${fault}. ${TIME_CURE}`);
    read.notes.push(`Left out: ${fault}.`);
  }
  if (otherTableAt) read.notes.push(`Left out: another table, from row ${otherTableAt}.`);
  if (read.rows.length > 1 && read.rows.every((row) => row.clockMs === undefined))
    throw new UsageError(`Its dates, such as "${read.rows[0].day.text}", have no time of day. ${TIME_CURE}`);
  if (seemsUnfit(layout, column))
    read.warnings.push(
      `By its title, column "${column.title}" is a gust, a component or the like, and not a mean wind.`,
    );
  if (column.unitIsAssumed) checkUnit(read);
  return read;
}
