import { least, pairs } from 'd3-array';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../../src/durations.js';
import { stampParser, type StampParser } from '../../time/stamps.js';
import { isLocal, zoneStated } from '../../time/stated-zone.js';
import { columnNamed, namesIn } from './columns.js';
import type { Cells, StampPlace } from './format.js';
import { isNumber, type TableHead } from './table-head.js';
import { clocksIn, columnsOf, datesIn, mostly, timePart, type Column, type TimePart } from './time-parts.js';
import { wordsOf } from './titles.js';

// Which columns hold a table's time. Where there is more than one way to read them, none is chosen.

export interface TimeColumns extends Pick<TimePart, 'indices' | 'stampOf'> {
  /** Minutes ahead of UTC, where another column gives the same time of day in a known zone. */
  offsetOf?(cells: Cells): number | undefined;
}

const NAMES_TIME =
  /time|date|stamp|valid|epoch|yy ?mm ?dd|\b(day|hour|hr|hh ?mm|ts|t|dt|when|start|end)\b|zeit|datum|fecha|hora|heure|^$/;
/** A title with no other words is surely the reading's time, and not that of a gust or of the download. */
const ONLY_TIME =
  /^(date|time|stamp|valid|epoch|unix|iso|day|hour|hr|hh|mm|ss|yy|dd|ts|dt|t|when|start|begin|end|ing|ning|interval|period|of|and|obs|observation|uhr|zeit|stempel|datum|fecha|hora|heure|\d| )*$/;
const OTHER_TIME = /gust|peak|max|\bmin\b|sunrise|sunset|created|updated|zone|offset/;
const HALF_DAY = /^[ap]\.?m\.?$/i;
/** Zones' offsets are multiples of this. */
const ZONE_STEP_MS = 15 * MINUTE_MS;
/** Beyond this, two times of day do not show the offset between them: 10 hours behind looks like 14 ahead. */
const CLEAR_OFFSET_MS = 10 * HOUR_MS;

/** Where in an average a stamp lies, if its title says. */
export function stampPlaceIn(title: string): StampPlace | undefined {
  const words = wordsOf(title);
  return /\b(end(ing)?|to)\b/.test(words)
    ? 'end'
    : /\b(start|begin|from\b)/.test(words)
      ? 'start'
      : undefined;
}

function clockName({ title }: TimePart): string {
  return zoneStated(title).zone?.name ?? (isLocal(title) ? 'local' : '');
}

/** Each date with each time of day, unless their titles name different clocks. */
function joined(dates: readonly TimePart[], clocks: readonly TimePart[]): TimePart[] {
  return dates.flatMap((date) =>
    clocks.flatMap((clock) => {
      if (new Set([date, clock].map(clockName).filter(Boolean)).size > 1) return [];
      const stampOf = (cells: Cells): string => `${date.stampOf(cells)} ${clock.stampOf(cells)}`;
      return { indices: [...date.indices, ...clock.indices], title: `${clock.title} ${date.title}`, stampOf };
    }),
  );
}

/**
 * Several times will do if they are one time on different clocks, or the start and end of one interval. A date that
 * does not turn with its time of day is on another clock, as a local date is beside the time in UTC.
 */
function soleTime(
  times: readonly TimePart[],
  data: readonly Cells[],
  parse: StampParser,
): TimeColumns | undefined {
  const read = times.map((time) => {
    const stamps = data.map((cells) => parse(time.stampOf(cells)));
    const slips = pairs(stamps).filter(
      ([x, y]) => x && y && (x.day !== y.day) !== Math.abs((x.clockMs ?? 0) - (y.clockMs ?? 0)) > DAY_MS / 2,
    ).length;
    const { zone } = zoneStated(time.title);
    return {
      time,
      stamps,
      slips,
      zone,
      hasZone: zone !== undefined || stamps.some((stamp) => stamp?.offsetMin !== undefined),
    };
  });
  // A column of whole stamps cannot slip.
  const sound = read.filter(
    ({ time, slips }) => time.indices.length === 1 || slips === least(read, (each) => each.slips)?.slips,
  );
  const best = sound.find(({ hasZone }) => hasZone) ?? sound.at(0);
  if (!best) return undefined;
  const agrees = ({ time, stamps }: typeof best): boolean =>
    [best.time, time].every(({ title }) => stampPlaceIn(title)) ||
    mostly([...stamps.keys()], (i) => {
      const apartMs = Math.abs((stamps[i]?.clockMs ?? 0) - (best.stamps[i]?.clockMs ?? 0));
      const sharesDate = time.indices[0] === best.time.indices[0];
      return best.hasZone
        ? apartMs % ZONE_STEP_MS < MINUTE_MS && !(sharesDate && apartMs >= CLEAR_OFFSET_MS)
        : apartMs < MINUTE_MS;
    });
  if (!sound.every(agrees)) return undefined;

  const known = best.hasZone ? undefined : read.find(({ zone }) => zone?.isUniversal);
  if (!known) return best.time;
  const offsetOf = (cells: Cells): number | undefined => {
    const [ownMs, otherMs] = [best.time, known.time].map(
      (time) => parse(time.stampOf(cells))?.clockMs ?? NaN,
    );
    const aheadMs = ownMs - otherMs + (known.zone?.offset(0) ?? 0) * MINUTE_MS;
    const offsetMs =
      ZONE_STEP_MS * Math.round((aheadMs - DAY_MS * Math.round(aheadMs / DAY_MS)) / ZONE_STEP_MS);
    return Math.abs(offsetMs) < CLEAR_OFFSET_MS ? offsetMs / MINUTE_MS : undefined;
  };
  return { ...best.time, offsetOf };
}

function timeAmong(
  all: readonly Column[],
  titled: readonly Column[],
  data: readonly Cells[],
): TimeColumns | undefined {
  const parse = stampParser();
  const stamps = titled
    .filter(({ cells }) => mostly(cells, parse) && cells.some((cell) => parse(cell)?.clockMs))
    .map((column) => timePart([column], (cells) => cells[column.index] ?? ''));
  const dates = datesIn(all, titled, parse);
  const clocks = clocksIn(
    all,
    titled.filter(({ index }) => !dates.some(({ indices }) => indices.includes(index))),
  );
  const midnights = dates.filter(({ indices }) => indices.length === 1 && !clocks.length);
  const time = soleTime(stamps.length ? stamps : joined(dates, clocks), data, parse);
  // Dates alone are refused later, unless the rows after the first few have times.
  if (!time && !stamps.length && midnights.length === 1 && titled.length === 1)
    return { ...midnights[0], stampOf: (cells) => cells[midnights[0].indices[0]] };
  // AM and PM may have a column of their own.
  const half = all.find(({ cells }) => mostly(cells, (cell) => HALF_DAY.test(cell)));
  return time && half
    ? { indices: time.indices, stampOf: (cells) => `${time.stampOf(cells)} ${cells[half.index] ?? ''}` }
    : time;
}

/** Whether a title says that its column is the time, and nothing else. */
export function isPlainlyTime(head: TableHead, { indices }: TimeColumns): boolean {
  return columnsOf(head).some(
    ({ index, words }) => indices.includes(index) && words !== '' && ONLY_TIME.test(words),
  );
}

/** The time that a table's titles and cells show, if they show just one. */
export function evidentTime(head: TableHead): TimeColumns | undefined {
  const all = columnsOf(head);
  // A number is a time only if its title says so.
  const titled = all.filter(({ words, title, cells }) =>
    wordsOf(title)
      ? (NAMES_TIME.test(words) || zoneStated(title).zone) && !OTHER_TIME.test(words)
      : !mostly(cells, (cell) => isNumber(cell) && cell.length < 10),
  );
  const sure = titled.filter(({ words }) => ONLY_TIME.test(words));
  return timeAmong(all, sure, head.data) ?? timeAmong(all, titled, head.data);
}

/**
 * The time in the columns that the user lists: their cells, with spaces between. An item such as "=2024" stands for
 * a column of that text. With no format of the user's, and a `head` to judge by, they are read as they would be unasked.
 */
export function listedTime(titles: Cells, wanted: string, head?: TableHead): TimeColumns {
  const items = namesIn(titles, wanted).map((name) =>
    name.startsWith('=') ? name.slice(1) : columnNamed(titles, name, '--wind-time'),
  );
  const indices = items.filter((item) => typeof item === 'number');
  const all = head && indices.length === items.length ? indices.map((index) => columnsOf(head)[index]) : [];
  const evident = head && timeAmong(all, all, head.data);
  if (evident?.indices.length === items.length) return evident;
  return {
    indices,
    stampOf: (cells) =>
      items.map((item) => (typeof item === 'number' ? (cells[item] ?? '') : item)).join(' '),
  };
}
