import { UsageError } from '../../errors.js';
import { count, list } from '../../text.js';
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

/** What the dimensions' names say. */
function namedAxes({ dimensions }: StoredArray): (Axis | undefined)[] {
  const axes = dimensions.map(axisCalled);
  // Beside a dimension of pulses, one of time counts the dwells.
  const time = dimensions.findIndex((name) => /^times?$/i.test(name));
  const twice = axes.indexOf('pulse') !== axes.lastIndexOf('pulse');
  return twice && time >= 0 ? axes.with(time, 'beam') : axes;
}

/** Fills in the axes that are not known, with the longest as the pulses and the last as the gates. */
function completed(
  parts: readonly StoredArray[],
  known: readonly (Axis | undefined)[],
  beams?: number,
): Axis[] | undefined {
  const { shape } = parts[0];
  const axes = shape.map((_, i) => known[i]);
  const free = (): number[] => [...shape.keys()].filter((i) => !axes[i]);
  const take = (axis: Axis, length?: number): void => {
    const place = free().findLast((i) => shape[i] === (length ?? shape[i]));
    if (place !== undefined && !axes.includes(axis)) axes[place] = axis;
  };
  if (needsIqAxis(parts)) take('iq', 2);
  if (beams !== undefined && beams > 1) take('beam', beams);
  take('pulse', Math.max(...free().map((i) => shape[i])));
  if (free().length > 2) take('channel', 2);
  take('gate');
  take('beam', beams);
  take('frame');
  take('channel');
  const beamsFit = beams === undefined || beams === (shape[axes.indexOf('beam')] ?? 1);
  return isOrder(axes) && beamsFit && !misfit(parts, axes) ? axes : undefined;
}

/** An order that the arrays can be read in. `beams` is their number, if it is known. */
export function possibleAxes(parts: readonly StoredArray[], beams?: number): Axis[] | undefined {
  return completed(parts, namedAxes(parts[0]), beams) ?? completed(parts, [], beams);
}

/** Asks for --axes, with an order that will be accepted. */
export function askForAxes(problem: string, parts: readonly StoredArray[], beams?: number): UsageError {
  const axes = possibleAxes(parts, beams);
  if (!axes)
    return new UsageError(`${problem} Save the I/Q as one complex array of beams, pulses and gates.`);
  const sizes = axes.flatMap((axis, i) => (axis === 'iq' ? [] : count(parts[0].shape[i], axis)));
  const joined = axes.includes('frame') ? ', with no pause between frames' : '';
  return new UsageError(
    `${problem} Name each axis in turn: for ${list(sizes)}${joined}, --axes ${axes.join(',')}.`,
  );
}

/** Why an order does not fit the arrays, if so. */
function misfit(parts: readonly StoredArray[], axes: readonly Axis[]): string | undefined {
  const { shape } = parts[0];
  const lengthOf = (axis: Axis): number | undefined => shape[axes.indexOf(axis)];
  if (needsIqAxis(parts) && lengthOf('iq') !== 2)
    return 'is not complex I/Q, unless an axis of length 2 holds I and Q';
  if (axes.length !== shape.length)
    return `has ${shape.length} axes, not the ${axes.length} of "${axes.join(',')}"`;
  if (!needsIqAxis(parts) && axes.includes('iq')) return 'needs no iq axis';
  return (lengthOf('channel') ?? 1) > 2 ? 'has more channels than H and V' : undefined;
}

export function checkAxes(parts: readonly StoredArray[], axes: readonly Axis[], beams?: number): void {
  const problem = misfit(parts, axes);
  if (problem) throw askForAxes(`${parts[0].title} ${problem}.`, parts, beams);
}

function usualAxes(shape: readonly number[]): Axis[] {
  return shape.length === 1 ? ['pulse'] : shape.length === 2 ? ['pulse', 'gate'] : ['beam', 'pulse', 'gate'];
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
  // Only the user can say that frames have no pause between them.
  const framed = named.includes('frame');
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
