import { readHdf5 } from './arrays/hdf5-file.js';
import { matlabRecording } from './matlab-cube.js';
import type { Reader } from './recording.js';

export const read: Reader = (source, context) =>
  readHdf5(source, true, (file) => matlabRecording('MATLAB 7.3', file, context));
