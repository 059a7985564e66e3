import { basename } from 'node:path';
import { MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { durationText } from '../time/zones.js';
import { clockSetBack } from './checks/set-back.js';
import type { WindColumn } from './formats/columns.js';
import type { Layout, StampPlace } from './formats/format.js';
import { UNIT_NAMES } from './formats/titles.js';
import { readTimes, type BlindSpan } from './log-clock.js';
import { openLog, withUserTime, type LogFile } from './log-file.js';
import { readRows } from './log-rows.js';
import type { LogRow } from './minutes.js';
import type { WindOptions } from './options.js';
import { firstRows } from './questions.js';
import type { Reading } from './readings.js';

/** One file's part in a log. */
export interface Part {
  name: string;
  /** How it was read. */
  how: string;
  stations: Map<string, string>;
  /** In the order of their rows. */
  readings: Reading[];
  /** Reads the file again, for the rows that some of its readings stand for. These are in the order of their rows. */
  oneByOne(minutes: readonly Reading[]): Promise<Reading[]>;
  unusable: number;
  blind: BlindSpan[];
  notes: string[];
  warnings: string[];
}

/** How long each average lasts, and how much of it comes before its stamp. */
function averaging(
  layout: Layout,
  column: WindColumn,
  stepMs: number,
  given?: StampPlace,
): { lengthMs: number; before: number; text: string } {
  const place = given ?? (layout.averageMin === undefined ? layout.stampPlace?.(column) : 'end');
  const lengthMs =
    layout.averageMin !== undefined && !given ? layout.averageMin * MINUTE_MS : place ? stepMs : 0;
  const text = lengthMs
    ? `${durationText(lengthMs)} means stamped at their ${place}`
    : 'each reading taken at its stamp';
  return { lengthMs, before: { start: 0, middle: 0.5, end: 1 }[place ?? 'end'], text };
}

async function partOf(name: string, file: LogFile, options: WindOptions): Promise<Part> {
  const { layout } = file;
  const { rows, stations, column, unit, notes, warnings, again } = await readRows(file, options);
  const part: Part = {
    name,
    how: '',
    stations,
    readings: [],
    oneByOne: () => Promise.resolve([]),
    unusable: 0,
    blind: [],
    notes,
    warnings,
  };
  // Which station is wanted must be settled before anything else is asked of the user.
  if (!rows.length || (stations.size > 1 && !options.windStation)) return part;

  const times = readTimes(layout, rows, options);
  const { timesMs } = times;
  // An archive may hold two reports for one time, but a logger's clock must have been set back.
  const setBack = clockSetBack(rows, times, layout.averageMin === undefined);
  const { lengthMs, before, text } = averaging(layout, column, times.stepMs, options.windStamp);
  const readingAt = (timeMs: number, { windMph, averageMin, minute }: LogRow): Reading => {
    const ownMs = averageMin === undefined ? lengthMs : averageMin * MINUTE_MS;
    const [startMs, spanMs] = [timeMs - before * ownMs, minute?.lengthMs ?? 0];
    return {
      startMs: startMs + Math.min(spanMs, 0),
      endMs: startMs + ownMs + Math.max(spanMs, 0),
      windMph,
      minute,
    };
  };
  /** For each minute that stands for several rows: its first row's number, and what turns its clock into UTC. */
  const origins = new Map<Reading['minute'], { number: number; shiftMs: number }>();
  rows.forEach((row, i) => {
    part.unusable += row.minute?.unusable ?? Number(Number.isNaN(row.windMph));
    if (Number.isNaN(row.windMph + timesMs[i]) || setBack.rows.has(i)) return;
    part.readings.push(readingAt(timesMs[i], row));
    if (row.minute) origins.set(row.minute, { number: row.number, shiftMs: timesMs[i] - (row.clockMs ?? 0) });
  });

  const oneByOne: Part['oneByOne'] = async (minutes) => {
    const ranges = minutes.map(({ minute }) => ({
      number: 0,
      shiftMs: 0,
      ...origins.get(minute),
      last: minute?.lastNumber ?? 0,
    }));
    const readings: Reading[] = [];
    let at = 0;
    const isWanted = (number: number): boolean => {
      while (at < ranges.length && ranges[at].last < number) at++;
      return at < ranges.length && number >= ranges[at].number;
    };
    const add = (row: LogRow): unknown =>
      Number.isNaN(row.windMph) || readings.push(readingAt(ranges[at].shiftMs + (row.clockMs ?? 0), row));
    if (ranges.length) await again(add, isWanted);
    return readings;
  };
  const source = column.northIndex === undefined ? 'column' : 'components';
  const scale = options.windScale ? ` × ${options.windScale}` : '';
  return {
    ...part,
    how: `${file.format}, ${source} "${column.title}"${scale} in ${UNIT_NAMES[unit]}, times in ${times.zone}, ${text}`,
    oneByOne,
    blind: [...times.blind, ...setBack.blind],
    notes: [...notes, ...times.notes, ...setBack.notes, ...(layout.note ? [layout.note] : [])],
    warnings: [...warnings, ...times.warnings, ...setBack.warnings],
  };
}

export async function readPart(path: string, options: WindOptions): Promise<Part> {
  const file = await openLog(path, options);
  try {
    return await partOf(basename(path), withUserTime(file, options), options);
  } catch (error) {
    throw error instanceof UsageError ? new UsageError(`${error.message}\n${firstRows(file)}`) : error;
  }
}
