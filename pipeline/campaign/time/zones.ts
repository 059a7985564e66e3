import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { memo } from '../../../src/memo.js';

/** Hours from UTC. These are fixed offsets: the system would take CST for Chicago, daylight saving and all. */
// prettier-ignore
const ABBREVIATIONS = new Map(Object.entries({
  Z: 0, UT: 0, UTC: 0, GMT: 0, EST: -5, EDT: -4, CST: -6, CDT: -5, MST: -7, MDT: -6, PST: -8, PDT: -7,
  AKST: -9, AKDT: -8, HST: -10, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, EET: 2, EEST: 3, JST: 9,
}));

const OFFSET = /^(?:UTC|GMT)?\s*([+-])(\d\d?)(?::?([0-5]\d))?$/;

/** The zone that an IANA name, an offset such as -06:00 or UTC+1, or a common abbreviation stands for. */
export function zoneNamed(text: string): Zone | undefined {
  const name = text.trim().replace(/[−–]/, '-').toUpperCase();
  const [, sign, hours, minutes = 0] = OFFSET.exec(name) ?? [];
  const offsetHours = sign
    ? Number(`${sign}1`) * (Number(hours) + Number(minutes) / 60)
    : ABBREVIATIONS.get(name);
  if (offsetHours !== undefined)
    return Math.abs(offsetHours) <= 14 ? FixedOffsetZone.instance(Math.round(60 * offsetHours)) : undefined;
  return /[/\d]/.test(name) && IANAZone.isValidZone(text.trim()) ? IANAZone.create(text.trim()) : undefined;
}

export function offsetName(offsetMin: number): string {
  return FixedOffsetZone.instance(offsetMin).name;
}

/** A zone without its daylight saving, as of some year. */
export function standardTime(zone: Zone, year: number): Zone {
  return FixedOffsetZone.instance(Math.min(zone.offset(Date.UTC(year, 0)), zone.offset(Date.UTC(year, 6))));
}

/**
 * Returns a function from what a zone's clocks show, counted as if it were UTC, to the times when they show it:
 * none in the hour that daylight saving skips, and two in the hour that it repeats.
 */
export function clockReader(zone: Zone): (clockMs: number) => number[] {
  // Asking the system for an offset is slow, so it is done daily, and for each reading only near a change.
  const offsetsNear = memo((day: number) => [
    ...new Set([-1, 2].map((days) => zone.offset((day + days) * DAY_MS))),
  ]);
  return (clockMs) => {
    const offsets = offsetsNear(Math.floor(clockMs / DAY_MS));
    if (offsets.length === 1) return [clockMs - offsets[0] * MINUTE_MS];
    return offsets
      .filter((offset) => zone.offset(clockMs - offset * MINUTE_MS) === offset)
      .map((offset) => clockMs - offset * MINUTE_MS);
  };
}

/** As in 2024-06-01T12:30:00Z. */
export function isoTime(timeMs: number): string {
  return new Date(Math.round(timeMs / 1000) * 1000).toISOString().replace('.000', '');
}

/** As in 2024-06-01 12:30. */
export function minuteText(timeMs: number): string {
  return isoTime(timeMs).slice(0, 16).replace('T', ' ');
}

export function durationText(ms: number): string {
  if (ms < 120 * MINUTE_MS) return `${Number((ms / MINUTE_MS).toFixed(ms < 10 * MINUTE_MS ? 1 : 0))} min`;
  return ms < 3 * DAY_MS ? `${Number((ms / HOUR_MS).toFixed(1))} h` : `${Math.round(ms / DAY_MS)} days`;
}
