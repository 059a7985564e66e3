import { FixedOffsetZone } from 'luxon';
import { MINUTE_MS } from '../../../../src/durations.js';
import { isoTime } from '../../time/zones.js';
import type { WindColumn } from './columns.js';
import { speedIn, type Cells, type LogFormat } from './format.js';

/** The mean speed at 10 m, and on request that at 2 m and the vector mean. */
const MEANS = ['WSPD', 'WS2M', 'WVEC'];

function wordsOf(cells: Cells = []): string[] {
  return cells.join(' ').trim().split(/\s+/);
}

/** Oklahoma Mesonet's .mts (one station for a day) and .mdf (every station at one time), in columns set by spaces. */
export const MESONET: LogFormat = {
  name: 'Oklahoma Mesonet',
  layout(rows) {
    const filled = rows.flatMap((cells, i) => (cells.some(Boolean) ? [i] : []));
    const place = filled.slice(0, 10).findIndex((i) => /^STID STNM TIME\b/i.test(wordsOf(rows[i]).join(' ')));
    if (place < 1) return undefined;
    // The line above the titles has the number of variables, and then the time that the rows count minutes from.
    const [, year, month, day, hour, minute, second] = wordsOf(rows[filled[place - 1]]).map(Number);
    const baseMs = Date.UTC(year, month - 1, day, hour, minute, second);
    if (!(year > 1900 && baseMs < Date.UTC(2200, 0))) return undefined;
    const titles = wordsOf(rows[filled[place]]);
    return {
      headerRows: filled[place] + 1,
      titles,
      winds: titles.flatMap((title, index): WindColumn[] =>
        MEANS.includes(title) ? [{ index, title, unit: 'mps', onRequest: title !== MEANS[0] }] : [],
      ),
      zone: FixedOffsetZone.utcInstance,
      averageMin: 5,
      entry(cells, { index }) {
        const words = wordsOf(cells);
        const [station, , minutes] = words;
        if (!/^\d{1,7}$/.test(minutes)) return { stamp: words.slice(0, 3).join(' ') };
        // In a row that lacks a value, the columns after it have slipped.
        const speed = words.length === titles.length ? speedIn(words[index]) : undefined;
        return { stamp: isoTime(baseMs + Number(minutes) * MINUTE_MS), speed, station };
      },
    };
  },
};
