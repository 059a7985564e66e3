import { zoneStated } from '../../time/stated-zone.js';
import { windsAmong, type WindColumn } from './columns.js';
import { windIn, type LogFormat } from './format.js';
import { isNotAMean, namesWind, unitWithin } from './titles.js';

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
    const columns = titles.map((title, index): WindColumn => {
      const unit = unitWithin(units[index] ?? '') ?? (units[index] ? undefined : unitWithin(title));
      return { index, title, unit, subtitle: units[index] };
    });
    const means = columns.filter(
      ({ index }) => isAverage(index) || /^(smp)?$/i.test(processing[index] ?? ''),
    );
    const speeds = means.filter(({ unit }) => unit);
    // Each site has names of its own, but the processing has already said which columns are means.
    const isWind = (title: string): boolean => namesWind(title) && !isNotAMean(title);
    return {
      headerRows: filled[named + 2].i + 1,
      titles,
      columns,
      winds: windsAmong(speeds.length ? speeds : means, isWind),
      extremes: titles.filter((_, index) => /^(max|min|std|tmx|tmn|smm)$/i.test(processing[index] ?? '')),
      ...zoneStated(`${titles[time]} (${units[time] ?? ''})`),
      // A row is stored when its interval ends.
      stampPlace: ({ index }) => (isAverage(index) ? 'end' : undefined),
      entry: (cells, column) =>
        // Files that were joined repeat their headers.
        ['TOA5', 'TS', ''].includes(cells[time])
          ? undefined
          : { stamp: cells[time], speed: windIn(cells, column), station },
    };
  },
};
