import { UsageError } from '../../../../src/errors.js';
import { list } from '../../../../src/text.js';
import { squeeze } from '../../sheet/header.js';
import { componentOf, isNotAMean, saysMeanWind, unitWithin, type SpeedUnit } from './titles.js';

// Which column holds the wind. It is taken unasked only if it is the sole candidate, and its whole title says so.

export interface WindColumn {
  index: number;
  title: string;
  /** If the wind is in two components, the column of the second. */
  northIndex?: number;
  unit?: SpeedUnit;
  /** The unit is the format's custom, which the file does not state, so `--wind-unit` may overrule it. */
  unitIsAssumed?: boolean;
  /** What stands between the title and the data, such as a unit. */
  subtitle?: string;
  /** Read only if `--wind-column` names it. */
  onRequest?: boolean;
  /** It may be the mean wind, but its title does not say so. */
  doubtful?: boolean;
}

export interface Columns {
  titles: readonly string[];
  /** The columns that may be mean winds. */
  winds: WindColumn[];
  /** Every column, if more is known of them than their titles. */
  columns?: WindColumn[];
  /** Titles that the file marks as not being means, whatever they are called. */
  extremes?: string[];
}

export function fullTitle({ title, subtitle = '' }: WindColumn): string {
  return `${title} ${subtitle}`.trim();
}

function paired(east: WindColumn, north: WindColumn): WindColumn {
  return {
    ...east,
    title: `${east.title},${north.title}`,
    northIndex: north.index,
    unit: east.unit ?? north.unit,
  };
}

function unitsDiffer(x: WindColumn, y: WindColumn): boolean {
  return x.unit !== undefined && y.unit !== undefined && x.unit !== y.unit;
}

/** Of columns of numbers, the candidates. Components are needed only where there is no speed. */
export function windsAmong(columns: readonly WindColumn[], saysMean = saysMeanWind): WindColumn[] {
  const components = columns.map((column) => componentOf(fullTitle(column)));
  const pairs = columns.flatMap((east, i) => {
    const { axis, rest } = components[i] ?? {};
    const north =
      axis === 'u' && columns[components.findIndex((each) => each?.axis === 'v' && each.rest === rest)];
    return north && !unitsDiffer(east, north) ? [paired(east, north)] : [];
  });
  const speeds = columns.flatMap((column): WindColumn[] => {
    if (pairs.some(({ index, northIndex }) => [index, northIndex].includes(column.index))) return [];
    if (saysMean(fullTitle(column))) return [column];
    return column.unit && !isNotAMean(fullTitle(column)) ? [{ ...column, doubtful: true }] : [];
  });
  // The mean of a veering wind's vectors is less than its mean speed, which is what moves the trees.
  const isVector = ({ title }: WindColumn): boolean => /vec/i.test(title);
  const hasScalar = speeds.some((speed) => !speed.doubtful && !isVector(speed));
  return [
    ...speeds.map((speed) => ({ ...speed, onRequest: hasScalar && isVector(speed) })),
    ...pairs.map((pair) => ({ ...pair, onRequest: speeds.some((speed) => !speed.doubtful) })),
  ];
}

/** The column with this number, counted from 1, or this title. A title may be given without its unit. */
function findColumn(titles: readonly string[], wanted: string, flag: string): number | undefined {
  if (/^[1-9]\d*$/.test(wanted) && Number(wanted) <= titles.length) return Number(wanted) - 1;
  const found = [
    (title: string) => title === wanted,
    (title: string) => squeeze(title) === squeeze(wanted),
    (title: string) => squeeze(title.replace(/[([].*/s, '')) === squeeze(wanted),
  ]
    .map((matches) => titles.flatMap((title, index) => (title && matches(title) ? [index] : [])))
    .find((indices) => indices.length);
  if (found && found.length > 1)
    throw new UsageError(
      `More than one column is called "${wanted}". Give ${flag} its number: ${found.map((index) => index + 1).join(' or ')}.`,
    );
  return found?.[0];
}

export function columnNamed(titles: readonly string[], wanted: string, flag: string): number {
  const index = findColumn(titles, wanted.trim(), flag);
  if (index === undefined)
    throw new UsageError(`It has no column "${wanted}". Give ${flag} a title or a number.`);
  return index;
}

/** The names in a list with commas between them. A title may itself hold a comma. */
export function namesIn(titles: readonly string[], wanted: string): string[] {
  const isTitle = (title: string): boolean =>
    title.includes(',') && [title, title.replace(/[([].*/s, '')].map(squeeze).includes(squeeze(wanted));
  return titles.some(isTitle) ? [wanted] : wanted.split(',').map((name) => name.trim());
}

export const UNIT_CURE = '--wind-unit mph, mps, kt or kmh';

/** The flag that chooses each of some columns. */
function offer(columns: readonly WindColumn[]): string {
  const flags = columns.slice(0, 12).map(({ index, northIndex, title }) => {
    const numbers = northIndex === undefined ? index + 1 : `${index + 1},${northIndex + 1}`;
    return `--wind-column ${numbers} for "${title}"`;
  });
  const unit = columns.some((column) => !column.unit) ? ` If its unit is not stated, add ${UNIT_CURE}.` : '';
  return `${flags.join(', or ')}.${unit}`;
}

function askForColumn({ winds }: Columns): string {
  return winds.length
    ? `Give ${offer(winds)}`
    : `Give --wind-column the title or number of its mean wind, or those of two components with a comma between. If its unit is not stated, add ${UNIT_CURE}.`;
}

function soleCandidate(layout: Columns): WindColumn {
  const usual = layout.winds.filter((column) => !column.onRequest);
  if (usual.length === 1 && !usual[0].doubtful) return usual[0];
  const quoted = (titles: readonly string[]): string =>
    list(
      titles.map((title) => `"${title}"`),
      20,
    );
  if (usual.length > 1)
    throw new UsageError(
      `It has several winds: ${quoted(usual.map(({ title }) => title))}. Give ${offer(usual)}`,
    );
  if (usual.length)
    throw new UsageError(
      `The title "${usual[0].title}" does not say that it is the mean wind. If it is, give ${offer(usual)}`,
    );
  const others = layout.titles.filter((title) => isNotAMean(title) && unitWithin(title));
  const unfit = others.length
    ? ` Gusts, components and the like, such as ${quoted(others)}, are not means.`
    : '';
  throw new UsageError(`No title says that its column is the mean wind.${unfit} ${askForColumn(layout)}`);
}

/** Whether a column that the user chose is, by its title, something other than a mean wind. */
export function seemsUnfit({ winds, extremes }: Columns, column: WindColumn): boolean {
  if (column.northIndex !== undefined) return false;
  const known = winds.find(({ index, northIndex }) => [index, northIndex].includes(column.index));
  if (known) return known.northIndex !== undefined;
  return isNotAMean(column.title) || Boolean(extremes?.includes(column.title));
}

export function chooseColumn(layout: Columns, wanted?: string): WindColumn {
  if (wanted === undefined) return soleCandidate(layout);
  const { titles, winds, columns = [] } = layout;
  const [first, second, third] = namesIn(titles, wanted).map((name): WindColumn => {
    const index = findColumn(titles, name, '--wind-column');
    if (index === undefined) throw new UsageError(`It has no column "${name}". ${askForColumn(layout)}`);
    const title = titles[index] || String(index + 1);
    const known = [...winds, ...columns].find(
      (each) => each.index === index && each.northIndex === undefined,
    );
    return { unit: unitWithin(title), ...known, index, title };
  });
  if (third || (second && (second.index === first.index || unitsDiffer(first, second))))
    throw new UsageError('--wind-column takes one column, or two components that are in the same unit.');
  if (second)
    return (
      winds.find((each) => each.index === first.index && each.northIndex === second.index) ??
      paired(first, second)
    );
  // A number overrules a title that misleads.
  if (seemsUnfit(layout, first) && wanted.trim() !== String(first.index + 1))
    throw new UsageError(
      `"${first.title}" is a gust, a component or the like, and not a mean wind. ${askForColumn(layout)} If its title misleads, give its number.`,
    );
  return first;
}
