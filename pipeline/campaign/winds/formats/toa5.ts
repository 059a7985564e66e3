import { zoneWithin } from '../../time/zones.js';
import { isNotAMean, likeliest, namesWind, unitWithin } from './columns.js';
import { speedIn, type LogFormat } from './format.js';

const TIME = /^(time ?stamp|tmstamp)/i;

/** Campbell Scientific's table: a row each for the logger, the names, the units and the processing. */
export const TOA5: LogFormat = {
  name: 'Campbell TOA5',
  layout(rows) {
    const filled = rows.flatMap((cells, i) => (cells.some(Boolean) ? [{ cells, i }] : []));
    const logger = filled.find(({ cells }) => cells.find(Boolean)?.toUpperCase() === 'TOA5')?.cells;
    const named = filled.findIndex(({ cells }) => cells.some((cell) => TIME.test(cell)));
    if (!logger || named < 0 || filled.length < named + 3) return undefined;
    const [titles, units, processing] = filled.slice(named).map(({ cells }) => cells);
    const time = titles.findIndex((title) => TIME.test(title));
    const [, station] = logger.slice(logger.findIndex(Boolean));
    const isAverage = (index: number): boolean => /^(avg|wvc)$/i.test(processing[index] ?? '');
    const winds = titles.flatMap((title, index) => {
      const unit = unitWithin(units[index] ?? '') ?? (units[index] ? undefined : unitWithin(title));
      const isMean = isAverage(index) || /^(smp)?$/i.test(processing[index] ?? '');
      // A wind vector also yields directions, which their unit gives away.
      const isSpeed = unit !== undefined || (namesWind(title) && !isNotAMean(units[index] ?? ''));
      return isMean && isSpeed && !isNotAMean(title) ? [{ index, title, unit, unitText: units[index] }] : [];
    });
    return {
      headerRows: filled[named + 2].i + 1,
      titles,
      winds: likeliest(winds),
      extremes: titles.filter((_, index) => /^(max|min|std|tmx|tmn|smm)$/i.test(processing[index] ?? '')),
      zone: zoneWithin(`${titles[time]} ${units[time] ?? ''}`),
      // A row is stored when its interval ends.
      stampPlace: ({ index }) => (isAverage(index) ? 'end' : undefined),
      entry: (cells, { index }) =>
        // Files that were joined repeat their headers.
        ['TOA5', 'TS', ''].includes(cells[time])
          ? undefined
          : { stamp: cells[time], speed: speedIn(cells[index]), station },
    };
  },
};
