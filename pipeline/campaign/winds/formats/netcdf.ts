import { FixedOffsetZone } from 'luxon';
import { MINUTE_MS } from '../../../../src/durations.js';
import { UsageError } from '../../../../src/errors.js';
import { product, stridesOf } from '../../../../src/formats/arrays/region.js';
import type { ArrayFile, StoredArray } from '../../../../src/formats/arrays/stored-array.js';
import { clockOf } from '../../../../src/formats/arrays/units.js';
import { groupBy } from '../../../../src/statistics/descriptive.js';
import { list, short } from '../../../../src/text.js';
import { windsAmong, type WindColumn } from './columns.js';
import { windIn, type Cells, type Layout } from './format.js';
import { componentOf, namesWind, saysMeanWind, unitWithin } from './titles.js';

// A NetCDF file that follows the CF conventions, as a table: its time, and a column for each series that may be a wind.

/** A mast has a few heights, and a box round a station a few points. More than this is a map. */
const MOST_SERIES = 64;
/** The rows that are read at once. */
const SLAB_ROWS = 2 ** 14;
const CF_WIND = /^(wind_speed|(eastward|northward|x|y)_wind)$/;

export interface NetcdfTable {
  layout: Layout;
  rows: number;
  /** Rows are counted from 0. */
  cellsAt(row: number): Cells;
}

interface Clock {
  time: StoredArray;
  stepMs: number;
  epochMs: number;
}

function textOf(array: StoredArray, attribute: string): string {
  const value = array.attribute(attribute);
  return typeof value === 'string' ? value.trim() : '';
}

/** A variable that counts time from a date, along one of an array's axes. The axis's own coordinate comes first. */
function clockFor(array: StoredArray, { arrays }: ArrayFile): Clock | undefined {
  const clocks = arrays.flatMap((time) => {
    const { stepMs = NaN, epochMs } =
      clockOf(textOf(time, 'units'), textOf(time, 'calendar') || undefined) ?? {};
    const isAlong =
      time.shape.length === 1 && time.dimensions[0] !== '' && array.dimensions.includes(time.dimensions[0]);
    return epochMs !== undefined && isAlong ? [{ time, stepMs, epochMs }] : [];
  });
  // A forecast's "time" is when it was made.
  const own = ['valid_time', clocks[0]?.time.dimensions[0]].flatMap((name) =>
    clocks.filter(({ time }) => time.name === name),
  );
  return own.at(0) ?? (clocks.length === 1 ? clocks[0] : undefined);
}

/** The values for some times, as [time][series]. */
function slabOf(array: StoredArray, dimension: string, first: number, rows: number): Float64Array {
  const axis = array.dimensions.indexOf(dimension);
  const others = array.shape.with(axis, 1);
  const target = new Float64Array(rows * product(others));
  const strides = stridesOf(others, 1, false).with(axis, product(others));
  array.fill([
    {
      start: others.map((_, i) => (i === axis ? first : 0)),
      count: others.with(axis, rows),
      strides,
      target,
    },
  ]);
  return target;
}

/** For each of an array's series, where it lies on the other axes, as in " [height 10]". */
function placesOf(array: StoredArray, dimension: string, file: ArrayFile): string[] {
  if (array.elements > MOST_SERIES * array.shape[array.dimensions.indexOf(dimension)])
    throw new UsageError(
      `${array.title} holds the winds of many places. Save those of one, as xarray's sel(latitude=…, longitude=…, method="nearest") does.`,
    );
  return array.dimensions.reduce(
    (places, name, axis) => {
      if (name === dimension || array.shape[axis] === 1) return places;
      const values = file.numbers(name, MOST_SERIES);
      return places.flatMap((place) =>
        Array.from({ length: array.shape[axis] }, (_, i) => `${place} [${name} ${short(values[i] ?? i, 7)}]`),
      );
    },
    [''],
  );
}

/** What an array is, in words. Its standard name comes first, then its own name if that is clear, then its long name. */
function meaningOf(array: StoredArray): string {
  const [standard, long] = [textOf(array, 'standard_name'), textOf(array, 'long_name')];
  const [extreme = ''] =
    /time: *(max|min|standard_dev|variance)\w*/.exec(textOf(array, 'cell_methods')) ?? [];
  if (extreme || (standard && standard !== 'unknown'))
    return `${standard.replace(/^x_/, 'u_').replace(/^y_/, 'v_')} ${extreme}`.trim();
  return saysMeanWind(array.name) || componentOf(array.name) || !long ? array.name : long;
}

/** An array of quality flags for another, as ARM's "qc_" ones, and which of its values condemn a reading. */
function qualityOf(
  array: StoredArray,
  { arrays }: ArrayFile,
): { flags: StoredArray; hasFailed(flag: number): boolean } | undefined {
  const named = textOf(array, 'ancillary_variables').split(/\s+/);
  const flags = arrays.find(
    ({ name, shape }, i) =>
      shape.join() === array.shape.join() &&
      (name === `qc_${array.name}` || (named.includes(name) && arrays[i].attribute('flag_values'))),
  );
  if (!flags) return undefined;
  const values = flags.attribute('flag_values');
  if (!Array.isArray(values)) return { flags, hasFailed: (flag) => flag > 0 };
  const meanings = textOf(flags, 'flag_meanings').split(/\s+/);
  return {
    flags,
    hasFailed: (flag) =>
      /bad|suspect|fail|missing|invalid|questionable/i.test(meanings[values.indexOf(flag)] ?? ''),
  };
}

/** The interval that the first reading is a mean over, as minutes from its stamp. */
function boundsOf({ time, stepMs }: Clock, { arrays }: ArrayFile): number[] {
  const bounds = arrays.find(
    ({ name, dimensions }) => name === textOf(time, 'bounds') && dimensions.includes(time.dimensions[0]),
  );
  if (!bounds?.elements) return [0, 0];
  const [first] = slabOf(time, time.dimensions[0], 0, 1);
  const minutes = Array.from(
    slabOf(bounds, time.dimensions[0], 0, 1),
    (bound) => ((bound - first) * stepMs) / MINUTE_MS,
  );
  return minutes[1] > minutes[0] ? minutes : [0, 0];
}

export function netcdfTable(file: ArrayFile): NetcdfTable {
  const mayBeWind = (array: StoredArray): boolean =>
    !array.alias &&
    !array.name.startsWith('qc_') &&
    Boolean(unitWithin(textOf(array, 'units')) ?? (namesWind(meaningOf(array)) || componentOf(array.name)));
  const timed = file.arrays.filter(mayBeWind).flatMap((array) => {
    const clock = clockFor(array, file);
    return clock ? [{ array, clock }] : [];
  });
  const byClock = [...groupBy(timed, ({ clock }) => clock.time).values()];
  if (byClock.length !== 1)
    throw new UsageError(
      `It must have its winds along one time, whose units are like "seconds since 2024-06-01". Its variables are ${list(
        file.arrays.map(({ title }) => title),
        20,
      )}.`,
    );
  const [{ clock }] = timed;
  const [dimension] = clock.time.dimensions;
  const series = timed.map(({ array }) => ({
    array,
    places: placesOf(array, dimension, file),
    quality: qualityOf(array, file),
  }));

  const columns: WindColumn[] = [{ index: 0, title: clock.time.name }];
  const described: WindColumn[] = [];
  for (const { array, places } of series)
    for (const [i, place] of places.entries()) {
      const [index, units] = [columns.length, textOf(array, 'units')];
      columns.push({ index, title: `${array.name}${place}`, subtitle: units, unit: unitWithin(units) });
      // Components are paired by their titles, so each place is given a number. A vector mean is known by its name.
      const title = `${meaningOf(array)} ${/vec/.test(array.name) ? 'vector' : ''} ${i}`;
      // Where the wind has its standard name, other speeds are no rivals to it.
      const hasStandard = timed.some((each) => CF_WIND.test(meaningOf(each.array)));
      if (!hasStandard || CF_WIND.test(meaningOf(array)) || saysMeanWind(title))
        described.push({ ...columns[index], title });
    }
  const winds = windsAmong(described).map((wind) => ({
    ...wind,
    title: [wind.index, wind.northIndex]
      .flatMap((index) => (index === undefined ? [] : columns[index].title))
      .join(),
  }));

  const [startMin, endMin] = boundsOf(clock, file);
  const rows = clock.time.elements;
  let slab = { first: NaN, times: [] as ArrayLike<number>, values: [] as Float64Array[] };
  const load = (first: number): typeof slab => {
    const read = (array: StoredArray): Float64Array =>
      slabOf(array, dimension, first, Math.min(SLAB_ROWS, rows - first));
    const values = series.map(({ array, quality }) => {
      const flags = quality && read(quality.flags);
      return read(array).map((value, i) => (flags && quality.hasFailed(flags[i]) ? NaN : value));
    });
    return { first, times: read(clock.time), values };
  };
  return {
    rows,
    cellsAt(row) {
      const at = row % SLAB_ROWS;
      if (slab.first !== row - at) slab = load(row - at);
      const end = new Date(Math.round(clock.epochMs + clock.stepMs * slab.times[at] + endMin * MINUTE_MS));
      const cells = [Number.isNaN(end.getTime()) ? '' : end.toISOString()];
      series.forEach(({ places }, k) =>
        places.forEach((_, i) => cells.push(short(slab.values[k][at * places.length + i], 7))),
      );
      return cells;
    },
    layout: {
      headerRows: 0,
      titles: columns.map(({ title }) => title),
      columns,
      winds,
      zone: FixedOffsetZone.utcInstance,
      averageMin: endMin - startMin,
      entry: (cells, column) => ({ stamp: cells[0], speed: windIn(cells, column) }),
    },
  };
}
