import { parseAxes } from '../../src/formats/arrays/axes.js';
import type { ArrayOptions } from '../../src/formats/wrappers/array-options.js';
import type { Field } from './field.js';

/** The sheet columns and flags that tell a reader what its file cannot. */
export const READER_FIELDS: Record<keyof ArrayOptions, Field> = {
  prtMs: { meaning: 'time between transmitted pulses', range: [0.02, 100], unit: 'ms' },
  channel: { meaning: 'polarisation (h unless there is only v)', choices: ['h', 'v'] },
  variable: { meaning: 'MATLAB variable or HDF5 dataset; I,Q for two real ones' },
  axes: { meaning: "the array's axes, such as pulse,beam,gate", check: parseAxes },
  packing: {
    meaning: "TsArchive's 16-bit format, if the bursts do not show it",
    choices: ['high-snr', 'legacy'],
  },
  cohere: {
    meaning: "remove the transmitter's phase, as of a magnetron or an SZ code",
    choices: ['yes', 'no'],
  },
  burstGate: {
    meaning: "an array's gate that holds the burst, if not gate 0",
    range: [0, 262_143],
    whole: true,
  },
  alternating: {
    meaning: 'which pulses are H, if H and V take turns unmarked',
    choices: ['even-h', 'odd-h', 'no'],
  },
  stepped: { meaning: 'whether angles that change in even steps are a stepped scan', choices: ['yes', 'no'] },
  samplesPerPulse: { meaning: 'gates in each SigMF pulse', range: [1, 262_144], whole: true },
};
