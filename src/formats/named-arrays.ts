import { chooseAxes, type Axis } from './arrays/axes.js';
import { chooseArrays, findArrays } from './arrays/choose.js';
import { coordinatesOf } from './arrays/coordinates.js';
import { cubeRecording, readingNote } from './arrays/cube-recording.js';
import { Cube } from './arrays/cube.js';
import type { ArrayFile } from './arrays/stored-array.js';
import { isLroseNetcdf, lroseRecording } from './netcdf/lrose.js';
import { refuseMomentFields, refuseMomentFile } from './moments.js';
import type { ReadContext, ReadOptions, Recording } from './recording.js';

// What HDF5, NetCDF and .npz files have in common: arrays with names, of which one or two hold the I/Q.

/** One beam in the middle is likelier than dwells of one pulse. */
function middleBeam(shape: readonly number[]): Axis[] | undefined {
  return shape.length === 3 && shape[1] === 1 ? ['pulse', 'beam', 'gate'] : undefined;
}

/** LROSE's reader knows more of its own co-polar channels than their coordinates tell, so it is used even if they are named. */
function asLrose(file: ArrayFile, options: ReadOptions): Recording | undefined {
  if (!isLroseNetcdf(file)) return undefined;
  const named = options.variable ? findArrays(options.variable, file.arrays) : undefined;
  if (!named) return { ...lroseRecording(file, options), unheeded: ['variable', 'axes'] };
  const [first] = chooseArrays(file.arrays, options);
  if (!/^I([HV])c,Q\1c$/.test(named.map((array) => array.name).join())) return undefined;
  return {
    ...lroseRecording(file, { ...options, channel: first.name === 'IHc' ? 'h' : 'v' }),
    unheeded: ['axes'],
  };
}

export function namedArraysRecording(format: string, file: ArrayFile, context: ReadContext): Recording {
  const { options } = context;
  refuseMomentFile(file);
  const lrose = asLrose(file, options);
  if (lrose) return lrose;
  const parts = chooseArrays(file.arrays, options);
  refuseMomentFields(file, parts);
  const notes: string[] = [];
  const cube = new Cube(
    parts,
    chooseAxes(parts, options.axes, notes, middleBeam(parts[0].shape)),
    options.channel,
  );
  const { wavelengthCm, ...labels } = coordinatesOf(file.arrays, cube, notes);
  const recording = cubeRecording(format, cube, labels, [readingNote(cube), ...notes], context);
  return { ...recording, wavelengthCm, unheeded: [...(recording.unheeded ?? []), 'cohere'] };
}
