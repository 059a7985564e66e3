import { UsageError } from '../../errors.js';
import type { StoredArray } from './stored-array.js';

/** Frames are runs of pulses that follow one another without a break. Channel 0 is H, and channel 1 is V. */
export type Axis = 'beam' | 'frame' | 'pulse' | 'gate' | 'iq' | 'channel';

/** The words for each axis, in --axes and as the names of a file's dimensions. */
const WORDS: Record<Axis, RegExp> = {
  beam: /^(beam|azimuth|az|ray|radial)$/,
  frame: /^frame$/,
  pulse: /^(pulse|time|slowtime|frtime)$/,
  gate: /^(gate|range|rangegate|rangebin|bin|fasttime)$/,
  iq: /^(iq|complex|ri|reim|realimag)$/,
  channel: /^(channel|chan|pol|polari[sz]ation)$/,
};

/** "Gates", "n_gates" and "num_gates" are all the gate axis. */
function axisCalled(name: string): Axis | undefined {
  const word = name.toLowerCase().replace(/[\s_]|s$/g, '');
  const words = [word, word.replace(/^(num|n)/, '')];
  return (Object.keys(WORDS) as Axis[]).find((axis) => words.some((each) => WORDS[axis].test(each)));
}

function wordsOf(text: string): (Axis | undefined)[] {
  return (text.match(/[^\s,;()[\]]+/g) ?? []).map(axisCalled);
}

export function repeatsPulse(text: string): boolean {
  return wordsOf(text).filter((axis) => axis === 'pulse').length > 1;
}

function isOrder(axes: readonly (Axis | undefined)[]): axes is Axis[] {
  return !axes.includes(undefined) && new Set(axes).size === axes.length && axes.includes('pulse');
}

/** Of two pulse axes, the first counts frames. */
export function parseAxes(text: string): Axis[] {
  const axes = wordsOf(text);
  if (repeatsPulse(text)) axes[axes.indexOf('pulse')] = 'frame';
  if (isOrder(axes)) return axes;
  throw new UsageError(
    `"${text}" is not an axis order. List pulse, and any of beam, frame, gate, iq and channel, once each: "pulse,beam,gate".`,
  );
}

/** Whether I and Q must be an axis of the one array. */
export function needsIqAxis(parts: readonly StoredArray[]): boolean {
  return parts.length === 1 && !parts[0].complex;
}

/** An order that the array can be read in, with its longest axis as the pulses. `beams` is their number, if known. */
export function possibleAxes(parts: readonly StoredArray[], beams?: number): Axis[] | undefined {
  const { shape } = parts[0];
  const axes: (Axis | undefined)[] = shape.map(() => undefined);
  const free = (): number[] => [...shape.keys()].filter((i) => !axes[i]).sort((x, y) => shape[y] - shape[x]);
  const take = (axis: Axis, length?: number): boolean => {
    const place = length === undefined ? free()[0] : free().findLast((i) => shape[i] === length);
    if (place !== undefined) axes[place] = axis;
    return place !== undefined;
  };
  if (needsIqAxis(parts) && !take('iq', 2)) return undefined;
  if (beams !== undefined && beams > 1 && !take('beam', beams)) return undefined;
  take('pulse');
  take('gate');
  if (free().length > (beams === undefined ? 1 : 0) && !take('channel', 2)) take('channel', 1);
  if (!axes.includes('beam')) take('beam', beams);
  take('frame');
  return isOrder(axes) ? axes : undefined;
}

/** Asks for --axes, with an order that will be accepted. */
export function askForAxes(problem: string, parts: readonly StoredArray[], beams?: number): UsageError {
  const axes = possibleAxes(parts, beams);
  if (!axes)
    return new UsageError(`${problem} Save the I/Q as one complex array of beams, pulses and gates.`);
  const pulses = parts[0].shape[axes.indexOf('pulse')];
  return new UsageError(
    `${problem} Name each axis in turn: if the one of ${pulses} counts pulses, --axes ${axes.join(',')}.`,
  );
}

/** Throws unless the order fits the arrays. */
export function checkAxes(parts: readonly StoredArray[], axes: readonly Axis[], beams?: number): void {
  const [first] = parts;
  const lengthOf = (axis: Axis): number | undefined => first.shape[axes.indexOf(axis)];
  const fail = (problem: string): never => {
    throw askForAxes(`${first.title} ${problem}.`, parts, beams);
  };
  if (needsIqAxis(parts) && lengthOf('iq') !== 2)
    fail('is not complex I/Q, unless an axis of length 2 holds I and Q');
  if (axes.length !== first.shape.length)
    fail(`has ${first.shape.length} axes, not the ${axes.length} of "${axes.join(',')}"`);
  if (!needsIqAxis(parts) && axes.includes('iq')) fail('needs no iq axis');
  if ((lengthOf('channel') ?? 1) > 2) fail('has more channels than H and V');
}

function usualAxes(shape: readonly number[]): Axis[] {
  return shape.length === 1 ? ['pulse'] : shape.length === 2 ? ['pulse', 'gate'] : ['beam', 'pulse', 'gate'];
}

/** What the dimensions' names say. Frames are joined only when the user says that they may be. */
function namedAxes({ dimensions }: StoredArray): (Axis | undefined)[] {
  const axes = dimensions.map(axisCalled).map((axis) => (axis === 'frame' ? undefined : axis));
  // Beside a dimension of pulses, one of time counts the dwells.
  const time = dimensions.findIndex((name) => /^times?$/i.test(name));
  const twice = axes.indexOf('pulse') !== axes.lastIndexOf('pulse');
  return twice && time >= 0 ? axes.with(time, 'beam') : axes;
}

/** The order that the user gave, else that of the dimensions' names, else `usual`. */
export function chooseAxes(
  parts: readonly StoredArray[],
  given: string | undefined,
  notes: string[],
  usual = usualAxes(parts[0].shape),
): Axis[] {
  const [first] = parts;
  const named = namedAxes(first);
  const agrees = (axes: readonly Axis[]): boolean => named.every((axis, i) => (axis ?? axes[i]) === axes[i]);
  if (given) {
    const axes = parseAxes(given);
    if (!agrees(axes))
      notes.push(`axes ${axes.join(',')} overrides the file's dimensions, ${first.dimensions.join(', ')}.`);
    return axes;
  }
  if (named.every((axis) => !axis)) return usual;
  const framed = first.dimensions.some((name) => axisCalled(name) === 'frame');
  // One dimension of an unknown name is whichever axis is still wanted.
  const wanted: Axis[] = needsIqAxis(parts) ? ['iq', 'pulse', 'gate'] : ['pulse', 'gate'];
  const lacking = wanted.find((axis) => !named.includes(axis));
  const axes = named.map(
    (axis, i) => axis ?? (first.shape[i] === 1 && !named.includes('beam') ? 'beam' : lacking),
  );
  if (isOrder(axes) && !framed) return axes;
  // An unknown dimension of two could as well be H and V as two beams.
  if (agrees(usual) && !framed && (named[0] || first.shape[0] !== 2)) return usual;
  const names = first.dimensions.map((name) => name || 'one with no name').join(', ');
  throw askForAxes(`The dimensions of ${first.title} are ${names}, which do not say how to read it.`, parts);
}
