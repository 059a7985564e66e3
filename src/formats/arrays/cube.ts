import { InputError, UsageError } from '../../errors.js';
import { count, list } from '../../text.js';
import { checkCount, LIMITS } from '../limits.js';
import type { Dwell, Recording } from '../recording.js';
import type { Block, StoredArray } from './block.js';

export type Axis = 'beam' | 'frame' | 'pulse' | 'gate' | 'iq';

// prettier-ignore
const AXIS_NAMES = new Map<string, Axis>([
  ['beam', 'beam'], ['azimuth', 'beam'], ['az', 'beam'], ['pulse', 'pulse'], ['time', 'pulse'],
  ['gate', 'gate'], ['range', 'gate'], ['iq', 'iq'], ['frame', 'frame'],
]);

export function parseAxes(text: string): Axis[] {
  const axes = (text.toLowerCase().match(/[^\s,;()[\]]+/g) ?? []).map((word) =>
    AXIS_NAMES.get(word.replace(/s$/, '')),
  );
  // Of two pulse axes, the first counts frames that follow one another without a break.
  if (axes.indexOf('pulse') !== axes.lastIndexOf('pulse')) axes[axes.indexOf('pulse')] = 'frame';
  if (
    axes.every((axis) => axis !== undefined) &&
    new Set(axes).size === axes.length &&
    axes.includes('pulse')
  )
    return axes;
  throw new UsageError(
    `"${text}" is not an axis order. List pulse, and any of beam, frame, gate and iq, once each: "pulse,beam,gate".`,
  );
}

/** The order that .npy and HDF5 arrays are taken to have. */
export function usualAxes(shape: readonly number[]): Axis[] {
  return shape.length === 1 ? ['pulse'] : shape.length === 2 ? ['pulse', 'gate'] : ['beam', 'pulse', 'gate'];
}

export function describeArray({ name, shape }: StoredArray): string {
  return `${name} (${shape.join(' × ')})`;
}

/** The arrays that a --variable names: one complex array, or I and Q. */
export function namedArrays(variable: string, arrays: readonly StoredArray[]): StoredArray[] {
  const named = (name: string): StoredArray | undefined =>
    arrays.find((array) => array.name === name.trim().replace(/^\//, ''));
  const found = (named(variable) ? [variable] : variable.split(',')).map(named);
  if (found.length <= 2 && found.every((array) => array !== undefined)) return found;
  throw new UsageError(`It has no numeric variable "${variable}". ${offer(arrays)}`);
}

function elements(array: StoredArray): number {
  return array.shape.reduce((x, y) => x * y, 1);
}

function offer(arrays: readonly StoredArray[]): string {
  const largest = arrays.toSorted((x, y) => elements(y) - elements(x)).map(describeArray);
  return largest.length ? `Choose with --variable from ${list(largest, 6)}.` : 'It has no numeric array.';
}

/** With no name given: arrays called I and Q, or the one complex array that dwarfs the others. */
export function guessArrays(all: readonly StoredArray[]): StoredArray[] {
  const arrays = all.filter((array) => !array.alias);
  const parts = ['I', 'Q'].map((name) => arrays.find((array) => array.name === name));
  if (parts.every((array) => array !== undefined)) return parts;
  const [first, second] = arrays.filter((array) => array.complex).sort((x, y) => elements(y) - elements(x));
  if (first && (!second || elements(first) > 10 * elements(second))) return [first];
  throw new UsageError(`It is not clear which variable holds the I/Q. ${offer(arrays)}`);
}

function checkParts(parts: readonly StoredArray[], axes: readonly Axis[]): void {
  const [first, second] = parts;
  if (axes.length !== first.shape.length) {
    throw new UsageError(
      `${describeArray(first)} has ${first.shape.length} axes, not the ${axes.length} of "${axes.join(',')}". Name each with --axes.`,
    );
  }
  if (second && (first.complex || second.complex || String(first.shape) !== String(second.shape))) {
    throw new UsageError(
      `${describeArray(first)} and ${describeArray(second)} must be real and of one shape to serve as I and Q.`,
    );
  }
  const iqLength = first.shape[axes.indexOf('iq')];
  const sources = [first.complex, second !== undefined, iqLength !== undefined].filter(Boolean).length;
  if (sources !== 1 || (iqLength ?? 2) !== 2) {
    throw new InputError(
      `${describeArray(first)} is not complex I/Q. Use a complex array, two real ones (--variable I,Q), or a real one with an iq axis of length 2 (--axes).`,
    );
  }
}

/** A recording whose beams are the slices of an array. `about` adds what the file says of each beam. */
export function cubeRecording(
  format: string,
  parts: readonly StoredArray[],
  axes: readonly Axis[],
  about: (beam: number, gates: number) => Partial<Dwell> = () => ({}),
): Recording {
  checkParts(parts, axes);
  const lengthOf = (axis: Axis): number => parts[0].shape[axes.indexOf(axis)] ?? 1;
  const beams = checkCount('beams', lengthOf('beam'), LIMITS.beams);
  const gates = checkCount('gates', lengthOf('gate'), LIMITS.gates);
  const pulses = checkCount('pulses', lengthOf('frame') * lengthOf('pulse'), Number.MAX_SAFE_INTEGER);
  const pieces = axes.includes('iq') ? [parts[0], parts[0]] : parts;
  const perFrame = lengthOf('pulse');
  const blockOf = (beam: number, pulse: number, length: number, iq: number): Block => ({
    start: axes.map(
      (axis) => ({ beam, frame: Math.floor(pulse / perFrame), pulse: pulse % perFrame, gate: 0, iq })[axis],
    ),
    pulseAxis: axes.indexOf('pulse'),
    gateAxis: axes.indexOf('gate'),
    pulses: length,
    gates,
  });

  const dwells = Array.from({ length: beams }, (_, beam): Dwell => {
    const lost = !pieces.every((array, part) => array.holds(blockOf(beam, pulses - 1, 1, part)));
    return { beam, pulses, gates, lost, ...about(beam, gates) };
  });
  const lost = dwells.filter((dwell) => dwell.lost).length;
  return {
    format,
    dwells,
    notes: [],
    damage: lost
      ? [
          `It is cut short: ${lost} of the ${count(beams, 'beam')} of ${describeArray(parts[0])} are incomplete. Copy it again.`,
        ]
      : [],
    read(dwell, firstPulse, length, target) {
      for (let done = 0; done < length;) {
        const pulse = firstPulse + done;
        const run = Math.min(length - done, perFrame - (pulse % perFrame));
        const rows = target.subarray(2 * gates * done, 2 * gates * (done += run));
        pieces.forEach((array, part) => array.read(blockOf(dwell.beam, pulse, run, part), rows, part));
      }
    },
  };
}
