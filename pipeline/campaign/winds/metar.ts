import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { toMph } from './formats/titles.js';

/** What a METAR says, as in "KJFK 010051Z 18022G34KT": the day of the month and the time in UTC, and the mean wind. */
export interface Metar {
  dayOfMonth: number;
  clockMs: number;
  windMph?: number;
}

export function parseMetar(text = ''): Metar | undefined {
  const [, day, hour, minute] = /\b([0-3]\d)([0-2]\d)([0-5]\d)Z\b/.exec(text) ?? [];
  if (!day) return undefined;
  const [, speed, unit] = /\b(?:\d{3}|VRB)(\d{2,3})(?:G\d+)?(KT|MPS)\b/.exec(text) ?? [];
  return {
    dayOfMonth: Number(day),
    clockMs: Number(hour) * HOUR_MS + Number(minute) * MINUTE_MS,
    windMph: speed ? toMph(Number(speed), unit === 'KT' ? 'kt' : 'mps') : undefined,
  };
}

/** How far a time is ahead of its METAR, to the quarter hour. Infinity if their dates are more than a day apart. */
export function minutesAhead(timeMs: number, { dayOfMonth, clockMs }: Metar): number {
  const midnightMs = [0, -1, 1]
    .map((days) => (Math.floor(timeMs / DAY_MS) + days) * DAY_MS)
    .find((ms) => new Date(ms).getUTCDate() === dayOfMonth);
  return midnightMs === undefined
    ? Infinity
    : 15 * Math.round((timeMs - midnightMs - clockMs) / (15 * MINUTE_MS));
}
