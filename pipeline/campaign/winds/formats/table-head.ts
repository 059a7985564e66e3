import { commonest } from '../../../../src/statistics/descriptive.js';
import { stampParser } from '../../time/stamps.js';
import type { Cells } from './format.js';
import { isNotAMean, namesWind } from './titles.js';

// Where a table's titles are, and its data. This goes by the look of the cells, and not by what the titles mean.

/** One way to read the first rows of a file. */
export interface TableHead {
  /** The rows above the titles. */
  preamble: readonly Cells[];
  /** Empty strings, if it has no header. */
  titles: string[];
  /** What stands between each title and the data. */
  subtitles: string[];
  /** The number of rows before the data. */
  headerRows: number;
  data: Cells[];
}

const NUMBER = /^'?[+-]?(\d[\d.,]*|[.,]\d+)(e[+-]?\d+)?$/i;
/** A header has at most a row each for a group, a name, a unit and a statistic. */
const MOST_HEADER_ROWS = 4;

export function isNumber(cell = ''): boolean {
  return NUMBER.test(cell);
}

/** A number that orders ways of reading a file by some signs in their favour. Each outweighs all those after it. */
export function rankOf(signs: readonly boolean[]): number {
  return signs.reduce((rank, sign) => 2 * rank + Number(sign), 0);
}

function filled(cells: Cells): number {
  return cells.filter((cell) => /[\p{L}\p{N}]/u.test(cell)).length;
}

function isComment(cells: Cells): boolean {
  return cells[0]?.startsWith('#') ?? false;
}

/** For each row, whether it holds a date or two numbers. */
function dataRows(rows: readonly Cells[]): boolean[] {
  const parse = stampParser();
  const isStamp = (cell: string): boolean => {
    const digits = cell.replace(/\D/g, '').length;
    return (
      digits > 3 && !isNumber(cell) && ((digits > 5 && digits > cell.length / 2) || parse(cell) !== undefined)
    );
  };
  return rows.map((cells) => {
    const numbers = cells.filter((cell) => isNumber(cell) || /^\d\d?:\d\d/.test(cell)).length;
    return cells.length > 1 && !isComment(cells) && (numbers > 1 || cells.some(isStamp));
  });
}

/** Whether a row holds the first words of the titles below it, as "Wind" and "Hi" above two of "Speed". */
function isUpperRow(cells: Cells, titles: Cells): boolean {
  const isRemark =
    cells.some((cell) => cell.includes(':')) ||
    (filled(cells) === 1 && cells.join('').split(' ').length > 3) ||
    isComment(cells);
  const grouped = cells.some((cell) => namesWind(cell) || isNotAMean(cell));
  return !isRemark && grouped && cells.length <= titles.length && /^(|date|time)$/i.test(cells[0]);
}

/**
 * Every way in which some rows may be a table. In one that is `spaced`, a cell cannot be empty, so the titles must be
 * as many as the cells. `headerRow` is the user's: the number of the row of titles, or 0 if there is none.
 */
export function tableHeads(rows: readonly Cells[], spaced: boolean, headerRow?: number): TableHead[] {
  const isData = dataRows(rows);
  const dataFrom = (first: number): Cells[] => rows.filter((_, i) => i >= first && isData[i]);

  const headedAt = (at: number): TableHead[] => {
    const first = isData.indexOf(true, at + 1);
    if (first < 0) return [];
    // The table ends at the next row that is as full as its header, and is not data.
    const end = rows.findIndex(
      (cells, i) => i > first && !isData[i] && !isComment(cells) && filled(cells) >= filled(rows[at]),
    );
    const data = dataFrom(first).slice(
      0,
      end < 0 ? undefined : isData.slice(first, end).filter(Boolean).length,
    );
    const width = commonest(data.map((cells) => cells.length)) ?? 0;
    const fits = (cells: Cells): boolean => !spaced || cells.length === width;
    const below = rows
      .slice(at + 1, first)
      .filter((cells) => filled(cells) && fits(cells) && (!isComment(cells) || isComment(rows[at])));
    const usedWidth = commonest(data.map((cells) => cells.findLastIndex(Boolean) + 1)) ?? 0;
    const isRemark = spaced && rows[at].some((cell) => cell.endsWith(':'));
    const isHeader =
      fits(rows[at]) && !isRemark && below.length < MOST_HEADER_ROWS && 2 * rows[at].length > usedWidth;
    if (!isHeader && !headerRow) return [];
    const upper =
      at && !isData[at - 1] && fits(rows[at - 1]) && isUpperRow(rows[at - 1], rows[at]) ? rows[at - 1] : [];
    return [
      {
        preamble: rows.slice(0, at),
        titles: rows[at].map((title, i) =>
          upper[i] === title ? title : `${upper[i] ?? ''} ${title}`.trim(),
        ),
        subtitles: rows[at].map((_, i) =>
          below
            .map((cells) => cells[i] ?? '')
            .join(' ')
            .trim(),
        ),
        headerRows: first,
        data,
      },
    ];
  };

  if (headerRow) return headedAt(headerRow - 1);
  const headed = rows.flatMap((cells, at) =>
    headerRow === undefined &&
    !isData[at] &&
    filled(cells) - cells.filter(isNumber).length > (cells[0] ? 1 : 0)
      ? headedAt(at)
      : [],
  );
  const width = commonest(dataFrom(0).map((cells) => cells.length));
  if (!width) return headed;
  const first = rows.findIndex((cells, i) => isData[i] && cells.length === width);
  const none = Array<string>(width).fill('');
  return [
    ...headed,
    {
      preamble: rows.slice(0, first),
      titles: none,
      subtitles: none,
      headerRows: first,
      data: dataFrom(first),
    },
  ];
}
