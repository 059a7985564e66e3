import { Info } from 'luxon';
import { DAY_MS, HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { UsageError } from '../../../src/errors.js';
import { clockOf } from '../../../src/formats/arrays/units.js';
import { offsetIn, stampCounter, type StampParser } from './stamps.js';

// Stamps in a format that the user states, with strftime's codes. Luxon's own parser cannot read an HHMM that has lost
// its leading zeros, nor fractions of a day, and it is too slow for millions of rows.

const MONTHS = Info.months('short', { locale: 'en-US' }).map((name) => name.toLowerCase());
const FRACTION = String.raw`(?:[.,]\d+)?`;

/** What each code matches. */
const CODES: Record<string, string | undefined> = {
  Y: String.raw`\d{4}`,
  y: String.raw`\d\d?`,
  m: String.raw`\d\d?`,
  b: '[a-z]{3,9}',
  B: '[a-z]{3,9}',
  d: String.raw`\d\d?`,
  j: String.raw`\d{1,3}`,
  H: String.raw`\d\d?`,
  I: String.raw`\d\d?`,
  M: String.raw`\d\d?`,
  S: String.raw`\d\d?`,
  f: String.raw`\d+`,
  p: String.raw`[ap](?:\.?m\.?)?`,
  z: String.raw`[a-z]*[+-]?[\d:]*`,
  Z: String.raw`[a-z]*[+-]?[\d:]*`,
  s: String.raw`\d+${FRACTION}`,
  '*': String.raw`\S+?`,
};

export const FORMAT_HELP =
  '%Y year, %y two-digit year, %m month, %b its name, %d day, %j day of the year, %H hour, %M minute, %S second, %p AM or PM, %z offset and %* anything else';

/** The pattern for a format, with a named group for each code. */
function patternOf(format: string): RegExp {
  const codes = [...format.matchAll(/%(.?)/g)].map(([, code]) => code).filter((code) => code !== '*');
  const unknown = codes.find((code, i) => !CODES[code] || codes.indexOf(code) < i);
  const has = (choices: string): boolean => codes.some((code) => choices.includes(code));
  if (unknown !== undefined)
    throw new UsageError(`%${unknown} is unknown or repeated. The codes are ${FORMAT_HELP}`);
  if (!has('s') && !(has('Yy') && (has('j') || (has('mbB') && has('d')))))
    throw new UsageError(
      `"${format}" must have a year and a day, as "%Y %j %H%M" does, or be like "hours since 2024-01-01". The codes are ${FORMAT_HELP}`,
    );
  // The smallest unit may have a fraction. Minutes or seconds with no hour count from midnight.
  const smallest = has('f') ? undefined : [...'SMHIjd'].find(has);
  const fromMidnight = has('HI') ? undefined : [...'MS'].find(has);
  const source = format.trim().replace(/(?<!%.)%H%M(?:%S)?(?!%[^pzZ])|%.|[\s,]+|./g, (token) => {
    // 930 is 09:30, and 10 is 00:10.
    if (token === '%H%M') return String.raw`(?<H>\d{0,2}?)(?<M>\d\d?)`;
    if (token === '%H%M%S')
      return String.raw`(?<H>\d{0,2}?)(?<M>\d{0,2}?)(?<S>\d\d?${smallest ? FRACTION : ''})`;
    if (/^[\s,]/.test(token)) return String.raw`[\s,]+`;
    if (token[0] !== '%') return token.replace(/[$()*+.?[\\\]^{|}]/, '\\$&');
    const code = token[1];
    if (code === '*') return CODES[code] ?? '';
    return `(?<${code}>${code === fromMidnight ? '\\d+' : CODES[code]}${code === smallest ? FRACTION : ''})`;
  });
  return new RegExp(`^${source}$`, 'i');
}

function numberOf(text = ''): number {
  return Number(text.replace(',', '.'));
}

/** What the clock showed, counted as if it were UTC. NaN if there is no such time. */
function clockTimeOf(parts: Partial<Record<string, string>>): number {
  const { Y, y, m, b, B, d, j, H, I, M, S, f, p } = parts;
  // As in POSIX, 69 is 1969 and 68 is 2068.
  const year = Y ? Number(Y) : Number(y) + (Number(y) < 69 ? 2000 : 1900);
  const month = j ? 0 : m ? Number(m) - 1 : MONTHS.indexOf((b ?? B ?? '').slice(0, 3).toLowerCase());
  const [firstMs, nextMs] = [Date.UTC(year, month), j ? Date.UTC(year + 1, 0) : Date.UTC(year, month + 1)];
  const dayMs = firstMs + (numberOf(j ?? d) - 1) * DAY_MS;
  const [hour, minute, second] = [numberOf(H ?? I), numberOf(M), numberOf(f ? `${S ?? 0}.${f}` : S)];
  const clockMs =
    (p ? (hour % 12) + (/^p/i.test(p) ? 12 : 0) : hour) * HOUR_MS + minute * MINUTE_MS + 1000 * second;
  const overflows = clockMs > DAY_MS || ((H ?? I) !== undefined && (minute >= 60 || second >= 61));
  return month >= 0 && month < 12 && dayMs >= firstMs && dayMs < nextMs && !overflows ? dayMs + clockMs : NaN;
}

/** Returns a parser for a format such as "%Y %j %H%M" or "minutes since 2024-06-01". Throws if it is neither. */
export function formatParser(format: string): StampParser {
  const counted = stampCounter();
  const { stepMs = NaN, epochMs } = clockOf(format) ?? {};
  if (epochMs !== undefined) {
    // The count starts on the log's own clock, unless the format names a zone.
    const offsetMin = /(z|utc|gmt|:\d\d ?[+-][\d:]+)\s*$/i.test(format) ? 0 : undefined;
    return (text) => (text ? counted(Math.round(epochMs + stepMs * numberOf(text)), offsetMin) : undefined);
  }
  const pattern = patternOf(format);
  return (text) => {
    const parts: Partial<Record<string, string>> | undefined = pattern.exec(text.trim())?.groups;
    if (!parts) return undefined;
    if (parts.s) return counted(Math.round(1000 * numberOf(parts.s)), 0);
    const zone = parts.z ?? parts.Z;
    const offsetMin = zone ? offsetIn(zone) : undefined;
    return zone && offsetMin === undefined ? undefined : counted(Math.round(clockTimeOf(parts)), offsetMin);
  };
}
