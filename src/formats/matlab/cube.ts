import { InputError, UsageError } from '../../errors.js';
import {
  askForAxes,
  checkAxes,
  needsIqAxis,
  parseAxes,
  possibleAxes,
  repeatsPulse,
  type Axis,
} from '../arrays/axes.js';
import { chooseArrays } from '../arrays/choose.js';
import { cubeRecording, readingNote } from '../arrays/cube-recording.js';
import { Cube } from '../arrays/cube.js';
import type { Label } from '../arrays/pulse-labels.js';
import type { ArrayFile, StoredArray } from '../arrays/stored-array.js';
import { LIMITS } from '../limits.js';
import type { ReadContext, Recording } from '../recording.js';
import { asWritten, evenRanges, positive } from '../scalars.js';
import { LONGEST_WAVELENGTH_CM } from '../wavelengths.js';

// The I/Q cube of the University of Oklahoma's radars, in any version of MATLAB's files.

const USUAL_NAMES = /(^|\.)X(_[hv])?$/;

/** The values of a small real variable; none if it is absent. */
type Numbers = (name: string) => number[];

/** Looks in the cube's own struct first, and then in each that holds it. */
function numbersBeside(file: ArrayFile, cube: StoredArray): Numbers {
  const structs = cube.name.split('.').slice(0, -1);
  return (name) => {
    for (let depth = structs.length; depth >= 0; depth--) {
      const values = file.numbers([...structs.slice(0, depth), name].join('.'), LIMITS.beams);
      if (values.length) return Array.from(values);
    }
    return [];
  };
}

function guessAxes(parts: readonly StoredArray[], numbers: Numbers, beams: number | undefined): Axis[] {
  const [first] = parts;
  const { shape } = first;
  const stated: Partial<Record<Axis, number>> = {
    beam: numbers('num_az')[0],
    gate: numbers('num_gates')[0],
    pulse: numbers('num_pulses')[0],
  };
  const orders = (shape.length === 2 ? ['gate,pulse', 'pulse,gate'] : ['beam,gate,pulse']).map(parseAxes);
  if (needsIqAxis(parts) || shape.length > 3) return orders[0];
  const fitting = orders.filter((axes) => axes.every((axis, i) => (stated[axis] ?? shape[i]) === shape[i]));
  const possible = fitting.filter((axes) => shape[axes.indexOf('pulse')] > 1);
  if (possible.length === 1) return possible[0];
  const why = fitting.length
    ? 'could be in more than one order'
    : 'does not match num_az, num_gates and num_pulses';
  throw askForAxes(`${first.title} ${why}.`, parts, beams);
}

/** MATLAB's reshape runs along the first axis, and NumPy's along the last, so "pulse,pulse" could mean either. */
function givenAxes(text: string): Axis[] {
  const axes = parseAxes(text);
  if (!repeatsPulse(text)) return axes;
  const swapped = axes.map((axis) => (axis === 'frame' ? 'pulse' : axis === 'pulse' ? 'frame' : axis));
  throw new UsageError(
    `In a MATLAB array, say which of the two pulse axes counts the frames: --axes ${swapped.join(',')} or --axes ${axes.join(',')}.`,
  );
}

function matlabAxes(parts: readonly StoredArray[], numbers: Numbers, given: string | undefined): Axis[] {
  const beams = numbers('az_set').length || undefined;
  if (beams && possibleAxes(parts) && !possibleAxes(parts, beams))
    throw new InputError(
      `az_set has ${beams} values, which fits no axis of ${parts[0].title}. Save it with one azimuth for each beam.`,
    );
  const axes = given ? givenAxes(given) : guessAxes(parts, numbers, beams);
  checkAxes(parts, axes, beams);
  const own = parts[0].shape[axes.indexOf('beam')] ?? 1;
  if (beams && beams !== own)
    throw askForAxes(`az_set has ${beams} values, but ${parts[0].title} has ${own} beams.`, parts, beams);
  return axes;
}

/** scan_time is year, month, day, hour, minute and second, in UTC. */
function scanTimeMs(values: readonly number[]): number | undefined {
  const [year, month, day, hour, minute, second] = values;
  const date = new Date(Date.UTC(year, month - 1, day, hour, minute));
  const again = [
    date.getUTCFullYear(),
    date.getUTCMonth() + 1,
    date.getUTCDate(),
    date.getUTCHours(),
    date.getUTCMinutes(),
  ];
  const valid =
    values.length === 6 &&
    year > 1970 &&
    again.every((value, i) => value === values[i]) &&
    second >= 0 &&
    second < 61;
  return valid ? date.getTime() + 1000 * second : undefined;
}

/** When each beam began, were there no pause between one and the next. */
function beamTimes(cube: Cube, prtMsOf: (beam: number) => number): Label {
  const startsMs = [0];
  for (let beam = 0; beam < cube.beams; beam++) startsMs.push(startsMs[beam] + cube.pulses * prtMsOf(beam));
  return { byPulse: false, at: (beam) => startsMs[beam] };
}

export function matlabRecording(format: string, file: ArrayFile, context: ReadContext): Recording {
  const { options } = context;
  const parts = chooseArrays(file.arrays, options, USUAL_NAMES);
  const numbers = numbersBeside(file, parts[0]);
  const cube = new Cube(parts, matlabAxes(parts, numbers, options.axes), options.channel);
  const prts = numbers('pri');
  if (prts.length !== cube.beams && new Set(prts).size > 1) {
    throw new InputError(
      'pri has several values: a staggered PRT. A spectrum needs evenly spaced pulses, so export a uniform PRT.',
    );
  }
  const byBeam = (values: number[], scale = 1): Label => ({
    byPulse: false,
    at: (beam) => scale * values[values.length === cube.beams ? beam : 0],
  });
  const prtMs = byBeam(prts, 1000);
  const notes = [readingNote(cube)];

  // Files give lambda in metres or in centimetres. The size tells which, from UHF to Ka band.
  const lambda = positive(numbers('lambda')[0]);
  const inCm = lambda !== undefined && lambda > LONGEST_WAVELENGTH_CM / 100;
  if (inCm) notes.push(`lambda = ${asWritten(lambda)} was taken as centimetres.`);
  const epochMs = scanTimeMs(numbers('scan_time'));
  if (!epochMs && numbers('scan_time').length)
    notes.push('scan_time was not used, since it is not a year, month, day, hour, minute and second.');

  const labels = {
    azimuthDeg: byBeam(numbers('az_set')),
    elevationDeg: byBeam(numbers('el')),
    prtMs,
    epochMs,
    timeMs: beamTimes(cube, (beam) => options.prtMs ?? positive(prtMs.at(beam, 0)) ?? 0),
    rangesM: evenRanges(numbers('r_min')[0] ?? 0, numbers('delr')[0], cube.gates),
  };
  return {
    ...cubeRecording(format, cube, labels, notes, context),
    wavelengthCm: lambda && asWritten(inCm ? lambda : 100 * lambda),
  };
}

export function damagedVariable(offset: number): string {
  return `It is cut short or corrupt in the variable at byte ${offset}; any after it are lost. Copy it again.`;
}
