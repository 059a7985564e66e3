import { UsageError } from '../../../src/errors.js';
import { checkField, inRange, WIND, type Field } from '../field.js';
import { squeeze, unitFactor } from './header.js';

const BLANKS = /^(|-|–|—|na|n\/a|nan|null|none|#n\/a)$/i;
const NUMBER = /^([+-]?(?:\d[\d., '’]*|[.,]\d+)(?:e[+-]?\d+)?)\s*([^\d.,].*)?$/is;
/** #DIV/0!, #NAME?, their translations, LibreOffice's Err:502, and the ### of a column that is too narrow. */
const ERROR = /^(#[\p{Lu}\d/_¡¿ ]+[!?]|#N\/A|#NV|#{3,}|Err:\d{3})$/u;

/** Stands for a workbook's formula that has no result. */
export const UNCALCULATED = '#UNCALCULATED!';

export const NEEDS_WIND_UNIT =
  'name the column wind_mph, wind_mps, wind_kt or wind_kmh, since these are too close to guess';

/** A cell's text without stray spaces, or the marks that keep a spreadsheet from reading it as a formula. */
export function cellText(cell: string | number | undefined): string {
  const text = String(cell ?? '')
    .replace(/[\u200b\ufeff]/g, '')
    .trim();
  return /^="(.*)"$/s.exec(text)?.[1] ?? text.replace(/^'(?=[=+\-@])/, '');
}

/** Refuses what a spreadsheet shows in place of a formula's result. */
export function checkNotError(text: string): void {
  if (text === UNCALCULATED)
    throw new UsageError('its formula was never calculated: open the workbook in a spreadsheet, and save it');
  if (ERROR.test(text))
    throw new UsageError(`it holds the spreadsheet error ${text}: mend its formula, or type the value`);
}

export function isBlankNumber(text: string): boolean {
  return BLANKS.test(text);
}

/** The value if `decimal` is the decimal mark, and the other mark groups thousands. */
function reading(digits: string, decimal: '.' | ','): number {
  const [whole, fraction = '', extra] = digits.split(decimal);
  const grouped = /^[+-]?[1-9]\d{0,2}([., '’]\d{3})+$/.test(whole);
  return extra === undefined
    ? Number(`${grouped ? whole.replace(/[., '’]/g, '') : whole}${fraction && '.'}${fraction}`)
    : NaN;
}

/** A number in the field's unit. `decimal` is the mark that the rest of the sheet shows, if it shows one. */
export function parseNumber(
  cell: string | number,
  field: Field,
  columnFactor: number | undefined,
  decimal: '.' | ',' | undefined,
): number {
  const text = cellText(cell).normalize('NFKC').replace('−', '-').replace(/^'/, '');
  const [, digits, unit] = NUMBER.exec(text) ?? [];
  const ownFactor = unit === undefined ? columnFactor : unitFactor(field, squeeze(unit) || unit);
  const readings =
    typeof cell === 'number'
      ? [cell, cell]
      : (['.', ','] as const).map((mark) => reading(digits?.trim() ?? 'x', mark));
  if (readings.every(Number.isNaN) || (unit && !ownFactor)) throw new UsageError(`"${text}" is not a number`);
  if (!ownFactor)
    throw new UsageError(
      `${text} has no unit: ${field === WIND ? NEEDS_WIND_UNIT : `end the column's name with _${field.unit}`}`,
    );
  if (columnFactor && ownFactor !== columnFactor)
    throw new UsageError(`"${text}" is not in the column's unit`);

  // "1,200" can be read both ways. Often only one is plausible; if not, the rest of the sheet must decide.
  const [point, comma] = readings.map((value) => Number((value * ownFactor).toPrecision(12)));
  const plausible = [point, comma].filter((value) => inRange(field, value));
  if (new Set(plausible).size < 2)
    return checkField(field, plausible[0] ?? (Number.isNaN(point) ? comma : point));
  if (decimal === ',' && text.includes(',')) return checkField(field, comma);
  if (decimal !== ',' && text.includes('.')) return checkField(field, point);
  throw new UsageError(`"${text}" could be ${point} or ${comma}: write it with no thousands separator`);
}
