import { UsageError } from '../../../src/errors.js';
import { memo } from '../../../src/memo.js';
import { median } from '../../../src/statistics/descriptive.js';
import { count, short } from '../../../src/text.js';
import { WIND } from '../field.js';
import { squeeze } from '../sheet/header.js';
import { stampParser, type Stamp } from '../time/stamps.js';
import {
  chooseColumn,
  isScaled,
  toMph,
  UNIT_NAMES,
  type SpeedUnit,
  type WindColumn,
} from './formats/columns.js';
import type { LogFile } from './log-file.js';
import { parseMetar, type Metar } from './metar.js';
import type { WindOptions } from './options.js';

/** One of a log's rows, with its time still as the station's clock showed it. */
export interface LogRow extends Stamp {
  number: number;
  /** NaN if it is missing or suspect. */
  windMph: number;
  averageMin: number | undefined;
  metar: Metar | undefined;
}

export interface LogRows {
  rows: LogRow[];
  column: WindColumn;
  unit: SpeedUnit;
  /** Every station in the file, chosen or not, by its key. */
  stations: Map<string, string>;
  notes: string[];
}

const MOST_MPH = WIND.range?.[1] ?? Infinity;

/** A station's name, however it is spelt. Spreadsheets drop a number's leading zeros. */
export function stationKey(name: string): string {
  return squeeze(name).replace(/^0+(?=\d)/, '');
}

function unitOf(column: WindColumn, given: SpeedUnit | undefined): SpeedUnit {
  const { title, unit, unitIsAssumed } = column;
  if (isScaled(column))
    throw new UsageError(
      `Column "${title}" is in a multiple or a fraction of its unit. Convert it to mph, m/s, knots or km/h, and say so in its title.`,
    );
  if (unit && given && unit !== given && !unitIsAssumed)
    throw new UsageError(
      `Column "${title}" is in ${UNIT_NAMES[unit]}, but --wind-unit is ${given}. Leave that out.`,
    );
  const chosen = given ?? unit;
  if (chosen) return chosen;
  throw new UsageError(
    `Column "${title}" has no unit that is known. Give --wind-unit mph, mps, kt or kmh, or put the unit in its title.`,
  );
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

/** The rows of the chosen station, or of the first if none is chosen. */
export async function readRows(file: LogFile, options: WindOptions): Promise<LogRows> {
  const { layout, delimiter } = file;
  const chosen = chooseColumn(layout, options.windColumn);
  const column = { ...chosen, unit: unitOf(chosen, options.windUnit) };
  const read: LogRows = { rows: [], column, unit: column.unit, stations: new Map(), notes: [] };
  const parseStamp = stampParser();
  const keyOf = memo(stationKey);
  const titles = layout.titles.filter(Boolean).join();
  const timeless = { rows: 0, first: '' };
  let wanted = options.windStation && stationKey(options.windStation);

  await file.eachRow((cells, number) => {
    if (number <= layout.headerRows || !cells.some(Boolean) || cells[0].startsWith('#')) return;
    const entry = layout.entry(cells, column);
    if (!entry) return;
    const stamp = parseStamp(entry.stamp ?? '');
    if (!stamp) {
      if (cells.includes(column.title) && cells[column.index] !== column.title)
        throw new UsageError(
          `Row ${number} starts a table with other columns. Keep each table in a file of its own.`,
        );
      if (cells.filter(Boolean).join() !== titles && !timeless.rows++)
        timeless.first = `row ${number}, "${entry.stamp ?? ''}"`;
      return;
    }
    if (delimiter && cells.findLastIndex(Boolean) >= layout.titles.length)
      throw new UsageError(
        `Row ${number} has ${cells.length} cells, and the header ${layout.titles.length}. Put quotes round any that holds a "${delimiter}".`,
      );
    if (entry.station) {
      const key = keyOf(entry.station);
      if (!read.stations.has(key)) read.stations.set(key, entry.station);
      if (key !== (wanted ??= key)) return;
    }
    const windMph = toMph(entry.speed ?? NaN, column.unit);
    read.rows.push({
      number,
      day: stamp.day,
      clockMs: stamp.clockMs,
      offsetMin: stamp.offsetMin,
      windMph: windMph <= MOST_MPH ? windMph : NaN,
      averageMin: entry.averageMin,
      metar: parseMetar(entry.metar),
    });
  });

  if (timeless.rows) {
    const fault = `${count(timeless.rows, 'row')} with no date and time that can be read (the first is ${timeless.first})`;
    if (timeless.rows > read.rows.length && read.stations.size < 2)
      throw new UsageError(`It has ${fault}. Write times as 2024-06-01 12:30.`);
    read.notes.push(`Left out: ${fault}.`);
  }
  if (read.rows.length > 1 && read.rows.every((row) => row.clockMs === undefined))
    throw new UsageError(`Its dates, such as "${read.rows[0].day.text}", have no time of day.`);
  if (column.unitIsAssumed) checkUnit(read);
  return read;
}
