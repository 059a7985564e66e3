import { greatest } from 'd3-array';
import { FixedOffsetZone } from 'luxon';
import { memo } from '../../../../src/memo.js';
import { list } from '../../../../src/text.js';
import { isLocal, isUtc, zoneCellReader, zoneStated, type StatedZone } from '../../time/stated-zone.js';
import { windsAmong, type WindColumn } from './columns.js';
import { windIn, zoneInPreamble, type Cells, type Hints, type Layout, type LogFormat } from './format.js';
import { rankOf, tableHeads, type TableHead } from './table-head.js';
import { evidentTime, isPlainlyTime, listedTime, stampPlaceIn } from './time-columns.js';
import { isOnlyUnit, unitWithin, wordsOf } from './titles.js';

const STATION = /^(station|site|stn|stid)( ?(id|name|code|number))?$|^location id$/;
const QUALITY = /\b(flag|quality|qc|status)\b/;
const FAILED = /^(suspect|bad|fail(ed)?|invalid|error|erroneous|missing|rejected|questionable)$/i;

/** A column's unit may be in its title, below that, or in its cells. */
function columnsOf({ titles, subtitles, data }: TableHead): WindColumn[] {
  return titles.map((title, index) => {
    const inCells = data.find((cells) => /^\d/.test(cells[index]))?.[index].replace(/^[\d.,]+/, '') ?? '';
    const unit = [title, subtitles[index], inCells].map(unitWithin).find(Boolean);
    return { index, title, subtitle: subtitles[index], unit };
  });
}

function candidatesOf(head: TableHead, timeIndices: readonly number[] = []): WindColumn[] {
  // A column of compass points may also be called "Wind".
  const holdsWords = ({ index, unit }: WindColumn): boolean =>
    !unit &&
    head.data.some((cells) => cells[index]) &&
    !head.data.some((cells) => /\d/.test(cells[index] ?? ''));
  return windsAmong(
    columnsOf(head).filter(
      (column) => column.title && !timeIndices.includes(column.index) && !holdsWords(column),
    ),
  );
}

/** The time's own title comes first, then a column of zones, and then the lines above the header. */
function zonesOf(
  head: TableHead,
  timeTitle: string,
): StatedZone & { zoneOf: (cells: Cells) => StatedZone['zone'] } {
  const own = zoneStated(timeTitle);
  if (own.zone) return { ...own, zoneOf: () => undefined };
  const inColumns = head.titles.flatMap((title, index) => {
    const read = zoneCellReader(wordsOf(`${title} ${head.subtitles[index]}`));
    return read ? [{ index, read: memo(read), isOffset: /offset/i.test(title) }] : [];
  });
  const column = inColumns.find(({ isOffset }) => isOffset) ?? inColumns.at(0);
  const inRow = (cells: Cells): StatedZone => column?.read(cells[column.index] ?? '') ?? {};
  const above = zoneInPreamble(head.preamble);
  // A file may hold local times, whatever it says of its others.
  const trusted = ({ zone }: StatedZone): StatedZone['zone'] =>
    zone && isUtc(zone) && isLocal(timeTitle) ? undefined : zone;
  return {
    zone: trusted(above),
    standardTime:
      own.standardTime || above.standardTime || head.data.every((cells) => inRow(cells).standardTime),
    zoneOf: (cells) => trusted(inRow(cells)),
  };
}

function layoutOf(head: TableHead, { windTime, windTimeFormat }: Hints): Layout {
  const { titles, subtitles, headerRows } = head;
  const evident = evidentTime(head);
  // A format describes the cells as they are written.
  const listed = windTime ?? (windTimeFormat && evident?.indices.map((index) => index + 1).join());
  const time = listed ? listedTime(titles, listed, windTimeFormat ? undefined : head) : evident;
  const timeTitle = time?.indices.map((i) => `${titles[i]} (${subtitles[i]})`).join(', ') ?? '';
  const { zoneOf, ...stated } = zonesOf(head, timeTitle);
  const fixedZone = memo((offsetMin?: number) =>
    offsetMin === undefined ? undefined : FixedOffsetZone.instance(offsetMin),
  );
  const words = titles.map(wordsOf);
  const station = words.findIndex((each) => STATION.test(each));
  const qualities = [...words.keys()].filter((i) => QUALITY.test(words[i]));
  const named = list(qualities.map((i) => `"${titles[i]}"`));
  return {
    headerRows,
    titles,
    columns: columnsOf(head),
    winds: candidatesOf(head, time?.indices),
    lacksTime: !time,
    ...stated,
    stampPlace: () => stampPlaceIn(timeTitle),
    note: qualities.length
      ? `Of the codes in ${named}, only words such as "suspect" and "bad" are understood. To keep only the rows with one code, give --wind-where COLUMN=CODE.`
      : undefined,
    entry: (cells, column) => ({
      stamp: time?.stampOf(cells) ?? '',
      zone: zoneOf(cells) ?? fixedZone(time?.offsetOf?.(cells)),
      speed: qualities.some((i) => FAILED.test(cells[i])) ? undefined : windIn(cells, column),
      station: cells[station],
    }),
  };
}

/** A line of remarks may also speak of time and wind, so the likeliest header is taken. */
function likeliest(heads: readonly TableHead[]): TableHead | undefined {
  const judged = heads.map((head) => {
    const time = head.titles.some(Boolean) ? evidentTime(head) : undefined;
    return {
      head,
      hasTime: time !== undefined,
      isPlain: time !== undefined && isPlainlyTime(head, time),
      winds: candidatesOf(head),
    };
  });
  // The lower rows of a header, such as "UTC,mph" under "time,gust", do not say all that there is to know.
  const whole = judged.filter(
    ({ head, winds }) =>
      !judged.some(
        (other) =>
          other.head.preamble.length < head.preamble.length &&
          other.head.headerRows === head.headerRows &&
          (other.isPlain ||
            (other.head.titles.length === head.titles.length &&
              winds.some(({ title }) => isOnlyUnit(title)))),
      ),
  );
  const mostRows = Math.max(...heads.map(({ data }) => data.length));
  return greatest(whole, ({ head, hasTime, winds }) => {
    // A small table above the main one, such as the station's position, is a preamble.
    const isMain = winds.length > 0 || 2 * head.data.length >= mostRows;
    const signs = [
      hasTime && winds.length > 0,
      isMain,
      hasTime,
      winds.length > 0,
      winds.some((wind) => !wind.doubtful),
    ];
    return rankOf(signs) + head.titles.filter(Boolean).length / (head.titles.length + 1);
  })?.head;
}

/** Any table. */
export const PLAIN_TABLE: LogFormat = {
  name: 'table',
  layout(rows, hints) {
    const head = likeliest(tableHeads(rows, hints.spaced, hints.windHeaderRow));
    return head && layoutOf(head, hints);
  },
};
