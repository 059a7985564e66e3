import { UNITS } from '../../field.js';

// What a column's title says of its wind.

export const SPEED_UNITS = ['mph', 'mps', 'kt', 'kmh'] as const;
export type SpeedUnit = (typeof SPEED_UNITS)[number];

export const UNIT_NAMES: Record<SpeedUnit, string> = { mph: 'mph', mps: 'm/s', kt: 'knots', kmh: 'km/h' };

export function toMph(speed: number, unit: SpeedUnit): number {
  return speed * UNITS.mph[unit];
}

const SPELLINGS: [SpeedUnit, RegExp][] = [
  ['kmh', /(km ?(per )?(h|hr|hour)|kmph|kph|kilomet(er|re)s? ?(per ?)?(h|hr|hour))\b/],
  ['mph', /(mph|\bmp h|\bmi ?(h|hr)|miles? ?(per ?)?(h|hr|hour))\b/],
  ['kt', /(knots?|knoten|kts|\bkt|\bkn)\b/],
  ['mps', /(\bm ?(per )?(s|sec)1?|(?<![ae])mps|\bmet(er|re)s? ?(per ?)?(s|sec|second))\b/],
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

const SCALE =
  /\b0[.,]0*1\s*(?=m\W?s|k[tnm]|mph)|\b1\/10+\b|(tenths|hundredths)( of)?|([×*]|\bx)\s*10+\b(?!\s*m\b)/i;

/** Whether a title speaks of fractions of its unit, as "0.1 m/s" or "knots x 10" do. */
export function isScaled(title: string): boolean {
  return SCALE.test(title.replaceAll('_', ' '));
}

/** A title's words, without its unit, or the serial numbers that a HOBO logger adds. */
function subjectOf(title: string): string {
  const words = wordsOf(
    title
      .replaceAll('_', ' ')
      .replace(SCALE, '')
      .replace(/\(LGR S\/N.*/, ''),
  );
  return SPELLINGS.reduce((rest, [, spelling]) => rest.replace(spelling, ' '), words).trim();
}

const SPEED = [
  'winds?|wnd|speed|spe?d|wsp?d?|wdsp|sknt|ff|velocity|vel|anemometer|anemo?',
  'geschwindigkeit|snelheid|vindhastighe[td]|vitesse|vent|velocidade?|viento|vento|风速|風速',
].join('|');
/** Words that leave a speed the mean wind: how it was averaged, and at what height or by which instrument. */
const QUALIFIER = [
  'mean|avg|ave|av|averaged?|sustained|hourly|scalar|arith|arithmetic|vec|vector|s?wvt|wvc|smp|mittel|mittlere|moyen(?:ne)?|medi[ao]',
  'horizontal|horiz|surface|sfc|agl|height|above|ground|level|outdoor|station|mast|tower|cup|sonic|sensor|set',
  'value|true|measured|observed|sp|at|in|of|de|del|du|do',
  String.raw`\d+(?!\d)(?:m|met(?:er|re)s?|ft|feet|mins?|minutes?|h|hr|hour)?`,
].join('|');
// Titles often run their words together, so spaces are ignored.
const ONLY_MEAN_WIND = new RegExp(`^(?:${SPEED}|${QUALIFIER})*$`);
const NAMES_SPEED = new RegExp(SPEED);

/** Whether the whole of a title says that it is a mean wind speed. One unknown word is enough to deny it. */
export function saysMeanWind(title: string): boolean {
  const subject = subjectOf(title).replaceAll(' ', '');
  const isSpeed = NAMES_SPEED.test(subject) || isOnlyUnit(title);
  return isSpeed && subject.length < 60 && ONLY_MEAN_WIND.test(subject) && !/[°%]/.test(title);
}

export function isOnlyUnit(title: string): boolean {
  return unitWithin(title) !== undefined && !subjectOf(title);
}

/** Whether a title speaks of wind, whatever else it says. */
export function namesWind(title: string): boolean {
  return /wind|wnd|spd|speed|\bws|\bsknt\b|\bsped\b|\bff\b|anemo/.test(wordsOf(title));
}

const COMPONENT =
  /^(\d+ ?m(?:et(?:er|re))? ?|wind |sonic |mean |avg )?(u ?[xy]|[uv]|eastward|northward|zonal|meridional)(?: ?(?:component|comp|grd))?(.*)$/;

/** If a title is that of a horizontal component: which one, and the rest of the title, which its partner shares. */
export function componentOf(title: string): { axis: 'u' | 'v'; rest: string } | undefined {
  const [, before = '', name, after] = COMPONENT.exec(subjectOf(title)) ?? [];
  const rest = `${before}${after}`.replaceAll(' ', '');
  if (!name || rest.length >= 60 || !ONLY_MEAN_WIND.test(rest)) return undefined;
  return { axis: /^(v|u ?y|north|merid)/.test(name) ? 'v' : 'u', rest };
}

/** This list need not be complete. It only spares the user a question, or a slip in answering one. */
const NOT_A_MEAN = new RegExp(
  [
    // Gusts, and other extremes. "10 min" is an averaging time.
    /gust|gst|^(wg|fx+)\b|peak|max|\bhi(gh)?\b|\blow\b|lull|(?<!\d ?)\bmin(imum)?\b|böe|spitze|rafale|racha/,
    /std|stdev|sigma|\bw?s?sd\b|\bdev|spread|varia|\bu ?star\b|friction/,
    /dir|drct|\bwd\b|\bdeg|richtung|chill|\brun\b|window|height|flag|qual|\bqc\b|sound|time\b/,
    /vertical|component|zonal|meridional|eastward|northward|\b[uvw] ?(wind|wnd)\b|\bwind [uvw]\b|^(w|u[xyz])\d*\b/,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
);

export function isNotAMean(title: string): boolean {
  return NOT_A_MEAN.test(wordsOf(title)) && !saysMeanWind(title);
}
