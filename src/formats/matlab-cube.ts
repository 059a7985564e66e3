import { InputError, UsageError } from '../errors.js';
import { bearingDeg } from './angles.js';
import type { StoredArray } from './arrays/block.js';
import {
  cubeRecording,
  describeArray,
  guessArrays,
  namedArrays,
  parseAxes,
  type Axis,
} from './arrays/cube.js';
import type { ReadOptions, Recording } from './recording.js';
import { asWritten, evenRanges, positive } from './scalars.js';

/** The values of a small real variable; none if it is absent. */
export type Numbers = (name: string) => number[];

export const METADATA_NAMES = [
  'pri',
  'lambda',
  'az_set',
  'el',
  'delr',
  'r_min',
  'num_az',
  'num_gates',
  'num_pulses',
];

/** The variables that hold the I/Q, by the University of Oklahoma's names unless told. */
export function chooseMatlabArrays<T extends StoredArray>(
  arrays: readonly T[],
  { variable, channel }: ReadOptions,
): T[] {
  const usual = (channel === 'v' ? ['X_v'] : ['X_h', 'X']).find((name) =>
    arrays.some((array) => array.name === name),
  );
  const name = variable ?? usual ?? (channel === 'v' ? 'X_v' : undefined);
  return (name ? namedArrays(name, arrays) : guessArrays(arrays)) as T[];
}

function matlabAxes(array: StoredArray, numbers: Numbers): Axis[] {
  const { shape } = array;
  const stated = {
    beam: numbers('num_az')[0],
    gate: numbers('num_gates')[0],
    pulse: numbers('num_pulses')[0],
    iq: 2,
    frame: undefined,
  };
  const candidates: Axis[][] =
    shape.length === 3
      ? [['beam', 'gate', 'pulse']]
      : [
          ['gate', 'pulse'],
          ['pulse', 'gate'],
        ];
  const fitting = candidates.filter((axes) =>
    axes.every((axis, i) => (stated[axis] ?? shape[i]) === shape[i]),
  );
  const possible = fitting.filter((axes) => shape[axes.indexOf('pulse')] > 1);
  if (possible.length === 1) return possible[0];
  const why = fitting.length
    ? 'could be in more than one order'
    : 'does not match num_az, num_gates and num_pulses';
  throw new UsageError(
    `${describeArray(array)} ${why}. Name its axes as MATLAB shows them, such as --axes beam,gate,pulse.`,
  );
}

/** A MATLAB I/Q cube with the metadata that stands beside it. */
export function matlabRecording(
  format: string,
  parts: readonly StoredArray[],
  numbers: Numbers,
  options: ReadOptions,
): Recording {
  const axes = options.axes ? parseAxes(options.axes) : matlabAxes(parts[0], numbers);
  const [azimuths, elevations, prts] = ['az_set', 'el', 'pri'].map(numbers);
  const beams = parts[0].shape[axes.indexOf('beam')] ?? 1;
  if (azimuths.length && azimuths.length !== beams) {
    throw new UsageError(
      `az_set has ${azimuths.length} values, but ${describeArray(parts[0])} has ${beams} beams. Name its axes with --axes.`,
    );
  }
  if (prts.length !== beams && new Set(prts).size > 1) {
    throw new InputError(
      'pri has several values: a staggered PRT. A spectrum needs evenly spaced pulses, so export a uniform PRT.',
    );
  }
  const ofBeam = (values: number[], beam: number): number | undefined =>
    values[values.length === beams ? beam : 0];
  let rangesM: number[] | undefined;
  const recording = cubeRecording(format, parts, axes, (beam, gates) => {
    const prtS = positive(ofBeam(prts, beam));
    return {
      azimuthDeg: Number.isFinite(azimuths[beam]) ? bearingDeg(azimuths[beam]) : undefined,
      elevationDeg: ofBeam(elevations, beam),
      prtMs: prtS && asWritten(1000 * prtS),
      rangesM: (rangesM ??= evenRanges(numbers('r_min')[0] ?? 0, numbers('delr')[0], gates)),
    };
  });
  recording.notes.push(`Read ${parts.map(describeArray).join(' and ')} as ${axes.join(', ')}.`);
  // Files give lambda in metres or in centimetres. From S to Ka band, the size tells which.
  const lambda = positive(numbers('lambda')[0]);
  if (lambda && lambda > 0.5) recording.notes.push(`lambda = ${asWritten(lambda)} was taken as centimetres.`);
  return {
    ...recording,
    readsWhole: axes.indexOf('gate') > axes.indexOf('pulse'),
    wavelengthCm: lambda && asWritten(lambda > 0.5 ? lambda : 100 * lambda),
  };
}
