import { MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import {
  ambiguityOf,
  clockTime,
  customaryOrders,
  isAmbiguous,
  stampParser,
  validOrders,
  type DateOrder,
} from '../time/stamps.js';
import type { Header } from './header.js';
import type { ParsedRow } from './rows.js';

export interface SheetTimes {
  /** UTC. */
  timesMs: Map<ParsedRow, number>;
  faults: [row: number, text: string][];
  note?: string;
}

const CURE = 'write it as 2024-06-01T12:30:00Z';

/** Reads the `time` column as a whole, since one date can show whether the others have the day or the month first. */
export function readTimes({ columns }: Header, rows: readonly ParsedRow[]): SheetTimes {
  const read: SheetTimes = { timesMs: new Map(), faults: [] };
  const parse = stampParser();
  const parsed = rows.flatMap((row) => (row.values.time ? [{ row, stamp: parse(row.values.time) }] : []));
  const stamps = parsed.flatMap(({ stamp }) => stamp ?? []);
  let orders: DateOrder[];
  try {
    orders = customaryOrders(validOrders(stamps), stamps);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { ...read, faults: [[parsed[0].row.number, error.message]] };
  }

  for (const { row, stamp } of parsed) {
    if (stamp?.clockMs === undefined)
      read.faults.push([row.number, `"${row.values.time}" is not a date with a time of day: ${CURE}`]);
    else if (isAmbiguous(stamp, orders))
      read.faults.push([row.number, `${ambiguityOf(stamp, orders)}; ${CURE}`]);
    else read.timesMs.set(row, clockTime(stamp, orders[0]) - (stamp.offsetMin ?? 0) * MINUTE_MS);
  }
  const titledUtc = columns.some(({ key, title }) => key === 'time' && /utc/i.test(title));
  if (!titledUtc && read.timesMs.size && stamps.some((stamp) => stamp.offsetMin === undefined))
    read.note =
      "The sheet's times that name no zone are taken as UTC. End a local time with its offset, such as -05:00.";
  return read;
}
