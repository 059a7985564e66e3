import { readHdf5 } from '../hdf5/file.js';
import { matlabRecording } from './cube.js';
import type { Reader } from '../recording.js';

export const read: Reader = (source, context) =>
  readHdf5(source, true, (file) => matlabRecording('MATLAB 7.3', file, context));
