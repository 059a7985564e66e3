import { basename } from 'node:path';
import { MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { groupBy, median } from '../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../src/text.js';
import { durationText } from '../time/zones.js';
import { UNIT_NAMES } from './formats/columns.js';
import type { Layout, StampPlace } from './formats/format.js';
import { readTimes, type BlindSpan } from './log-clock.js';
import { openLog } from './log-file.js';
import { logPaths } from './log-paths.js';
import { readRows, stationKey, type LogRows } from './log-rows.js';
import type { WindOptions } from './options.js';

/** The mean wind between two UTC times. They are equal for a reading of one instant. */
export interface Reading {
  startMs: number;
  endMs: number;
  windMph: number;
}

/** One station's winds, from however many files. */
export interface WindLog {
  paths: string[];
  /** The files, and how they were read. */
  source: string;
  /** In the order in which they end. */
  readings: Reading[];
  blind: BlindSpan[];
  notes: string[];
  warnings: string[];
}

/** One file's part in a log. */
interface Part extends Omit<WindLog, 'paths' | 'source'> {
  name: string;
  how: string;
  stations: Map<string, string>;
  unusable: number;
}

/** Roughness length of open, level grass, where anemometers are meant to stand. */
const ROUGHNESS_M = 0.03;

/** The logarithmic wind profile of neutral air: speed grows as ln(height / roughness length). */
function factorTo10m(heightM: number): number {
  return Math.log(10 / ROUGHNESS_M) / Math.log(heightM / ROUGHNESS_M);
}

/** The usual time between rows. */
function stepOf(timesMs: readonly number[]): number {
  const sorted = Float64Array.from(timesMs).sort();
  return median(sorted.map((ms, i) => ms - sorted[i - 1]).filter((ms) => ms > 0)) || 0;
}

/** How long each average lasts, and how much of it comes before its stamp. */
function averaging(
  layout: Layout,
  read: LogRows,
  timesMs: number[],
  given?: StampPlace,
): { lengthMs: number; before: number; text: string } {
  const place = given ?? (layout.averageMin === undefined ? layout.stampPlace?.(read.column) : 'end');
  const lengthMs =
    layout.averageMin !== undefined && !given ? layout.averageMin * MINUTE_MS : place ? stepOf(timesMs) : 0;
  const text = lengthMs
    ? `${durationText(lengthMs)} means stamped at their ${place}`
    : 'each reading taken at its stamp';
  return { lengthMs, before: { start: 0, middle: 0.5, end: 1 }[place ?? 'end'], text };
}

async function readPart(path: string, options: WindOptions): Promise<Part> {
  const file = await openLog(path);
  const read = await readRows(file, options);
  const { rows, stations, column, unit } = read;
  const part: Part = {
    name: basename(path),
    how: '',
    stations,
    readings: [],
    unusable: 0,
    blind: [],
    notes: read.notes,
    warnings: [],
  };
  // Which station is wanted must be settled before anything else is asked of the user.
  if (!rows.length || (stations.size > 1 && !options.windStation)) return part;

  const times = readTimes(file.layout, rows, options);
  const { lengthMs, before, text } = averaging(file.layout, read, times.timesMs, options.windStamp);
  const factor = factorTo10m(options.windHeightM ?? 10);
  rows.forEach(({ windMph, averageMin }, i) => {
    const ownMs = averageMin === undefined ? lengthMs : averageMin * MINUTE_MS;
    const startMs = times.timesMs[i] - before * ownMs;
    if (Number.isNaN(windMph)) part.unusable++;
    else if (!Number.isNaN(startMs))
      part.readings.push({ startMs, endMs: startMs + ownMs, windMph: factor * windMph });
  });
  return {
    ...part,
    how: `${file.format}, column "${column.title}" in ${UNIT_NAMES[unit]}, times in ${times.zone}, ${text}`,
    blind: times.blind,
    notes: [...read.notes, ...times.notes, ...(file.layout.note ? [file.layout.note] : [])],
    warnings: times.warnings,
  };
}

/** The one station that the parts hold, if they name any. */
function chooseStation(parts: readonly Part[], wanted: string | undefined): string | undefined {
  const all = new Map(parts.flatMap((part) => [...part.stations]));
  const names = list([...all.values()], 20);
  if (wanted === undefined) {
    if (all.size > 1)
      throw new UsageError(`The wind log has several stations: ${names}. Choose one with --wind-station.`);
    return [...all.values()][0];
  }
  if (!all.has(stationKey(wanted)))
    throw new UsageError(
      `The wind log has no station "${wanted}". ${all.size ? `It has ${names}.` : 'It names none, so leave out --wind-station.'}`,
    );
  return all.get(stationKey(wanted));
}

/** Each message once, after the names of the files that it is about. */
function gathered(parts: readonly Part[], textsOf: (part: Part) => string[]): string[] {
  const all = parts.flatMap((part) => textsOf(part).map((text) => ({ text, name: part.name })));
  return [...groupBy(all, ({ text }) => text)].map(
    ([text, same]) =>
      `${list(
        same.map(({ name }) => name),
        3,
      )}: ${text}`,
  );
}

/** Downloads often overlap, so a reading that is there twice counts once. */
function merged(parts: readonly Part[]): { readings: Reading[]; conflicts: number } {
  const all = parts
    .flatMap((part) => part.readings)
    .sort((x, y) => x.endMs - y.endMs || x.windMph - y.windMph);
  const readings = all.filter(
    ({ endMs, windMph }, i) => endMs !== all[i - 1]?.endMs || windMph !== all[i - 1].windMph,
  );
  return { readings, conflicts: readings.filter(({ endMs }, i) => endMs === readings[i - 1]?.endMs).length };
}

/** Reads the files that some paths or globs name. Throws a UsageError for anything that the user must settle. */
export async function readWindLog(patterns: readonly string[], options: WindOptions): Promise<WindLog> {
  const paths = logPaths(patterns);
  const parts: Part[] = [];
  for (const path of paths) {
    try {
      parts.push(await readPart(path, options));
    } catch (error) {
      if (error instanceof UsageError) error.message = `Wind log ${path}: ${error.message}`;
      throw error;
    }
  }
  const station = chooseStation(parts, options.windStation);
  const { readings, conflicts } = merged(parts);
  const unusable = parts.reduce((sum, part) => sum + part.unusable, 0);
  if (!readings.length)
    throw new UsageError(
      `Wind log ${list(
        parts.map((part) => part.name),
        3,
      )}: it holds no wind${unusable ? `: ${count(unusable, 'row')} with a time, but each missing, suspect or not a number` : ''}.`,
    );

  const { windHeightM } = options;
  const source = [
    ...gathered(parts, ({ how }) => (how ? [`${how}.`] : [])),
    station ? `The station is ${station}.` : '',
    windHeightM
      ? `Winds at ${windHeightM} m are multiplied by ${short(factorTo10m(windHeightM))} to give those at 10 m, by the logarithmic law with a roughness length of ${ROUGHNESS_M} m.`
      : '',
  ]
    .filter(Boolean)
    .join(' ');
  const omitted = unusable
    ? `, and ${unusable} more that ${unusable > 1 ? 'are' : 'is'} missing or suspect`
    : '';
  const warnings = gathered(parts, (part) => part.warnings);
  // A few stamps repeat in any airport's log.
  if (conflicts > 0.1 * readings.length)
    warnings.push(
      `The wind log has different winds for the same time in ${count(conflicts, 'place')}, which are averaged. Check that it is from one anemometer, and that its times have minutes.`,
    );
  return {
    paths,
    source,
    readings,
    blind: parts.flatMap((part) => part.blind),
    notes: [
      `Wind log ${source} It has ${count(readings.length, 'reading')}${omitted}.`,
      ...gathered(parts, (part) => part.notes),
    ],
    warnings,
  };
}
