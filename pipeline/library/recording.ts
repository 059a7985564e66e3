import { InputError, UsageError } from '../../src/errors.js';
import { openRecording as openFile } from '../../src/formats/open.js';
import { RECORDING_FIELDS } from '../campaign/recording-fields.js';
import { checkOptions } from './options.js';
import { opened, taskFor } from './sources.js';
import type { OpenRecording, RecordingOptions } from './types.js';

/** Recognises a file by its content, and reads its headers. */
export async function openRecording(path: string, options: RecordingOptions = {}): Promise<OpenRecording> {
  checkOptions('openRecording', options, RECORDING_FIELDS);
  const task = taskFor(path, options);
  const recording = await openFile(path, options).catch((error: unknown) => {
    if (error instanceof InputError) error.message = `${path}: ${error.message}`;
    throw error;
  });
  const dwells = recording.dwells.filter(({ lost }) => !lost);
  const handle: OpenRecording = {
    format: recording.format,
    wavelengthCm: options.wavelengthCm ?? recording.wavelengthCm,
    dwells: dwells.map(({ beam, azimuthDeg, pulses, gates, prtMs }) => ({
      beam,
      azimuthDeg,
      pulses,
      gates,
      prtMs: options.prtMs ?? prtMs,
    })),
    notes: [...recording.notes, ...recording.damage],
    read(index) {
      const dwell = dwells[index];
      if (!opened.has(handle)) throw new UsageError(`${path} has been closed.`);
      if (!dwell)
        throw new UsageError(`${path} has dwells 0 to ${dwells.length - 1}, and no dwell ${index}.`);
      const iq = new Float32Array(2 * dwell.pulses * dwell.gates);
      recording.read(dwell, 0, dwell.pulses, iq);
      return iq;
    },
    close() {
      if (opened.delete(handle)) recording.close();
    },
  };
  opened.set(handle, { recording, task });
  return handle;
}
