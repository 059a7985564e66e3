import { FixedOffsetZone } from 'luxon';
import type { WindColumn } from './columns.js';
import { rowWith, type Cells, type Hints, type Layout, type LogFormat } from './format.js';
import { FAILED_CODES } from './ncei-hourly.js';
import { PLAIN_TABLE } from './plain-table.js';

// Archives whose files are plain tables, but do not say that they are in UTC, and some not that they are in m/s.

function archived(
  rows: readonly Cells[],
  hints: Hints,
  ...names: RegExp[]
): (Layout & { at(name: RegExp): number }) | undefined {
  const header = rowWith(rows, ...names);
  const layout = header && PLAIN_TABLE.layout(rows, hints);
  if (!layout || !rowWith([layout.titles], ...names)) return undefined;
  const inMps = (column: WindColumn): WindColumn =>
    column.unit ? column : { ...column, unit: 'mps', unitIsAssumed: true };
  return {
    ...layout,
    at: header.at,
    winds: layout.winds.map(inMps),
    zone: layout.zone ?? (layout.standardTime ? undefined : FixedOffsetZone.utcInstance),
  };
}

/** The National Data Buoy Center's standard meteorological files. */
export const NDBC: LogFormat = {
  name: 'NDBC',
  layout: (rows, hints) =>
    archived(rows, hints, /^(yy|yyyy)$/, /^dd$/, /^hh$/, /^(wd|wdir)$/, /^wspd$/, /^gst$/),
};

/** The reanalysis at a point, as the Climate Data Store or xarray writes it in CSV. */
export const ERA5: LogFormat = {
  name: 'ERA5',
  layout(rows, hints) {
    const layout = archived(rows, hints, /^validtime$/, /^u100?$/, /^v100?$/);
    if (!layout) return undefined;
    const [latitude, longitude] = [/^latitude$/, /^longitude$/].map((name) => layout.at(name));
    const pointOf = (cells: Cells): string | undefined =>
      latitude < 0 ? undefined : `${cells[latitude]},${cells[longitude]}`;
    return {
      ...layout,
      entry: (cells, column) => ({ stamp: '', ...layout.entry(cells, column), station: pointOf(cells) }),
    };
  },
};

/** NCEI's Global Historical Climatology Network hourly, which succeeds Global Hourly. */
export const GHCNH: LogFormat = {
  name: 'NCEI GHCNh',
  layout(rows, hints) {
    const layout = archived(rows, hints, /^station(id)?$/, /^windspeed$/, /^windspeedqualitycode$/);
    if (!layout) return undefined;
    const [quality, kind] = [/^windspeedqualitycode$/, /^windspeedmeasurementcode$/].map((name) =>
      layout.at(name),
    );
    // A letter names a check that the value failed, unless it is one of Global Hourly's for a value that was reviewed.
    const hasFailed = (code = ''): boolean => FAILED_CODES.includes(code[0]) || /^[^\dAIMPR]/.test(code);
    return {
      ...layout,
      note: undefined,
      averageMin: 0,
      entry(cells, column) {
        const entry = layout.entry(cells, column);
        const speed = entry?.speed ?? (/^C\b/.test(cells[kind] ?? '') ? 0 : undefined);
        return entry && { ...entry, speed: hasFailed(cells[quality]) ? undefined : speed };
      },
    };
  },
};
