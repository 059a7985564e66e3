import { FixedOffsetZone } from 'luxon';
import { rowWith, type LogFormat } from './format.js';

/** Direction, its quality, the kind of observation, speed in tenths of m/s, and its quality. */
const WND = /^\d{3},\w,(\w),(\d{4}),(\w)$/;
const MISSING = '9999';
/** Suspect, or erroneous. */
export const FAILED_CODES = ['2', '3', '6', '7'];
const AVERAGE_MIN: Partial<Record<string, number>> = { H: 5, R: 60, T: 180 };

/** NCEI's Global Hourly, the Integrated Surface Database as CSV. */
export const NCEI_HOURLY: LogFormat = {
  name: 'NCEI Global Hourly',
  layout(rows) {
    const header = rowWith(rows, /^station$/, /^date$/, /^wnd$/);
    if (!header) return undefined;
    const { headerRows, titles, at } = header;
    const [station, date, wind, type] = [/^station$/, /^date$/, /^wnd$/, /^reporttype$/].map(at);
    return {
      headerRows,
      titles,
      winds: [{ index: wind, title: titles[wind], unit: 'mps' }],
      zone: FixedOffsetZone.utcInstance,
      averageMin: 0,
      entry(cells, { index }) {
        if (/^SO[DM]/.test(cells[type] ?? '')) return undefined;
        const [, kind, tenths = MISSING, quality] = WND.exec(cells[index] ?? '') ?? [];
        const measured = tenths === MISSING ? (kind === 'C' ? 0 : undefined) : Number(tenths) / 10;
        return {
          stamp: cells[date],
          speed: FAILED_CODES.includes(quality) ? undefined : measured,
          averageMin: AVERAGE_MIN[kind],
          station: cells[station],
        };
      },
    };
  },
};
