import { UsageError } from '../errors.js';
import {
  cubeRecording,
  describeArray,
  guessArrays,
  namedArrays,
  parseAxes,
  usualAxes,
  type Axis,
} from './arrays/cube.js';
import { readHdf5 } from './arrays/hdf5-file.js';
import { isLroseNetcdf, lroseRecording } from './lrose-netcdf.js';
import type { Reader } from './recording.js';

function guessAxes(shape: readonly number[]): Axis[] {
  // One beam in the middle is likelier than dwells of one pulse.
  return shape.length === 3 && shape[1] === 1 ? ['pulse', 'beam', 'gate'] : usualAxes(shape);
}

export const read: Reader = (source, { options }) =>
  readHdf5(source.path, false, (file) => {
    if (!options.variable && isLroseNetcdf(file)) return lroseRecording(file, options);
    if (!options.variable && options.channel === 'v')
      throw new UsageError('It does not mark its channels. Name the V dataset with --variable.');
    const parts = options.variable ? namedArrays(options.variable, file.arrays) : guessArrays(file.arrays);
    const axes = options.axes ? parseAxes(options.axes) : guessAxes(parts[0].shape);
    const recording = cubeRecording('HDF5', parts, axes);
    recording.notes.push(`Read ${parts.map(describeArray).join(' and ')} as ${axes.join(', ')}.`);
    return recording;
  });
