import { UsageError } from '../../errors.js';
import { list } from '../../text.js';
import type { ReadOptions } from '../recording.js';
import { possibleAxes } from './axes.js';
import type { StoredArray } from './stored-array.js';

// Which of a file's arrays hold the I/Q. A candidate is one complex array, or two real ones.

type Candidate = StoredArray[];

/** An array's name without the groups or structs that hold it. */
export function leafOf(name: string): string {
  return name.replace(/^.*[/.]/, '');
}

/** An array under a tenth the size of another is a calibration or a waveform, not the recording. */
const DWARFED = 10;

const COUNTERPARTS: Record<string, string> = { i: 'q', re: 'im', real: 'imag' };

/** The names that the Q beside an I could have: Qhh for Ihh, data_q for data_i, imag for real. */
function counterparts(name: string): string[] {
  const start = name.length - leafOf(name).length;
  return [...name.matchAll(/real|re|i/gi)].flatMap(({ 0: word, index }) => {
    const other = COUNTERPARTS[word.toLowerCase()];
    const spellings = [other, other.toUpperCase(), other[0].toUpperCase() + other.slice(1)];
    return index < start
      ? []
      : spellings.map((each) => name.slice(0, index) + each + name.slice(index + word.length));
  });
}

function canPair(x: StoredArray, y: StoredArray): boolean {
  return x !== y && !x.complex && !y.complex && String(x.shape) === String(y.shape);
}

/** Complex arrays, and pairs whose names say that they are I and Q, the largest first. */
export function candidatesIn(all: readonly StoredArray[]): Candidate[] {
  const arrays = new Map(
    all.filter((array) => !array.alias && array.elements > 1).map((array) => [array.name, array]),
  );
  const largest = all.reduce((most, array) => Math.max(most, array.elements), 0);
  const found = [...arrays.values()].flatMap((array) => {
    if (array.complex) return [[array]];
    if (DWARFED * array.elements < largest && array.name !== 'I') return [];
    const other = counterparts(array.name)
      .map((name) => arrays.get(name))
      .find((each) => each && canPair(array, each));
    return other ? [[array, other]] : [];
  });
  return found.sort((x, y) => y[0].elements - x[0].elements);
}

/** The polarisation that a name such as X_h, Ihh, IVc or iq_vv marks. */
export function channelOf([{ name }]: Readonly<Candidate>): 'h' | 'v' | undefined {
  const match = /(?:^|[_\s]|^(?:iq|[ix]))(hh?|hc|vv?|vc)(?:_(?:i|re|real))?$/i.exec(leafOf(name));
  return match ? (match[1][0].toLowerCase() as 'h' | 'v') : undefined;
}

/** The flag that chooses a candidate, quoted for a shell where it must be. */
function flagFor(candidate: Candidate): string {
  const names = candidate.map((array) => array.name).join(',');
  return `--variable ${/^[\w/.,]+$/.test(names) ? names : `'${names.replaceAll("'", `'\\''`)}'`}`;
}

/** Two real arrays of one shape, or one with an axis for I and Q, whatever they are called. */
function lastResorts(all: readonly StoredArray[]): Candidate[] {
  const [first, ...rest] = all.filter((array) => !array.alias).sort((x, y) => y.elements - x.elements);
  if (!first || first.elements < 2) return [];
  const twin = rest.find((array) => canPair(first, array));
  return twin ? [[first, twin]] : possibleAxes([first]) ? [[first]] : [];
}

function offer(arrays: readonly StoredArray[]): string {
  const sure = candidatesIn(arrays);
  const choices = (sure.length ? sure : lastResorts(arrays))
    .slice(0, 4)
    .map((each) => `${flagFor(each)} (${each[0].shape.join(' × ')})`);
  if (sure.length) return `Choose ${choices.join(' or ')}.`;
  const largest = arrays.toSorted((x, y) => y.elements - x.elements).map((array) => array.title);
  const contents = largest.length ? `It has ${list(largest, 6)}.` : 'It has no numeric array.';
  return choices.length
    ? `${contents} If these are I and Q, in that order, give ${choices[0]}.`
    : `${contents} Save the I/Q as a complex array, or as two real ones called I and Q.`;
}

/** The arrays that a --variable names, if the file has them. */
export function findArrays(variable: string, arrays: readonly StoredArray[]): Candidate | undefined {
  const named = (text: string): StoredArray | undefined => {
    const name = text.trim().replace(/^\//, '');
    return (
      arrays.find((array) => array.name === name) ??
      arrays.find((array) => array.name === name.replaceAll('/', '.'))
    );
  };
  const found = (named(variable) ? [variable] : variable.split(',')).map(named);
  return found.length <= 2 && found.every((array) => array !== undefined) ? found : undefined;
}

/** The arrays that a --variable names: one array, or I and Q. */
export function namedArrays(variable: string, arrays: readonly StoredArray[]): Candidate {
  const found = findArrays(variable, arrays);
  if (!found) throw new UsageError(`It has no numeric variable "${variable}". ${offer(arrays)}`);
  const [first, second] = found;
  if (second && !canPair(first, second))
    throw new UsageError(
      `${first.title} and ${second.title} must be two real arrays of one shape to serve as I and Q. ${offer(arrays)}`,
    );
  const pair = !second && candidatesIn(arrays).find((each) => each.length === 2 && each.includes(first));
  if (pair) throw new UsageError(`${first.title} is only half of the I/Q. Give ${flagFor(pair)}.`);
  if (!second && !first.complex && !first.shape.includes(2))
    throw new UsageError(`${first.title} is not complex I/Q. ${offer(arrays)}`);
  return found;
}

function guessArrays(
  arrays: readonly StoredArray[],
  channel: ReadOptions['channel'],
  usual?: RegExp,
): Candidate {
  const all = candidatesIn(arrays);
  const isUsual = (each: Candidate): boolean => usual?.test(each[0].name) ?? false;
  const large = all.filter((each) => isUsual(each) || DWARFED * each[0].elements >= all[0][0].elements);
  const of = (wanted: 'h' | 'v' | undefined): Candidate[] =>
    large.filter((each) => channelOf(each) === wanted);
  // Arrays of no stated polarisation come second, and those of the other last, to be refused by name.
  const [first, last] = channel === 'v' ? [of('v'), of('h')] : [of('h'), of('v')];
  const rivals = [first, of(undefined), last].find((some) => some.length) ?? [];
  const called = (test: (each: Candidate) => boolean): Candidate[] => rivals.filter(test);
  const chosen = [rivals, called(isUsual), called((each) => each[0].name === 'I')].find(
    (some) => some.length === 1,
  );
  if (chosen) return chosen[0];
  const [lone] = all.length ? [] : lastResorts(arrays);
  if (lone?.length === 1) return lone;
  throw new UsageError(`It is not clear which variable holds the I/Q. ${offer(arrays)}`);
}

/** The arrays that the user named, else the one candidate that stands out. `usual` matches the format's own names. */
export function chooseArrays(
  arrays: readonly StoredArray[],
  { variable, channel }: ReadOptions,
  usual?: RegExp,
): Candidate {
  const parts = variable ? namedArrays(variable, arrays) : guessArrays(arrays, channel, usual);
  const marked = channelOf(parts);
  if (!channel || !marked || marked === channel) return parts;
  const other = candidatesIn(arrays).find((each) => channelOf(each) === channel);
  const cure = other
    ? `Give ${flagFor(other)}.`
    : `It has no ${channel.toUpperCase()} channel, so leave channel out.`;
  throw new UsageError(
    `${parts[0].title} is the ${marked.toUpperCase()} channel, but channel ${channel} was asked for. ${cure}`,
  );
}
