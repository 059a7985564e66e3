import { DateTime } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { memo } from '../../../src/memo.js';
import { zoneNamed } from './zones.js';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** A date as written, with its midnight under each order in which it is valid. Times here count as if in UTC. */
export type Day = { text: string } & Partial<Record<DateOrder, number>>;

/** A date and time as written. Which of day and month comes first is settled later, for a whole column. */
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
const ORDERED_FORMATS = { 'day-first': ['d M yyyy', 'd M yy'], 'month-first': ['M d yyyy', 'M d yy'] };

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
  const [dayFirst, monthFirst] = DATE_ORDERS.map(
    (order) => plain ?? midnightOf(words, ORDERED_FORMATS[order]),
  );
  return (dayFirst ?? monthFirst) === undefined
    ? undefined
    : { text, 'day-first': dayFirst, 'month-first': monthFirst };
}

/** Returns a parser of stamps. It remembers the dates that it has met, which makes a long log quick to read. */
export function stampParser(): (text: string) => Stamp | undefined {
  const days = memo(dayOf);
  const offsets = memo((text: string) => {
    const zone = zoneNamed(text.replace(/\s*[[(].*/, ''));
    return zone?.isUniversal ? zone.offset(0) : undefined;
  });
  const counted = (ms: number, offsetMin?: number): Stamp | undefined => {
    const day = days(new Date(ms).toISOString().slice(0, 10));
    return day && { day, clockMs: ms % DAY_MS, offsetMin };
  };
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
      // Loggers write the midnight that ends a day as 24:00.
      const valid =
        clockMs <= DAY_MS && Number(minute) < 60 && seconds < 61 && (!zone || offsetMin !== undefined);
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

/** The order in which every date of a column is valid. It is undefined if both are, and they differ. */
export function provenOrder(stamps: readonly Stamp[]): DateOrder | undefined {
  const [notDayFirst, notMonthFirst] = DATE_ORDERS.map((order) =>
    stamps.find(({ day }) => day[order] === undefined),
  );
  if (notDayFirst && notMonthFirst)
    throw new UsageError(
      `"${notMonthFirst.day.text}" has the day first, but "${notDayFirst.day.text}" the month. Write every date as year-month-day.`,
    );
  if (notDayFirst) return 'month-first';
  return notMonthFirst || !stamps.some(isAmbiguous) ? 'day-first' : undefined;
}

export function isAmbiguous({ day }: Stamp): boolean {
  return day['day-first'] !== day['month-first'];
}

export function ambiguityOf({ day }: Stamp): string {
  const readings = DATE_ORDERS.map((order) =>
    DateTime.fromMillis(day[order] ?? NaN, { zone: 'utc', locale: 'en-US' }).toFormat('d MMMM'),
  );
  return `day and month are ambiguous: "${day.text}" could be ${readings.join(' or ')}`;
}
