import { InputError } from '../../errors.js';
import { count } from '../../text.js';
import { bearingDeg } from '../angles.js';
import type { Dwell, ReadContext, Recording } from '../recording.js';
import { asWritten, positive } from '../scalars.js';
import { BeamReader } from './beam-reader.js';
import { channelOf } from './choose.js';
import type { Cube } from './cube.js';
import { pulseDwells, variesByPulse, type Labels, type Slices } from './pulse-labels.js';

const finite = (value: number | undefined): number | undefined =>
  Number.isFinite(value) ? value : undefined;

function wholeBeam(cube: Cube, labels: Labels, beam: number): Dwell {
  const [azimuthDeg, elevationDeg, prtMs, timeMs] = [
    labels.azimuthDeg,
    labels.elevationDeg,
    labels.prtMs,
    labels.timeMs,
  ].map((label) => finite(label?.at(beam, 0)));
  return {
    beam,
    pulses: cube.pulses,
    gates: cube.gates,
    azimuthDeg: azimuthDeg && bearingDeg(azimuthDeg),
    elevationDeg,
    prtMs: positive(prtMs && asWritten(prtMs)),
    startMs: finite((labels.epochMs ?? NaN) + (timeMs ?? NaN)),
    rangesM: labels.rangesM,
    lost: !cube.holds(beam),
  };
}

/** How an array was read, for the user to check. */
export function readingNote(cube: Cube): string {
  const joined = cube.axes.includes('frame')
    ? ` Its ${count(cube.lengthOf('frame'), 'frame')} of ${count(cube.lengthOf('pulse'), 'pulse')} were joined, as having no pause between them.`
    : '';
  const named = cube.polarisations?.map((mark) => mark.toUpperCase()).join(' and ');
  const assumed =
    cube.lengthOf('channel') > 1 ? ' The first channel was taken as H, and the second as V.' : '';
  const channels = named ? ` The file names its channels: ${named}.` : assumed;
  return `Read ${cube.parts.map((array) => array.title).join(' and ')} as ${cube.axes.join(', ')}.${joined}${channels}`;
}

/** A recording whose beams are the slices of a cube. */
export function cubeRecording(
  format: string,
  cube: Cube,
  labels: Labels,
  notes: readonly string[],
  context: ReadContext,
): Recording {
  const reader = new BeamReader(cube, (write) => context.spill(write));
  const beams = Array.from({ length: cube.beams }, (_, beam) => wholeBeam(cube, labels, beam));
  const lost = beams.filter((dwell) => dwell.lost).length;
  const slices: Slices = variesByPulse(labels)
    ? pulseDwells(beams, labels, context.options, (stretch) => reader.read(stretch))
    : {
        dwells: beams,
        notes: [],
        beamOf: (dwell) => dwell.beam,
        read: ({ beam }, firstPulse, pulses, target) => reader.read({ beam, firstPulse, pulses, target }),
      };
  const { beamOf, ...found } = slices;
  const unheeded: Recording['unheeded'] = [];
  if (cube.lengthOf('channel') === 1 && !cube.polarisations && !channelOf(cube.parts))
    unheeded.push('channel');
  if (!labels.azimuthDeg?.byPulse) unheeded.push('stepped');
  const zeroNote = `Unsigned samples have no stated zero, so ${cube.zero} was taken. An error in that adds to the DC line.`;
  const cutNote = `It is cut short: ${lost} of the ${count(cube.beams, 'beam')} of ${cube.parts[0].title} are incomplete. Copy it again.`;
  return {
    ...found,
    format,
    notes: [...notes, ...(cube.zero ? [zeroNote] : []), ...found.notes],
    damage: lost ? [cutNote] : [],
    readsWhole: reader.readsWhole,
    unheeded,
    prepare: (dwells) => reader.prepare(dwells.filter((dwell) => !dwell.lost).map(beamOf)),
    close: () => reader.close(),
  };
}

/** Reads what is left of a damaged file. If that fails, the damage is the likelier cause, and is what is reported. */
export function despiteDamage(damage: readonly string[], read: () => Recording): Recording {
  try {
    const recording = read();
    return { ...recording, damage: [...recording.damage, ...damage] };
  } catch (error) {
    throw error instanceof InputError && damage.length ? new InputError(damage[0]) : error;
  }
}
