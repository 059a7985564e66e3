// The units of the CF conventions that a radar's coordinates come in.

/** The spellings of some units, each with its size. */
export type Scales = readonly (readonly [RegExp, number])[];

export const TO_MS: Scales = [
  [/^(days?|d)$/i, 86_400_000],
  [/^(hours?|hrs?|h)$/i, 3_600_000],
  [/^(minutes?|mins?)$/i, 60_000],
  [/^(seconds?|secs?|s)$/i, 1000],
  [/^(milli(seconds?|secs?)|msecs?|ms)$/i, 1],
  [/^(micro(seconds?|secs?)|usecs?|[uµμ]s)$/i, 1e-3],
  [/^(nano(seconds?|secs?)|nsecs?|ns)$/i, 1e-6],
];

export const TO_M: Scales = [
  [/^(kilomet(er|re)s?|km)$/i, 1000],
  [/^(met(er|re)s?|m)$/i, 1],
  [/^(centimet(er|re)s?|cm)$/i, 0.01],
  [/^(millimet(er|re)s?|mm)$/i, 0.001],
];

export const TO_DEG: Scales = [
  [/^(deg|°)/i, 1],
  [/^rad/i, 180 / Math.PI],
];

export const TO_HZ: Scales = [
  [/^(hz|hertz|s\^?-1|1\/s)$/i, 1],
  [/^khz$/i, 1e3],
  [/^mhz$/i, 1e6],
  [/^ghz$/i, 1e9],
];

export function scaleOf(unit: string, scales: Scales): number | undefined {
  return scales.find(([pattern]) => pattern.test(unit.trim()))?.[1];
}

const EPOCH =
  /^(\d{1,4})-(\d\d?)-(\d\d?)(?:[ T]+(\d\d?)(?::(\d\d?)(?::(\d\d?(?:\.\d*)?))?)?)?\s*(?:Z|UTC|GMT)?\s*(?:([+-]?)(\d\d?)(?::?(\d\d))?)?$/i;
const GREGORIAN_SINCE = 1583;

/** A date such as "2024-5-1 12:00:00 -6:00", which is in UTC unless it says otherwise. */
function epochMsOf(text: string, calendar: string): number | undefined {
  const match = EPOCH.exec(text.trim());
  if (!match) return undefined;
  const [, year, month, day, hour, minute, second, , zoneHours, zoneMinutes] = match.map((part) =>
    Number(part ?? 0),
  );
  const real =
    calendar === 'proleptic_gregorian' ||
    (/^(standard|gregorian)$/.test(calendar) && year >= GREGORIAN_SINCE);
  if (!real) return undefined;
  const zoneMin = (match[7] === '-' ? -1 : 1) * (60 * zoneHours + zoneMinutes);
  return (
    new Date(0).setUTCFullYear(year, month - 1, day) + 1000 * (60 * (60 * hour + minute - zoneMin) + second)
  );
}

/** What "seconds since 2024-05-01" means. A bare "seconds", or a date in no real calendar, gives no epoch. */
export function clockOf(
  units: string,
  calendar = 'standard',
): { stepMs: number; epochMs?: number } | undefined {
  const [unit, epoch] = units.split(/\s+since\s+/i);
  const stepMs = scaleOf(unit, TO_MS);
  return stepMs
    ? { stepMs, epochMs: epoch ? epochMsOf(epoch, calendar.toLowerCase()) : undefined }
    : undefined;
}
