import { readHdf5 } from './file.js';
import { namedArraysRecording } from '../named-arrays.js';
import type { Reader } from '../recording.js';

export const read: Reader = (source, context) =>
  readHdf5(source, false, (file) => namedArraysRecording('HDF5', file, context));
