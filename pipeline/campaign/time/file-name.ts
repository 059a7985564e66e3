import { basename } from 'node:path';
import { DateTime } from 'luxon';
import { zoneNamed } from './zones.js';

/** Year first, then at least hours and minutes, and perhaps a zone. Any other order of a date is ambiguous. */
const STAMP =
  /(?<!\d)((?:19|20)\d\d)([-_.]?)(\d\d)\2(\d\d)([-_.T ]?)(\d\d)([-_.:h]?)(\d\d)(?:(?:\7|m)(\d\d)(?:\.?\d{3}(?:\d{3})?)?)?(?!\d)/g;
const OFFSET = /^[+-](0\d|1[0-4]):?(00|30|45)(?!\d)/;
const LOCAL = /^[-_. ]?(l[sd]?t|loc(al)?|[ap]m)(?![a-z])/i;
/** Zones whose abbreviations are not read, some because they stand for several. */
const UNREAD_ZONE = /^[-_. ]?([BIK]ST|A[CEW]?[SD]T|NZ[SD]T|HKT|SGT|MSK)(?![A-Za-z])/;

/** The UTC time in a file's name, or why there is none. A stamp that names no zone is taken as UTC. */
export function timeInName(path: string): { timeMs: number } | { why: string } {
  const name = basename(path);
  const times = new Set<number>();
  for (const match of name.matchAll(STAMP)) {
    const [text, year, , month, day, joint, hour, , minute, second = 0] = match;
    const after = name.slice(match.index + text.length);
    if (LOCAL.test(after) || UNREAD_ZONE.test(after))
      return { why: 'the stamp in its name is in local time' };
    // After any joint but ISO's T, "-0500" is more likely a serial number than an offset.
    const offset = joint === 'T' || after.startsWith('+') ? OFFSET.exec(after)?.[0] : undefined;
    const zone = zoneNamed(
      offset ?? /^[-_. ]?([A-Z]{3,4}([+-]\d\d?(:?\d\d)?)?)(?![A-Z\d])/i.exec(after)?.[1] ?? '',
    );
    const time = DateTime.fromObject(
      { year: +year, month: +month, day: +day, hour: +hour, minute: +minute, second: +second },
      { zone: zone ?? 'utc' },
    );
    if (time.isValid) times.add(time.toMillis());
  }
  if (times.size === 1) return { timeMs: [...times][0] };
  return {
    why: times.size ? 'its name holds more than one time' : 'its name holds none like 20240601_123000',
  };
}
