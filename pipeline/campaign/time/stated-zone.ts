import { FixedOffsetZone, type Zone } from 'luxon';
import { zoneNamed } from './zones.js';

// What a title, or a line above a table, says of the table's clock. To mention a zone is not to state it.

export interface StatedZone {
  zone?: Zone;
  /** The clock keeps standard time all year. */
  standardTime?: boolean;
}

/** An IANA name, an offset, or a word that may be an abbreviation. The first kind that is found counts. */
const MENTIONS = [
  /[A-Z][a-z]*\/[\w+/-]+|US\/\w+/g,
  /(?:UTC|GMT)\s*[+−–-]\s*\d\d?(?::?\d\d)?|(?<![\w:+-])[+-]\d\d:?\d\d(?![\d:])/gi,
  /(?<![a-z])[a-z]{3,4}(?![a-z])|(?<=[(_ ])Z(?=\)|$)/gi,
];

/**
 * Words that make an offset only a zone's winter time, or deny it. Windows labels its zones so:
 * "(UTC-06:00) Central Time" follows daylight saving.
 */
const NOT_FIXED =
  /(?<!\b(?:no|without) )(?:daylight.saving|\bDST\b)|\bLDT\b|\((?:UTC|GMT)[+−–-]\d\d:\d\d\) (?!\w+ standard)\w/i;
const STANDARD = /(?<![a-z])(lst|local[ _]?(standard|std)|standard[ _]time)(?![a-z])/i;
const LOCAL = /local|central|eastern|mountain|pacific|(?<![a-z])lst(?![a-z])/i;

/** Words that may stand beside a zone without changing what it means. */
const HARMLESS =
  /\b(date|time|stamp|zone|valid|hour|hours|start|end|local|standard|all|year|in|is|with|no|without|daylight|savings?|dst|[ymdhs]+|d?ts?|at|recorded|central|eastern|mountain|pacific)\b|timestamp|datetime/g;
/** A title such as "obs_time_utc" names its time, and then the zone. */
const NAME_OF_TIME = /^[\p{L} ]*(time|date|stamp|zeit|datum|hora|fecha|heure)\p{L}* *(in )?$/u;
/** What follows a zone that is only the start of a sum, as in "UTC minus five hours". */
const ARITHMETIC = /^\W*?([=+−–-]|(plus|minus|less|is|offset|add|subtract)\b|\d(?!\d ?h))|\bhours?\b/i;

function spelledOut(text: string): string {
  return text
    .replace(/([a-z])(UTC|GMT|Utc)|(date|time)(utc)/, '$1$3 $2$4')
    .replace(/coordinated universal time|greenwich mean time|\bzulu\b/gi, 'UTC')
    .replace(/(?<=UTC|GMT)[\s_]*(plus|minus)[\s_]*/i, (sign) => (/plus/i.test(sign) ? '+' : '-'))
    .replace(/(?<=(?:UTC|GMT)\s*[+−–-]\s*\d\d?)[.,](50?|75)(?!\d)/i, (part) =>
      part.includes('7') ? ':45' : ':30',
    );
}

/** Whether the phrase round a mention says nothing else, as "add 6 hours for UTC" does. */
function standsAlone(text: string, mention: RegExpExecArray): boolean {
  const wordsOf = (phrase = ''): string => phrase.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, ' ');
  const before = wordsOf(
    text
      .slice(0, mention.index)
      .split(/[()[\],;]|\.\s/)
      .at(-1),
  );
  const after = wordsOf(text.slice(mention.index + mention[0].length).split(/[()[\],;]|\.\s/)[0]);
  const isHarmless = (words: string): boolean => !words.replace(HARMLESS, '').trim();
  const comesFirst = isHarmless(wordsOf(text.slice(0, mention.index)));
  if (comesFirst && !ARITHMETIC.test(text.slice(mention.index + mention[0].length).replaceAll('_', ' ')))
    return true;
  return (isHarmless(before) || NAME_OF_TIME.test(before)) && isHarmless(after);
}

/** As in "valid(America/Chicago)", "time_utc", "Date Time, GMT-05:00" or "Date/Time (LST)". */
export function zoneStated(written: string): StatedZone {
  const text = spelledOut(written);
  const mentions =
    MENTIONS.map((pattern) =>
      [...text.matchAll(pattern)].flatMap((match) => {
        const zone = zoneNamed(match[0].replaceAll(' ', ''));
        return zone ? [{ zone, match }] : [];
      }),
    ).find((found) => found.length) ?? [];
  const shifts = NOT_FIXED.test(text);
  const standardTime = (STANDARD.test(text) && !shifts) || undefined;
  const zone = mentions.at(0)?.zone;
  const isStated =
    zone &&
    // "EST/EDT" does not say which of them a stamp is in.
    mentions.every((each) => each.zone.equals(zone)) &&
    mentions.some(({ match }) => standsAlone(text, match)) &&
    !(zone.isUniversal && shifts) &&
    !(isUtc(zone) && isLocal(text));
  // "Central Standard Time" is also what Windows calls the zone that shifts, so beside an IANA name it is only a label.
  return isStated
    ? { zone, standardTime: standardTime && !zone.isUniversal && isLocal(text) }
    : { standardTime };
}

export function isLocal(text: string): boolean {
  return LOCAL.test(text);
}

export function isUtc(zone: Zone): boolean {
  return zone.equals(FixedOffsetZone.utcInstance);
}

const ZONE_TITLE = /^(time ?zone|tz)( ?(name|id|code|cd|abbreviation|abbr))?$/;
const OFFSET_TITLE = /^(utc|gmt|tz|time ?zone) ?offset(?: ?(s|sec|seconds|min|minutes|h|hr|hrs|hours))?$/;

/**
 * If a title (in lower-case words) is that of a zone or an offset, returns a function that reads its cells.
 * A number counts hours unless the title has another unit.
 */
export function zoneCellReader(words: string): ((cell: string) => StatedZone) | undefined {
  const [isOffset, , unit = 'h'] = OFFSET_TITLE.exec(words) ?? [];
  if (!isOffset && !ZONE_TITLE.test(words)) return undefined;
  const minutesPerUnit = { s: 1 / 60, m: 1 }[unit[0]] ?? 60;
  return (cell) => {
    const minutes = cell ? Math.round(Number(cell) * minutesPerUnit) : NaN;
    if (Math.abs(minutes) <= 14 * 60 && minutes % 15 === 0)
      return { zone: FixedOffsetZone.instance(minutes) };
    const zone = unit[0] === 'h' ? zoneNamed(cell.replace(/^(?=\d\d:\d\d$)/, '+')) : undefined;
    return zone ? { zone } : zoneStated(cell);
  };
}
