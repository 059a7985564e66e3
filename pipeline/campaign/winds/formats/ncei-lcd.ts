import { rowWith, speedIn, type LogFormat } from './format.js';

/** NCEI's Local Climatological Data. */
export const NCEI_LCD: LogFormat = {
  name: 'NCEI LCD',
  layout(rows) {
    const header = rowWith(rows, /^date$/, /^hourlywindspeed$/);
    if (!header) return undefined;
    const { headerRows, titles, at } = header;
    const names = [/^station$/, /^date$/, /^hourlywindspeed$/, /^reporttype$/, /^rem$/];
    const [station, date, wind, type, remarks] = names.map(at);
    // Only the station shows the version: 1 has numbers and mph, and 2 has names like USW00014939 and m/s.
    const id = rows.slice(headerRows).find((cells) => /\d/.test(cells[station]))?.[station] ?? '';
    const unit = /^[A-Z]{2}\w{9}$/i.test(id) ? 'mps' : /^A?\d/.test(id) ? 'mph' : undefined;
    return {
      headerRows,
      titles,
      winds: [{ index: wind, title: titles[wind], unit, unitIsAssumed: true }],
      standardTime: true,
      averageMin: 2,
      entry: (cells, { index }) =>
        // These rows sum up a day or a month.
        /^SO[DM]/.test(cells[type] ?? '')
          ? undefined
          : {
              stamp: cells[date],
              speed: speedIn(cells[index]),
              station: cells[station],
              metar: cells[remarks],
            },
    };
  },
};
