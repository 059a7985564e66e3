import type { Zone } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { memo } from '../../../src/memo.js';
import { commonest } from '../../../src/statistics/descriptive.js';
import { list } from '../../../src/text.js';
import { clockReader, durationText, minuteText, offsetName, standardTime, zoneNamed } from '../time/zones.js';
import type { Layout } from './formats/format.js';
import { clockTimes, stepOf } from './log-dates.js';
import type { LogRow } from './minutes.js';
import { minutesAhead } from './metar.js';
import type { WindOptions } from './options.js';
import { ZONE_CURE } from './questions.js';
import type { Span } from './readings.js';

// From what a station's clock showed to UTC.

/** A span of time whose readings cannot be used, such as the hour that daylight saving repeats. */
export interface BlindSpan extends Span {
  why: string;
}

export interface LogTimes {
  /** For each row. NaN for one in the hour that daylight saving repeats. */
  timesMs: number[];
  /** The usual time between rows. */
  stepMs: number;
  zone: string;
  blind: BlindSpan[];
  notes: string[];
  warnings: string[];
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

/** Each row's zone: the one that is forced, or else its own, the file's, the user's, or the format's usual one. */
function zonesOf(layout: Layout, rows: readonly LogRow[], clocksMs: number[], options: WindOptions): Zone[] {
  const forced = zoneNamed(options.windForceZone ?? '');
  const shared = layout.zone ?? zoneNamed(options.windZone ?? '') ?? layout.usualZone;
  const year = new Date(clocksMs[0]).getUTCFullYear();
  const kept = memo((zone: Zone) => (layout.standardTime ? standardTime(zone, year) : zone));
  return rows.map((row) => {
    const zone = row.zone ?? shared;
    if (forced) return forced;
    if (zone) return kept(zone);
    const { checked, minutes } = metarError(rows, clocksMs);
    const example =
      checked && Number.isFinite(minutes)
        ? `Its METAR text suggests --wind-zone ${offsetName(minutes)}.`
        : ZONE_CURE;
    const kind = layout.standardTime ? 'Its times are local standard time, and it' : 'It';
    throw new UsageError(`${kind} does not state its time zone: give --wind-zone. ${example}`);
  });
}

/** The rows in an hour that daylight saving repeats, and both of the times that each may be. */
interface Repeated {
  zone: Zone;
  indices: number[];
  bothMs: number[];
}

function setAside(
  rows: readonly LogRow[],
  clocksMs: number[],
  { zone, indices, bothMs }: Repeated,
  times: LogTimes,
  flag: string,
): void {
  const firstMs = clocksMs[indices[0]];
  const hour = `the hour that daylight saving repeats on ${minuteText(firstMs).slice(0, 10)} in ${zone.name}`;
  times.blind.push({
    fromMs: Math.min(...bothMs),
    toMs: Math.max(...bothMs),
    why: `the log's times are ambiguous in ${hour}`,
  });
  times.notes.push(`Readings in ${hour} are ambiguous, and are not used.`);
  // One pass through the hour holds an hour's worth of stamps, and two passes twice that.
  const stamps = indices.length === 1 ? 1 + (rows[indices[0]].minute?.repeats ?? 0) : indices.length;
  const isOnce =
    new Set(indices.map((i) => clocksMs[i])).size === stamps &&
    stamps * Math.max(times.stepMs, MINUTE_MS) < 1.5 * HOUR_MS;
  if (isOnce && times.stepMs <= HOUR_MS)
    times.warnings.push(
      `It passes only once through ${hour}, so its clock may not follow daylight saving. If not, give ${flag} ${standardTime(zone, new Date(firstMs).getUTCFullYear()).name}, or summer's winds are an hour out.`,
    );
}

/** Finds the UTC time of each row, and sets aside the hour that daylight saving repeats. */
function convert(
  rows: readonly LogRow[],
  clocksMs: number[],
  zones: Zone[],
  times: LogTimes,
  flag: string,
): void {
  const readerOf = memo(clockReader);
  const repeated = new Map<number, Repeated>();
  times.timesMs = clocksMs.map((clockMs, i) => {
    const zone = zones[i];
    const found = readerOf(zone)(clockMs);
    if (found.length === 1) return found[0];
    if (found.length) {
      const day = Math.floor(clockMs / DAY_MS);
      const hour = repeated.get(day) ?? { zone, indices: [], bothMs: [] };
      hour.indices.push(i);
      hour.bothMs.push(...found);
      repeated.set(day, hour);
      return NaN;
    }
    // An average may end at the very moment when the clocks go forward. The next then ends an hour and a step later.
    const [justBefore] = readerOf(zone)(clockMs - 1);
    const isSkipped = !clocksMs.some((ms) => ms > clockMs && ms < clockMs + HOUR_MS + times.stepMs);
    if (justBefore !== undefined && isSkipped) return justBefore + 1;
    const standard = standardTime(zone, new Date(clockMs).getUTCFullYear()).name;
    throw new UsageError(
      `Row ${rows[i].number}: ${minuteText(clockMs)} never happened in ${zone.name}, since daylight saving skips that hour. If the station's clock keeps standard time, give ${flag} ${standard}.`,
    );
  });
  for (const hour of repeated.values()) setAside(rows, clocksMs, hour, times, flag);
}

export function readTimes(layout: Layout, rows: readonly LogRow[], options: WindOptions): LogTimes {
  const { windZone, windForceZone } = options;
  const notes: string[] = [];
  const clocksMs = clockTimes(rows, options.windDates, notes);
  const zones = zonesOf(layout, rows, clocksMs, options);
  const names = list([...new Set([...new Set(zones)].map(({ name }) => name))], 3);
  const zone = layout.standardTime && !windForceZone ? `${names} all year` : names;
  const times: LogTimes = {
    timesMs: [],
    stepMs: stepOf(rows, clocksMs),
    zone,
    blind: [],
    notes,
    warnings: [],
  };
  const ownZone = layout.zone !== undefined || rows.every((row) => row.zone);
  const flag = ownZone || windForceZone ? '--wind-force-zone' : '--wind-zone';
  convert(rows, clocksMs, zones, times, flag);

  const { checked, minutes } = metarError(rows, times.timesMs);
  if (minutes) {
    const how = Number.isFinite(minutes)
      ? `${durationText(Math.abs(minutes) * MINUTE_MS)} ${minutes > 0 ? 'ahead of' : 'behind'}`
      : 'days from';
    throw new UsageError(
      `Read as ${zone}, its times are ${how} those of its METAR text, which are UTC. Give the zone that it was downloaded in with ${flag}.`,
    );
  }
  if (windForceZone) return times;
  if (ownZone && windZone)
    notes.push(
      `It states its own zone, ${zone}, so --wind-zone is not used for it. If it is wrong, give --wind-force-zone ${windZone}.`,
    );
  if (!ownZone && !windZone)
    notes.push(
      `It states no zone, so ${zone} is assumed${checked ? ', which its METAR text confirms' : '. It has no METAR text to check that against: give --wind-zone if it was downloaded in another'}.`,
    );
  return times;
}
