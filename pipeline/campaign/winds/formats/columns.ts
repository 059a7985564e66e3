import { UsageError } from '../../../../src/errors.js';
import { list } from '../../../../src/text.js';
import { UNITS } from '../../field.js';
import { squeeze } from '../../sheet/header.js';

// What a column's title says of it, and which column to read.

export const SPEED_UNITS = ['mph', 'mps', 'kt', 'kmh'] as const;
export type SpeedUnit = (typeof SPEED_UNITS)[number];

export const UNIT_NAMES: Record<SpeedUnit, string> = { mph: 'mph', mps: 'm/s', kt: 'knots', kmh: 'km/h' };

export function toMph(speed: number, unit: SpeedUnit): number {
  return speed * UNITS.mph[unit];
}

export interface WindColumn {
  index: number;
  title: string;
  unit?: SpeedUnit;
  /** The unit is the format's custom, which the file does not state, so `--wind-unit` may overrule it. */
  unitIsAssumed?: boolean;
  /** The unit as written in a row of units, if there is one. */
  unitText?: string;
  /** Read only if `--wind-column` names it. */
  onRequest?: boolean;
}

const SPELLINGS: [SpeedUnit, RegExp][] = [
  ['kmh', /(km ?(per )?(h|hr|hour)|kmph|kph|kilomet(er|re)s? ?(per ?)?(h|hr|hour))\b/],
  ['mph', /(mph|\bmi ?(h|hr)|miles? ?(per ?)?(h|hr|hour))\b/],
  ['kt', /(knots?|knoten|kts|\bkt|\bkn)\b/],
  ['mps', /(\bm ?(per )?(s|sec)1?|mps|\bmet(er|re)s? ?(per ?)?(s|sec|second))\b/],
];

/** "windSpeed_m/s" is "wind speed m s". */
export function wordsOf(title: string): string {
  return title
    .normalize('NFKC')
    .replace(/(\p{Ll}{2})(\p{Lu})/gu, '$1 $2')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]+/gu, ' ')
    .trim();
}

export function unitWithin(text: string): SpeedUnit | undefined {
  const words = wordsOf(text);
  return SPELLINGS.find(([, spelling]) => spelling.test(words))?.[0];
}

const SCALE = /\b0[.,]0*1\s*(m\W?s|k[tnm]|mph)|\b1\/10+\b|tenths|hundredths|([×*]|\bx)\s*10+\b(?!\s*m\b)/i;

/** Whether a column counts fractions of its unit, as "0.1 m/s" or "knots x 10" say. */
export function isScaled({ title, unitText = '' }: WindColumn): boolean {
  return SCALE.test(`${title} ${unitText}`.replaceAll('_', ' '));
}

const WIND = /wind|wnd|spd|speed|\bws|\bsknt\b|\bsped\b|\bff\b|anemo/;
const NOT_A_MEAN = new RegExp(
  [
    // Gusts, and other extremes. "10 min" is an averaging time.
    /gust|gst|^(wg|fx+)\b|peak|max|\bhi(gh)?\b|\blow\b|lull|(?<!\d ?)\bmin(imum)?\b|böe|spitze|rafale|racha/,
    /std|stdev|sigma|\bw?s?sd\b|\bdev|spread|varia/,
    /dir|drct|\bwd\b|\bdeg|richtung|chill|\brun\b|window|height|flag|qual|\bqc\b|sound|time\b/,
    // Components of the wind.
    /vertical|component|zonal|meridional|eastward|northward|\b[uvw] ?(wind|wnd)\b|\bwind [uvw]\b|^(v|w|u[xyz])\d*\b/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
);

export function isNotAMean(title: string): boolean {
  return NOT_A_MEAN.test(wordsOf(title));
}

/** Whether a title may be that of a wind speed, of whatever kind. */
export function namesWind(title: string): boolean {
  return WIND.test(wordsOf(title)) || unitWithin(title) !== undefined;
}

/** Of columns that may be mean winds, those with a unit of speed if any has one. */
export function likeliest(columns: readonly WindColumn[]): WindColumn[] {
  const anyUnit = columns.some((column) => column.unit);
  return columns.map((column) => ({ ...column, onRequest: anyUnit && !column.unit }));
}

function quoted(columns: readonly { title: string }[]): string {
  return list(
    columns.map(({ title }) => `"${title}"`),
    20,
  );
}

export interface Columns {
  titles: readonly string[];
  /** The columns that may be mean winds. */
  winds: WindColumn[];
  /** Titles that the file marks as not being means, whatever they are called. */
  extremes?: string[];
}

export function chooseColumn({ titles, winds: means, extremes }: Columns, wanted?: string): WindColumn {
  const offer = means.length ? `Its mean winds are ${quoted(means)}.` : 'It has no column of mean wind.';
  if (wanted === undefined) {
    const usual = means.filter((column) => !column.onRequest);
    if (usual.length === 1) return usual[0];
    if (usual.length)
      throw new UsageError(`It has several winds: ${quoted(usual)}. Choose one with --wind-column.`);
    const others = titles.filter(namesWind).map((title) => ({ title }));
    const unfit = others.length
      ? ` Gusts, directions and the like, such as ${quoted(others)}, are not means.`
      : '';
    throw new UsageError(
      `It has no column of mean wind.${unfit} If there is one, name it with --wind-column.`,
    );
  }
  // The title may be given without its unit.
  const found = [
    (title: string) => title === wanted,
    (title: string) => squeeze(title) === squeeze(wanted),
    (title: string) => squeeze(title.replace(/[([].*/s, '')) === squeeze(wanted),
  ]
    .map((matches) => titles.flatMap((title, index) => (matches(title) ? [index] : [])))
    .find((indices) => indices.length);
  if (!found) throw new UsageError(`It has no column "${wanted}". ${offer}`);
  if (found.length > 1)
    throw new UsageError(`More than one column is called "${wanted}". Give its whole title, or rename it.`);
  const [index] = found;
  const title = titles[index];
  const column = means.find((each) => each.index === index);
  if (!column && (isNotAMean(title) || extremes?.includes(title)))
    throw new UsageError(`"${title}" is a gust, a direction or the like, and not a mean wind. ${offer}`);
  return column ?? { index, title, unit: unitWithin(title) };
}
