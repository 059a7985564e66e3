import { pairs } from 'd3-array';
import { formatParser } from '../../time/stamp-format.js';
import type { StampParser } from '../../time/stamps.js';
import type { Cells } from './format.js';
import { isNumber, type TableHead } from './table-head.js';
import { wordsOf } from './titles.js';

// The dates and the times of day that a table's columns hold, whole or in parts.

export interface Column {
  index: number;
  title: string;
  /** The title's words, without its zone, or anything in brackets. */
  words: string;
  /** Its first cells that are not empty. */
  cells: string[];
}

/** A date, a time of day, or both. */
export interface TimePart {
  indices: number[];
  /** Its columns' titles, which may say which clock it is on. */
  title: string;
  /** As one text, for the parser of stamps. */
  stampOf(cells: Cells): string;
}

const CLOCK = /^\d\d?[:.h]\d\d([:.]\d\d([.,]\d+)?)?\s*([ap](\.?m\.?)?)?\s*([a-z]{1,4}|[+-][\d:]+)?$/i;
const MIDNIGHT = /[T ]0?0:00(:00(\.0+)?)?Z?$| 12:00(:00)? AM$/;

const PARTS = {
  year: /^(year|yyyy|yy|yr|jahr)$/,
  month: /^(month|mon|mo|monat)$/,
  day: /^(day|dd|dy|day of month|tag)$/,
  dayOfYear: /^(doy|day of year|dayofyear|yday|jday|julian day)$/,
  hour: /^(hours?|hour of (the )?day|hh|hr|hh24|stunde)$/,
  minute: /^(minut\p{L}*( of (the )?hour)?|mins|mn|mi)$/u,
  second: /^(seconds?|secs?|ss)$/,
};
type Part = keyof typeof PARTS;
/** These mean one thing after one column and another elsewhere: "Min" may be a minimum, and "mm" rain. */
const AFTER: Partial<Record<Part, [title: RegExp, previous: Part[]]>> = {
  month: [/^mm?$/, ['year', 'day']],
  minute: [/^(mm?|min)$/, ['hour']],
};

export function mostly<T>(cells: readonly T[], test: (cell: T) => unknown): boolean {
  return 2 * cells.filter(test).length >= Math.max(cells.length, 1);
}

export function columnsOf({ titles, subtitles, data }: TableHead): Column[] {
  return titles.map((title, index) => ({
    index,
    title: `${title} (${subtitles[index]})`,
    words: wordsOf(title.replace(/[([].*/s, ''))
      .replace(/(utc|gmt)( (plus|minus))?[ \d]*|\b(local|standard|lst|z|[ecmp][sd]t|ces?t)\b/g, '')
      .trim(),
    cells: data.flatMap((cells) => cells[index] || []),
  }));
}

/** The sole column for a part of the date or time. */
function columnFor(columns: readonly Column[], part: Part): Column | undefined {
  const [title, previous] = AFTER[part] ?? [];
  const found = columns.filter(
    ({ words, cells }, i) =>
      (part === 'month' || mostly(cells, isNumber)) &&
      (PARTS[part].test(words) ||
        (previous && title?.test(words) && previous.some((each) => PARTS[each].test(columns[i - 1]?.words)))),
  );
  return found.length === 1 ? found[0] : undefined;
}

/** Whether whole numbers can only be HHMM. A count of minutes would pass 59, and one of seconds 2400. */
function isHhmm({ cells, words }: Column): boolean {
  const valid =
    mostly(cells, isNumber) &&
    cells.filter(isNumber).every((cell) => /^\d{1,4}$/.test(cell) && +cell <= 2400 && +cell % 100 < 60);
  const crossesHour = pairs(cells.map(Number)).some(
    ([x, y]) => Math.abs(Math.floor(y / 100) - Math.floor(x / 100)) === 1 && Math.abs(y - x) <= 100,
  );
  return (
    valid &&
    (/hh ?mm/.test(words) || cells.every((cell) => cell.length === 4) || (crossesHour && cells.length > 3))
  );
}

/** Whether "12.50" and the like may be decimal hours. */
function mayBeDecimal({ cells }: Column): boolean {
  const fractions = cells
    .filter(isNumber)
    .map((cell) => Number(cell.split('.')[1] ?? 0))
    .filter(Boolean);
  return (
    fractions.some((each) => each >= 60) ||
    (fractions.length > 0 && fractions.every((each) => each % 25 === 0))
  );
}

export function timePart(columns: readonly (Column | undefined)[], stampOf: TimePart['stampOf']): TimePart {
  const present = columns.filter((column) => column !== undefined);
  return {
    indices: present.map(({ index }) => index),
    title: present.map(({ title }) => title).join(' '),
    stampOf,
  };
}

export function datesIn(all: readonly Column[], titled: readonly Column[], parse: StampParser): TimePart[] {
  const whole = titled.filter(({ cells }) => mostly(cells, parse));
  // A spreadsheet may have given each date a midnight, or left it as a count of days.
  const dateOf = (cell = ''): string =>
    isNumber(cell) ? (parse(cell)?.day.text ?? '') : cell.replace(MIDNIGHT, '');
  if (whole.length) return whole.map((date) => timePart([date], (cells) => dateOf(cells[date.index])));
  const [year, month, day, dayOfYear] = (['year', 'month', 'day', 'dayOfYear'] as const).map((part) =>
    columnFor(all, part),
  );
  if (!year) return [];
  const yearOf = (cells: Cells): string =>
    (cells[year.index] ?? '').replace(/^\d\d$/, (yy) => `${+yy < 69 ? 20 : 19}${yy}`);
  if (month && day)
    return [
      timePart([year, month, day], (cells) => `${yearOf(cells)}-${cells[month.index]}-${cells[day.index]}`),
    ];
  if (!dayOfYear?.cells.every((cell) => /^\d+$/.test(cell))) return [];
  const ordinal = formatParser('%Y %j');
  return [
    timePart(
      [year, dayOfYear],
      (cells) => ordinal(`${yearOf(cells)} ${cells[dayOfYear.index]}`)?.day.text ?? '',
    ),
  ];
}

export function clocksIn(all: readonly Column[], titled: readonly Column[]): TimePart[] {
  const whole = titled.flatMap((clock) => {
    const cellOf = (cells: Cells): string => cells[clock.index] ?? '';
    if (mostly(clock.cells, (cell) => CLOCK.test(cell)) && !mayBeDecimal(clock))
      return timePart([clock], cellOf);
    if (!isHhmm(clock)) return [];
    return timePart(
      [clock],
      (cells) =>
        cellOf(cells) &&
        cellOf(cells)
          .padStart(4, '0')
          .replace(/(?=\d\d$)/, ':'),
    );
  });
  const [hour, minute, second] = (['hour', 'minute', 'second'] as const).map((part) => columnFor(all, part));
  if (whole.length || !hour?.cells.filter(isNumber).every((cell) => /^\d\d?$/.test(cell) && +cell <= 24))
    return whole;
  // A column that may hold the minutes must not be passed over.
  if (!minute && all.some(({ words }) => /^min$|^minut\p{L}*$/u.test(words))) return [];
  const digits = (cells: Cells, part?: Column): string =>
    (part ? (cells[part.index] ?? '') : '0').replace(/^\d(?!\d)/, '0$&');
  return [
    timePart(
      [hour, minute, second],
      (cells) => `${digits(cells, hour)}:${digits(cells, minute)}:${digits(cells, second)}`,
    ),
  ];
}
