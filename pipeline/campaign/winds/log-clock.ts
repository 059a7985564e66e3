import { FixedOffsetZone, type Zone } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { commonest } from '../../../src/statistics/descriptive.js';
import {
  ambiguityOf,
  clockTime,
  DATE_ORDERS,
  isAmbiguous,
  provenOrder,
  type DateOrder,
} from '../time/stamps.js';
import { clockReader, durationText, minuteText, offsetName, standardTime, zoneNamed } from '../time/zones.js';
import type { Layout } from './formats/format.js';
import type { LogRow } from './log-rows.js';
import { minutesAhead } from './metar.js';
import type { WindOptions } from './options.js';

// From what a station's clock showed to UTC.

/** A span of time whose readings cannot be used, such as the hour that daylight saving repeats. */
export interface BlindSpan {
  fromMs: number;
  toMs: number;
  why: string;
}

export interface LogTimes {
  /** For each row. NaN for one in the hour that daylight saving repeats. */
  timesMs: number[];
  zone: string;
  blind: BlindSpan[];
  notes: string[];
  warnings: string[];
}

/** Rows on either side of a midnight are hours apart in the right order, and about a month in the wrong one. */
function orderByContinuity(rows: readonly LogRow[]): DateOrder | undefined {
  const continuous = DATE_ORDERS.filter((order) =>
    rows.some((row, i) => {
      const before = rows[i - 1];
      return (
        i > 0 &&
        row.day[order] !== before.day[order] &&
        Math.abs(clockTime(row, order) - clockTime(before, order)) <= 6 * HOUR_MS
      );
    }),
  );
  return continuous.length === 1 ? continuous[0] : undefined;
}

function dateOrder(rows: readonly LogRow[], given: DateOrder | undefined, notes: string[]): DateOrder {
  const proven = provenOrder(rows);
  const invalid = given && rows.find((row) => row.day[given] === undefined);
  if (invalid)
    throw new UsageError(
      `Row ${invalid.number}: "${invalid.day.text}" is not a ${given} date. Check --wind-dates.`,
    );
  const known = given ?? proven;
  if (known) return known;
  const order = orderByContinuity(rows);
  const doubtful = rows.find(isAmbiguous) ?? rows[0];
  if (!order)
    throw new UsageError(
      `Row ${doubtful.number}: ${ambiguityOf(doubtful)}. Give --wind-dates day-first or month-first.`,
    );
  notes.push(`Its dates were read ${order}, since only then do its rows run on across midnight.`);
  return order;
}

/** How far some times are ahead of their METAR text: the commonest error, if more than a few have one. */
function metarError(
  rows: readonly LogRow[],
  timesMs: readonly number[],
): { checked: boolean; minutes: number } {
  const errors = rows.flatMap(({ metar }, i) =>
    metar && !Number.isNaN(timesMs[i]) ? [minutesAhead(timesMs[i], metar)] : [],
  );
  const wrong = errors.filter((minutes) => Math.abs(minutes) >= 30);
  // A few reports are mistyped, or filed late.
  return {
    checked: errors.length > 0,
    minutes: wrong.length > 0.05 * errors.length ? (commonest(wrong) ?? 0) : 0,
  };
}

function chooseZone(layout: Layout, rows: readonly LogRow[], clocksMs: number[], given?: string): Zone {
  const zone = layout.zone ?? zoneNamed(given ?? '') ?? layout.usualZone;
  if (zone) return layout.standardTime ? standardTime(zone, new Date(clocksMs[0]).getUTCFullYear()) : zone;
  const { checked, minutes } = metarError(rows, clocksMs);
  const example =
    checked && Number.isFinite(minutes)
      ? `Its METAR text suggests --wind-zone ${offsetName(minutes)}.`
      : 'For a clock that follows daylight saving, that is a name such as America/Chicago. For one that does not, it is an offset such as UTC-6, or UTC.';
  const kind = layout.standardTime ? 'Its times are local standard time, and it' : 'It';
  throw new UsageError(`${kind} does not state its time zone: give --wind-zone. ${example}`);
}

/** Finds the UTC time of each row, and sets aside the hour that daylight saving repeats. */
function convert(rows: readonly LogRow[], clocksMs: number[], zone: Zone, times: LogTimes): void {
  const timesOf = clockReader(zone);
  const repeated = new Map<number, number[]>();
  times.timesMs = rows.map(({ offsetMin, number }, i) => {
    const clockMs = clocksMs[i];
    if (offsetMin !== undefined) return clockMs - offsetMin * MINUTE_MS;
    const found = timesOf(clockMs);
    if (found.length === 1) return found[0];
    if (found.length) {
      const day = Math.floor(clockMs / DAY_MS);
      repeated.set(day, [...(repeated.get(day) ?? []), ...found]);
      return NaN;
    }
    // An average may end at the very moment when the clocks go forward.
    const [justBefore] = timesOf(clockMs - 1);
    if (justBefore !== undefined) return justBefore + 1;
    const standard = standardTime(zone, new Date(clockMs).getUTCFullYear()).name;
    throw new UsageError(
      `Row ${number}: ${minuteText(clockMs)} never happened in ${zone.name}, since daylight saving skips that hour. If the station's clock keeps standard time, give --wind-zone ${standard}.`,
    );
  });
  for (const [day, both] of repeated) {
    const hour = `the hour that daylight saving repeats on ${minuteText(day * DAY_MS).slice(0, 10)} in ${zone.name}`;
    const sorted = both.toSorted((x, y) => x - y);
    times.blind.push({
      fromMs: sorted[0],
      toMs: sorted[sorted.length - 1],
      why: `the log's times are ambiguous in ${hour}`,
    });
    times.notes.push(`Readings in ${hour} are ambiguous, and are not used.`);
    if (both.length > 2 && new Set(both).size === both.length)
      times.warnings.push(
        `It passes only once through ${hour}, so its clock may not follow daylight saving. If not, give its fixed offset as --wind-zone, or summer's winds are an hour out.`,
      );
  }
}

export function readTimes(layout: Layout, rows: readonly LogRow[], options: WindOptions): LogTimes {
  const times: LogTimes = { timesMs: [], zone: 'the zone of each stamp', blind: [], notes: [], warnings: [] };
  const order = dateOrder(rows, options.windDates, times.notes);
  const clocksMs = rows.map((row) => clockTime(row, order));
  const stamped = rows.every((row) => row.offsetMin !== undefined);
  const zone = stamped ? FixedOffsetZone.utcInstance : chooseZone(layout, rows, clocksMs, options.windZone);
  const offsets = new Set(rows.map((row) => row.offsetMin));
  if (!stamped) times.zone = layout.standardTime ? `${zone.name} all year` : zone.name;
  else if (offsets.size === 1) times.zone = offsetName(rows[0].offsetMin ?? 0);
  convert(rows, clocksMs, zone, times);

  const { checked, minutes } = metarError(rows, times.timesMs);
  if (minutes) {
    const how = Number.isFinite(minutes)
      ? `${durationText(Math.abs(minutes) * MINUTE_MS)} ${minutes > 0 ? 'ahead of' : 'behind'}`
      : 'days from';
    throw new UsageError(
      `Read as ${times.zone}, its times are ${how} those of its METAR text, which are UTC. Give the zone that it was downloaded in with --wind-zone.`,
    );
  }
  const ownZone = stamped || layout.zone !== undefined;
  if (ownZone && options.windZone)
    times.notes.push(`It states its own zone, ${times.zone}, so --wind-zone is not used for it.`);
  if (!ownZone && !options.windZone)
    times.notes.push(
      `It states no zone, so ${zone.name} is assumed${checked ? ', which its METAR text confirms' : '. It has no METAR text to check that against: give --wind-zone if it was downloaded in another'}.`,
    );
  return times;
}
