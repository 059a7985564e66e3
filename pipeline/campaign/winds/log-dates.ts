import { pairs } from 'd3-array';
import { DAY_MS, HOUR_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { median } from '../../../src/statistics/descriptive.js';
import {
  ambiguityOf,
  clockTime,
  customaryOrders,
  isAmbiguous,
  validOrders,
  type DateOrder,
} from '../time/stamps.js';
import type { LogRow } from './minutes.js';

// From a log's dates as they are written, to what its clock showed.

/** Rows on either side of a midnight are no further apart than this. In the wrong order they are a month or a year. */
const LONGEST_STEP_MS = 6 * HOUR_MS;

function dateOrder(rows: readonly LogRow[], given: DateOrder | undefined, notes: string[]): DateOrder {
  const valid = validOrders(rows);
  const invalid = given && rows.find((row) => row.day[given] === undefined);
  if (invalid)
    throw new UsageError(
      `Row ${invalid.number}: "${invalid.day.text}" is not a ${given} date. Give --wind-dates ${valid.join(' or ')}.`,
    );
  if (given || valid.length === 1) return given ?? valid[0];

  const turns = pairs(rows).filter(([before, row]) => row.day !== before.day);
  const continuous = valid.filter((order) =>
    turns.some(
      ([before, row]) =>
        row.day[order] !== before.day[order] &&
        Math.abs(clockTime(row, order) - clockTime(before, order)) <= LONGEST_STEP_MS,
    ),
  );
  if (continuous.length === 1) {
    notes.push(`Its dates were read ${continuous[0]}, since only then do its rows run on across midnight.`);
    return continuous[0];
  }
  const orders = customaryOrders(continuous.length ? continuous : valid, rows);
  const doubtful = rows.find((row) => isAmbiguous(row, orders));
  if (doubtful)
    throw new UsageError(
      `Row ${doubtful.number}: ${ambiguityOf(doubtful, orders)}. Give --wind-dates ${orders.join(' or ')}.`,
    );
  notes.push(
    `Its dates were read ${orders[0]}. If "${rows[0].day.text}" starts with its year, give --wind-dates year-first.`,
  );
  return orders[0];
}

/**
 * The date must turn when the time of day does. Some loggers give midnight the old date with 00:00, or the new one with
 * 24:00 and on, which can be mended. If it turns at another hour, the two are on different clocks.
 */
function mendMidnights(rows: readonly LogRow[], clocksMs: number[]): void {
  const isNear = (stepMs: number): boolean => stepMs > 0 && stepMs <= LONGEST_STEP_MS;
  // In rows that are in no order, any step may come by chance.
  const isOrdered = clocksMs.filter((ms, i) => ms < clocksMs[i - 1]).length <= 1 + rows.length / 5;
  if (!isOrdered) return;
  for (let i = 1; i < rows.length; i++) {
    const { clockMs = 0, day, number } = rows[i];
    const stepMs = clocksMs[i] - clocksMs[i - 1];
    const extraMs = DAY_MS * Math.floor(clockMs / DAY_MS);
    if (extraMs && isNear(stepMs - extraMs)) clocksMs[i] -= extraMs;
    else if (
      day === rows[i - 1].day &&
      isNear(stepMs + DAY_MS) &&
      isNear(clocksMs[i - 1] - clocksMs[i - 2])
    ) {
      if (!clockMs && rows[i + 1]?.day !== day) clocksMs[i] += DAY_MS;
      // A second pass over the same day is a copy, or a clock set back, and is dealt with later.
      else if (clocksMs.findIndex((ms) => ms >= clocksMs[i] && ms < clocksMs[i] + HOUR_MS) === i)
        throw new UsageError(
          `Row ${number}: the time of day passes midnight, but the date stays "${day.text}". They may be on different clocks, such as the local date and the time in UTC. Give --wind-time a date and a time of the same clock, or correct the dates.`,
        );
    }
  }
}

/** For each row, what the clock showed, counted as if it were UTC. */
export function clockTimes(rows: readonly LogRow[], given: DateOrder | undefined, notes: string[]): number[] {
  const order = dateOrder(rows, given, notes);
  const clocksMs = rows.map((row) => clockTime(row, order));
  mendMidnights(rows, clocksMs);
  return clocksMs;
}

/** The usual time between rows; 0 if there is only one. */
export function stepOf(rows: readonly LogRow[], timesMs: readonly number[]): number {
  const ends = (side: (x: number, y: number) => number): Float64Array =>
    new Float64Array(timesMs).map((ms, i) => ms + side(rows[i].minute?.lengthMs ?? 0, 0)).sort();
  const [firsts, lasts] = [ends(Math.min), ends(Math.max)];
  return median(firsts.map((ms, i) => ms - lasts[i - 1]).filter((ms) => ms > 0)) || 0;
}
