import type { Zone } from 'luxon';
import { squeeze } from '../../sheet/header.js';
import { zoneWithin } from '../../time/zones.js';
import { unitWithin, type Columns, type SpeedUnit, type WindColumn } from './columns.js';

export const STAMP_PLACES = ['start', 'middle', 'end'] as const;
export type StampPlace = (typeof STAMP_PLACES)[number];

/** A row's cells, trimmed. */
export type Cells = readonly string[];

/** What one row says. */
export interface Entry {
  /** The date and time, as written. */
  stamp: string;
  /** In the column's unit. Absent if it is missing or suspect. */
  speed?: number;
  /** The length of this reading's average, if it is not the layout's. */
  averageMin?: number;
  station?: string;
  /** The observation as a METAR, whose time is in UTC and whose wind has a unit. */
  metar?: string;
}

/** How to read one file, as its header shows. */
export interface Layout extends Columns {
  /** The number of rows before the data. */
  headerRows: number;
  /** The zone that the file states, or that its format fixes. */
  zone?: Zone;
  /** The zone to assume if neither the file nor the user names one. */
  usualZone?: Zone;
  /** The clock keeps standard time all year. */
  standardTime?: boolean;
  /** The length of each average, which its stamp ends, where the format fixes it. */
  averageMin?: number;
  /** Otherwise, if each reading is an average over the whole time between rows: where in that its stamp lies. */
  stampPlace?(column: WindColumn): StampPlace | undefined;
  /** What the user should know of how the file is read. */
  note?: string;
  /** Undefined for a row that is not a reading. */
  entry(cells: Cells, column: WindColumn): Entry | undefined;
}

export interface LogFormat {
  name: string;
  /** Undefined unless a file that starts with these rows is in this format. */
  layout(rows: readonly Cells[]): Layout | undefined;
}

/** Finds the first row that has all these titles, in any letter case. `at` gives a title's column, or -1. */
export function rowWith(
  rows: readonly Cells[],
  ...names: RegExp[]
): { headerRows: number; titles: Cells; at: (name: RegExp) => number } | undefined {
  for (const [i, titles] of rows.entries()) {
    const squeezed = titles.map(squeeze);
    const at = (name: RegExp): number => squeezed.findIndex((title) => name.test(title));
    if (names.every((name) => at(name) >= 0)) return { headerRows: i + 1, titles, at };
  }
  return undefined;
}

/** The zone in a line above the header, such as "#DEBUG: Time Zone -> America/Chicago" or "All times are UTC". */
export function zoneInPreamble(rows: readonly Cells[]): Zone | undefined {
  return rows
    .map((cells) => /\b(?:time ?zone|tz|times (?:are|in))\b(.*)/i.exec(cells.join(' '))?.[1] ?? '')
    .map(zoneWithin)
    .find(Boolean);
}

/** Loggers write nines for a missing value. Other codes are negative or huge, and fail as speeds. */
const NINES = /^99+(\.9*0*)?$/;

/** A cell's speed. Anything but a plain number, or one with the column's unit, is a code for missing or suspect. */
export function speedIn(cell = '', unit?: SpeedUnit): number | undefined {
  if (/^calm$/i.test(cell)) return 0;
  const [, digits, rest] =
    /^'?\+?((?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*(.*)$/i.exec(cell.normalize('NFKC')) ?? [];
  if (!digits || (rest && (!unit || unitWithin(rest) !== unit))) return undefined;
  const text = digits.replace(',', '.');
  return NINES.test(text) ? undefined : Number(text);
}
