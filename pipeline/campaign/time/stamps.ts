import { DateTime } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { memo } from '../../../src/memo.js';
import { zoneNamed } from './zones.js';

export const DATE_ORDERS = ['day-first', 'month-first', 'year-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date as written, with its midnight under each order in which it is valid. Times here count as if in UTC. */
export type Day = { text: string } & Partial<Record<DateOrder, number>>;

/** A date and time as written. The order of its day, month and year is settled later, for a whole column. */
export interface Stamp {
  day: Day;
  /** Since midnight. Absent if only a date is written. */
  clockMs?: number;
  /** Minutes ahead of UTC, if the stamp says. */
  offsetMin?: number;
}

/** Each has spaces in place of its punctuation. */
const PLAIN_FORMATS = [
  'yyyy M d',
  'yyyyMMdd',
  'd MMM yyyy',
  'MMM d yyyy',
  'd MMMM yyyy',
  'MMMM d yyyy',
  'yyyy MMM d',
  'd MMM yy',
];
const ORDERED_FORMATS = {
  'day-first': ['d M yyyy', 'd M yy'],
  'month-first': ['M d yyyy', 'M d yy'],
  'year-first': ['yy MM dd'],
};

const WITH_CLOCK =
  /^(.{6,}?)(?:T|,?\s+(?:at\s+)?|_)(\d\d?)[:.h](\d\d)(?:[:.](\d\d(?:[.,]\d+)?))?\s*(?:([ap])(?:\.?\s?m\b\.?|$))?\s*(.*)$/i;
const COMPACT = /^((?:19|20)\d{6}|\d{4}-\d\d-\d\d)[T_ -]?(\d\d)(\d\d)?(\d\d(?:\.\d+)?)?()\s*([a-z+-].*)?$/i;

/** A spreadsheet counts days from here. */
export const SERIAL_ZERO_MS = Date.UTC(1899, 11, 30);

function midnightOf(words: string, formats: readonly string[]): number | undefined {
  for (const format of formats) {
    const date = DateTime.fromFormat(words, format, { zone: 'utc', locale: 'en-US' });
    if (date.isValid && date.year > 1900 && date.year < 2200) return date.toMillis();
  }
  return undefined;
}

function dayOf(text: string): Day | undefined {
  const words = text
    .replace(/^(mon|tue|wed|thu|fri|sat|sun)[a-z]*/i, '')
    .replace(/(?<=\d)(st|nd|rd|th)\b/i, '')
    .replace(/\bsept\b/i, 'Sep')
    .replace(/[\s,./年月日-]+/g, ' ')
    .trim();
  if (!/^(\w+ \w+ \d+|\d{8})$/.test(words)) return undefined;
  const plain = midnightOf(words, PLAIN_FORMATS);
  const midnights = DATE_ORDERS.flatMap((order): [DateOrder, number][] => {
    const midnightMs = plain ?? midnightOf(words, ORDERED_FORMATS[order]);
    return midnightMs === undefined ? [] : [[order, midnightMs]];
  });
  return midnights.length ? { text, ...Object.fromEntries(midnights) } : undefined;
}

export type StampParser = (text: string) => Stamp | undefined;

/** Returns a function from a count of milliseconds since 1970 to its stamp. */
export function stampCounter(): (ms: number, offsetMin?: number) => Stamp | undefined {
  const days = memo((day: number) => dayOf(new Date(day * DAY_MS).toISOString().slice(0, 10)));
  return (ms, offsetMin) => {
    const number = Math.floor(ms / DAY_MS);
    const day = Math.abs(number) < 1e6 ? days(number) : undefined;
    return day && { day, clockMs: ms - number * DAY_MS, offsetMin };
  };
}

/** Minutes ahead of UTC, if the text is an offset or stands for one. */
export function offsetIn(text: string): number | undefined {
  const zone = zoneNamed(text.replace(/\s*[[(].*/, ''));
  return zone?.isUniversal ? zone.offset(0) : undefined;
}

/**
 * Returns a parser of stamps. It remembers the dates that it has met, which makes a long log quick to read.
 * Loggers write the midnight that ends a day as 24:00, and some count on from there, up to `mostHours`.
 */
export function stampParser(mostHours = 24): StampParser {
  const days = memo(dayOf);
  const offsets = memo(offsetIn);
  const counted = stampCounter();
  return (written) => {
    const text = written.normalize('NFKC').replace(/^'/, '').replaceAll('−', '-');
    const [, date, hour, minute = 0, second = '0', half, zone] =
      WITH_CLOCK.exec(text) ?? COMPACT.exec(text) ?? [];
    if (date) {
      const day = days(date);
      const hours = half ? (Number(hour) % 12) + (half.toLowerCase() === 'p' ? 12 : 0) : Number(hour);
      const seconds = Number(second.replace(',', '.'));
      const clockMs = hours * HOUR_MS + Number(minute) * MINUTE_MS + Math.round(1000 * seconds);
      const offsetMin = zone ? offsets(zone) : undefined;
      const valid =
        clockMs <= mostHours * HOUR_MS &&
        Number(minute) < 60 &&
        seconds < 61 &&
        (!zone || offsetMin !== undefined);
      if (day && valid) return { day, clockMs, offsetMin };
    }
    // Unix time, in seconds or milliseconds; then a spreadsheet's count of days.
    if (/^1\d{9}(\.\d+)?$/.test(text)) return counted(Math.round(1000 * Number(text)), 0);
    if (/^1\d{12}$/.test(text)) return counted(Number(text), 0);
    if (/^[3-6]\d{4}([.,]\d+)?$/.test(text))
      return counted(SERIAL_ZERO_MS + 1000 * Math.round((Number(text.replace(',', '.')) * DAY_MS) / 1000));
    const day = date ? undefined : days(text);
    return day && { day };
  };
}

/** What the clock showed, counted as if it were UTC. NaN if the date is not valid in this order. */
export function clockTime({ day, clockMs = 0 }: Stamp, order: DateOrder): number {
  return (day[order] ?? NaN) + clockMs;
}

/** The orders in which every date of a column is valid. Of orders that give the same dates, only the first is listed. */
export function validOrders(stamps: readonly Stamp[]): DateOrder[] {
  const days = [...new Set(stamps.map(({ day }) => day))];
  const valid = DATE_ORDERS.filter((order) => days.every((day) => day[order] !== undefined));
  if (!valid.length) {
    const [notDayFirst, notMonthFirst] = DATE_ORDERS.map((order) =>
      days.find((day) => day[order] === undefined),
    );
    throw new UsageError(
      `"${notMonthFirst?.text}" has the day first, but "${notDayFirst?.text}" the month. Write every date as year-month-day.`,
    );
  }
  return valid.filter(
    (order, i) => !valid.slice(0, i).some((earlier) => days.every((day) => day[earlier] === day[order])),
  );
}

/** Of valid orders, those that people write: a year of two digits comes first in 24-07-15, but not in 15/07/24. */
export function customaryOrders(orders: readonly DateOrder[], stamps: readonly Stamp[]): DateOrder[] {
  const dashed = stamps.some(({ day }) => /^\d\d-\d\d-\d\d$/.test(day.text));
  return orders.filter((order) => order !== 'year-first' || dashed || orders.length === 1);
}

export function isAmbiguous({ day }: Stamp, orders: readonly DateOrder[]): boolean {
  return orders.some((order) => day[order] !== day[orders[0]]);
}

export function ambiguityOf({ day }: Stamp, orders: readonly DateOrder[]): string {
  const [parts, format] = orders.includes('year-first')
    ? ['day and year', 'd MMMM yyyy']
    : ['day and month', 'd MMMM'];
  const readings = orders.map((order) =>
    DateTime.fromMillis(day[order] ?? NaN, { zone: 'utc', locale: 'en-US' }).toFormat(format),
  );
  return `${parts} are ambiguous: "${day.text}" could be ${readings.join(' or ')}`;
}
