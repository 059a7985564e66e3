import type { Zone } from 'luxon';
import { squeeze } from '../../sheet/header.js';
import { zoneCellReader, zoneStated, type StatedZone } from '../../time/stated-zone.js';
import type { Columns, WindColumn } from './columns.js';
import { unitWithin, wordsOf, type SpeedUnit } from './titles.js';

export const STAMP_PLACES = ['start', 'middle', 'end'] as const;
export type StampPlace = (typeof STAMP_PLACES)[number];

/** A row's cells, trimmed. */
export type Cells = readonly string[];

/** What one row says. */
export interface Entry {
  /** The date and time, as written. */
  stamp: string;
  /** The zone that another of its cells states. */
  zone?: Zone;
  /** In the column's unit. Absent if it is missing or suspect. */
  speed?: number;
  /** The length of this reading's average, if it is not the layout's. */
  averageMin?: number;
  station?: string;
  /** The observation as a METAR, whose time is in UTC and whose wind has a unit. */
  metar?: string;
}

/** How to read one file, as its header shows. Its zone is the one that it states, or that its format fixes. */
export interface Layout extends Columns, StatedZone {
  /** The number of rows before the data. */
  headerRows: number;
  /** Set by a format whose time may be in any columns: true if the titles do not show which, so the user must say. */
  lacksTime?: boolean;
  /** The zone to assume if neither the file nor the user names one. */
  usualZone?: Zone;
  /** The length of each average, which its stamp ends, where the format fixes it. */
  averageMin?: number;
  /** Otherwise, if each reading is an average over the whole time between rows: where in that its stamp lies. */
  stampPlace?(column: WindColumn): StampPlace | undefined;
  /** What the user should know of how the file is read. */
  note?: string;
  /** Undefined for a row that is not a reading. */
  entry(cells: Cells, column: WindColumn): Entry | undefined;
}

/** What is known of a table besides its first rows. */
export interface Hints {
  /** Its cells are parted by spaces, so none can be empty. */
  spaced: boolean;
  windHeaderRow?: number;
  windTime?: string;
  windTimeFormat?: string;
}

export interface LogFormat {
  name: string;
  /** Undefined unless a file that starts with these rows is in this format. */
  layout(rows: readonly Cells[], hints: Hints): Layout | undefined;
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

/** The zones under titles in a small table above the header, as Open-Meteo's "utc_offset_seconds". Offsets come first. */
function zonesUnderTitles(rows: readonly Cells[]): StatedZone[] {
  const found = rows.flatMap((titles, row) =>
    titles.flatMap((title, i) => {
      const read = zoneCellReader(wordsOf(title));
      const end = rows.findIndex((cells, later) => later > row && !cells[i]);
      // In "Time zone,UTC" the zone is beside its title.
      const isBeside = !i && titles.filter(Boolean).length === 2;
      const stated =
        read &&
        (isBeside
          ? [titles[1]]
          : rows.slice(row + 1, end < 0 ? undefined : end).map((cells) => cells[i])
        ).map(read);
      const zone = stated?.at(0)?.zone;
      return zone && stated.every((each) => each.zone?.equals(zone))
        ? [{ zone, isOffset: /offset/i.test(title) }]
        : [];
    }),
  );
  return found.sort((x, y) => Number(y.isOffset) - Number(x.isOffset)).map(({ zone }) => ({ zone }));
}

const ZONE_LINE =
  /\b(?:time[ _]?zone|tz|(?:times|timestamps|dates)(?: are)?(?: given| shown)?(?: are| in)|all times(?= (?:utc|gmt|local)))\b(.*)/i;
const OFFSET_LINE = /\b((?:utc|gmt|tz|time[ _]?zone)[ _]?offset[\w ()]*?)\s*[:=]\s*(\S+)\s*$/i;

/** What the lines above the header state, such as "#DEBUG: Time Zone -> America/Chicago" or "All times are UTC". */
export function zoneInPreamble(rows: readonly Cells[]): StatedZone {
  const inLines = rows.map((cells): StatedZone => {
    const line = cells.join(' ');
    const [, title, offset] = OFFSET_LINE.exec(line) ?? [];
    return (title && zoneCellReader(wordsOf(title))?.(offset)) || zoneStated(ZONE_LINE.exec(line)?.[1] ?? '');
  });
  const stated = [...zonesUnderTitles(rows), ...inLines];
  return stated.find(({ zone }) => zone) ?? stated.find(({ standardTime }) => standardTime) ?? {};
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

/** A row's speed, from its one column or from two components. */
export function windIn(cells: Cells, { index, northIndex, unit }: WindColumn): number | undefined {
  if (northIndex === undefined) return speedIn(cells[index], unit);
  const [east, north] = [index, northIndex].map((i) => speedIn(cells[i]?.replace(/^'?[-−]/, ''), unit));
  return east === undefined || north === undefined ? undefined : Math.hypot(east, north);
}
