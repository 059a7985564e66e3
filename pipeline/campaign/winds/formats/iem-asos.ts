import { FixedOffsetZone } from 'luxon';
import { zoneStated } from '../../time/stated-zone.js';
import type { WindColumn } from './columns.js';
import { rowWith, speedIn, zoneInPreamble, type LogFormat } from './format.js';

/** Airport observations from the Iowa Environmental Mesonet, routine or one-minute. */
export const IEM_ASOS: LogFormat = {
  name: 'IEM ASOS',
  layout(rows) {
    const header = rowWith(rows, /^station$/, /^valid/, /^(sknt|sped|gust|gustmph|gustsknt|metar)$/);
    if (!header) return undefined;
    const { headerRows, titles, at } = header;
    const [station, valid, metar, knots, mph] = [/^station$/, /^valid/, /^metar$/, /^sknt$/, /^sped$/].map(
      at,
    );
    // The archive works out "sped" from the knots, with a rounded factor.
    const winds: WindColumn[] = [
      { index: knots, title: titles[knots], unit: 'kt' },
      { index: mph, title: titles[mph], unit: 'mph', onRequest: knots >= 0 },
    ];
    return {
      headerRows,
      titles,
      winds: winds.filter((column) => column.index >= 0),
      zone: zoneStated(titles[valid]).zone ?? zoneInPreamble(rows.slice(0, headerRows - 1)).zone,
      usualZone: FixedOffsetZone.utcInstance,
      averageMin: 2,
      entry: (cells, { index }) => ({
        stamp: cells[valid],
        speed: speedIn(cells[index]),
        station: cells[station],
        metar: cells[metar],
      }),
    };
  },
};
