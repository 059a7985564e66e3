import { basename, resolve } from 'node:path';
import { UsageError } from '../../src/errors.js';
import type { Recording } from '../../src/formats/recording.js';
import { withArrayOptions } from '../../src/formats/wrappers/array-options.js';
import type { Task } from '../campaign/campaign.js';
import { checkReadable } from '../campaign/sheet/files.js';
import type { RecordingOptions, Samples } from './types.js';

// From what a user gives to the pipeline's own types, which the library's declarations must not mention.

/** What lies behind each recording that a user holds. */
export const opened = new WeakMap<object, { recording: Recording; task: Task }>();

export function taskFor(path: string, options: RecordingOptions): Task {
  checkReadable(path);
  return { file: basename(path), path: resolve(path), case: '', options };
}

export function recordingInMemory(
  { iq, pulses, gates, simulated }: Samples,
  options: RecordingOptions,
): Recording {
  const perBeam = 2 * pulses * gates;
  const beams = iq.length / perBeam;
  if (![pulses, gates, beams].every((size) => Number.isInteger(size) && size > 0))
    throw new UsageError(
      `The samples must be [beam][pulse][gate][I, Q], but ${iq.length} numbers are not whole beams of ${pulses} pulses and ${gates} gates.`,
    );
  const recording: Recording = {
    format: 'samples in memory',
    dwells: Array.from({ length: beams }, (_, beam) => ({ beam, pulses, gates })),
    simulated,
    notes: [],
    damage: [],
    read({ beam }, firstPulse, count, target) {
      const first = beam * perBeam + 2 * gates * firstPulse;
      target.set(iq.slice(first, first + 2 * gates * count));
    },
  };
  return withArrayOptions(recording, options, []);
}
