import { readHdf5 } from './arrays/hdf5-file.js';
import { LIMITS } from './limits.js';
import { chooseMatlabArrays, matlabRecording } from './matlab-cube.js';
import type { Reader } from './recording.js';

export const read: Reader = (source, { options }) =>
  readHdf5(source.path, true, (file) => {
    const numbers = (name: string): number[] => Array.from(file.numbers(name, LIMITS.beams));
    return matlabRecording('MATLAB 7.3', chooseMatlabArrays(file.arrays, options), numbers, options);
  });
