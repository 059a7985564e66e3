import { greatest } from 'd3-array';
import { list } from '../../../../src/text.js';
import { stampParser } from '../../time/stamps.js';
import { zoneWithin } from '../../time/zones.js';
import { isNotAMean, likeliest, namesWind, unitWithin, wordsOf } from './columns.js';
import {
  speedIn,
  zoneInPreamble,
  type Cells,
  type Layout,
  type LogFormat,
  type StampPlace,
} from './format.js';

const TIME =
  /time|date|stamp|valid|epoch|\butc\b|\bgmt\b|\b(day|hour|ts|t|dt|when|start|end)\b|zeit|datum|fecha|hora|heure|^$/;
/** The time of a gust, or of the download, is not the reading's. */
const OTHER_TIME = /gust|peak|max|min\b|sunrise|sunset|created|updated|zone/;
const CLOCK = /^\d\d?[:.h]\d\d([:.]\d\d([.,]\d+)?)?\s*([ap](\.?m\.?)?)?\s*(z|utc|gmt)?$/i;
const HHMM = /^([01]\d|2[0-4])([0-5]\d)$/;
const HALF_DAY = /^[ap]\.?m\.?$/i;
const PARTS = [
  /^(year|yyyy|yy|yr)\b/,
  /^(month|mo|mm)\b/,
  /^(day|dd|dy)\b/,
  /^(hour|hh|hr)\b/,
  /^(minute|min|mn|mm)\b/,
];
const STATION = /^(station|site|stn|stid)( ?(id|name|code|number))?$/;
const QUALITY = /\b(flag|quality|qc|status)\b/;
const FAILED = /^(suspect|bad|fail(ed)?|invalid|error|erroneous|missing|rejected|questionable)$/i;
const ROWS_SAMPLED = 20;

interface TimeColumns {
  indices: number[];
  stampOf(cells: Cells): string;
}

/** Year, month, day, hour and perhaps minute, each in a column of its own. */
function splitTime(words: readonly string[]): TimeColumns | undefined {
  // "MM" may be both month and minute.
  const indices = PARTS.map((part, i) =>
    words[i < 4 ? 'findIndex' : 'findLastIndex']((each) => part.test(each)),
  );
  if (indices.slice(0, 4).includes(-1)) return undefined;
  const [year, month, day, hour, minute] = indices;
  const minuteOf = (cells: Cells): string =>
    (minute === month ? '0' : (cells[minute] ?? '0')).padStart(2, '0');
  return {
    indices,
    stampOf: (cells) => `${cells[year]}-${cells[month]}-${cells[day]} ${cells[hour]}:${minuteOf(cells)}`,
  };
}

/** The titles show which columns may hold the time, and the cells whether each is a date, a time of day, or both. */
function timeColumns(titles: Cells, data: readonly Cells[]): TimeColumns | undefined {
  const parse = stampParser();
  const words = titles.map(wordsOf);
  const titled = [...titles.keys()]
    .filter((i) => TIME.test(words[i]) && !OTHER_TIME.test(words[i]))
    // A column that names its zone needs no guess.
    .sort((x, y) => Number(!zoneWithin(titles[x])) - Number(!zoneWithin(titles[y])));
  const holding = (test: (cell: string) => unknown): number | undefined =>
    titled.find((i) => data.some((cells) => cells[i] && test(cells[i])));
  const whole = holding((cell) => parse(cell)?.clockMs);
  const date = holding(parse);
  const clock = holding((cell) => CLOCK.test(cell)) ?? holding((cell) => HHMM.test(cell));
  // AM and PM may have a column of their own.
  const half = titles.findIndex((_, i) => data.some((cells) => HALF_DAY.test(cells[i])));
  const withHalf = (stamp: string, cells: Cells): string => `${stamp} ${cells[half] ?? ''}`.trim();
  if (whole !== undefined)
    return { indices: [whole], stampOf: (cells) => withHalf(cells[whole] ?? '', cells) };
  if (date !== undefined && clock !== undefined) {
    // A spreadsheet may have given each date a midnight.
    const dateOf = (cells: Cells): string => (cells[date] ?? '').replace(/[T ]0?0:00(:00)?$/, '');
    const clockOf = (cells: Cells): string => (cells[clock] ?? '').replace(HHMM, '$1:$2');
    return {
      indices: [clock, date],
      stampOf: (cells) => withHalf(`${dateOf(cells)} ${clockOf(cells)}`, cells),
    };
  }
  return (
    splitTime(words) ??
    (date === undefined ? undefined : { indices: [date], stampOf: (cells) => cells[date] })
  );
}

function stampPlaceIn(title: string): StampPlace | undefined {
  const words = wordsOf(title);
  return /\bend(ing)?\b/.test(words) ? 'end' : /\b(start|begin)/.test(words) ? 'start' : undefined;
}

function layoutAt(rows: readonly Cells[], at: number): Layout | undefined {
  const titles = rows[at];
  const below = rows.slice(at + 1, at + 1 + ROWS_SAMPLED);
  const time = timeColumns(titles, below);
  if (!time) return undefined;
  // A rule of dashes may stand between the titles and their units.
  const next = below.findIndex((cells) => cells.some((cell) => /\w/.test(cell)));
  const units = below[next]?.some((cell) => !/^\d/.test(cell) && unitWithin(cell)) ? below[next] : undefined;
  const unitInCells = (index: number): string =>
    below.find((cells) => /^\d/.test(cells[index]))?.[index] ?? '';
  const winds = titles.flatMap((title, index) => {
    const unit = [title, units?.[index] ?? '', unitInCells(index).replace(/^[\d.,]+/, '')]
      .map(unitWithin)
      .find(Boolean);
    const isWind = title && (unit || namesWind(title)) && !isNotAMean(title) && !time.indices.includes(index);
    return isWind ? [{ index, title, unit, unitText: units?.[index] }] : [];
  });
  const words = titles.map(wordsOf);
  const station = words.findIndex((each) => STATION.test(each));
  const qualities = [...words.keys()].filter((i) => QUALITY.test(words[i]));
  const timeTitle = time.indices.map((i) => `${titles[i] ?? ''} ${units?.[i] ?? ''}`).join(' ');
  const named = list(qualities.map((i) => `"${titles[i]}"`));
  return {
    headerRows: at + 1 + next + (units ? 1 : 0),
    titles,
    winds: likeliest(winds),
    zone: zoneWithin(timeTitle) ?? zoneInPreamble(rows.slice(0, at)),
    stampPlace: () => stampPlaceIn(timeTitle),
    note: qualities.length
      ? `Of the codes in ${named}, only words such as "suspect" and "bad" are understood. Remove any other rows that they mark as faulty.`
      : undefined,
    entry: (cells, { index, unit }) => ({
      stamp: time.stampOf(cells),
      speed: qualities.some((i) => FAILED.test(cells[i])) ? undefined : speedIn(cells[index], unit),
      station: cells[station],
    }),
  };
}

/** Any table with a time and a wind. A title line may also speak of wind, so the likeliest header is taken. */
export const PLAIN_TABLE: LogFormat = {
  name: 'table',
  layout(rows) {
    const layouts = rows.flatMap((titles, at) => {
      const isHeader =
        titles.filter(Boolean).length > (titles[0] ? 1 : 0) &&
        !titles.some((title) => /^\d[\d\W]*$/.test(title));
      return (isHeader && layoutAt(rows, at)) || [];
    });
    const score = ({ titles, winds }: Layout): number =>
      (winds.length ? 1000 : 0) + titles.filter((title) => title && !/^\W*$/.test(title)).length;
    return greatest(layouts, score);
  },
};
