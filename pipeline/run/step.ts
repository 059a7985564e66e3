import { codeOf, InputError, messageOf, UsageError } from '../../src/errors.js';
import { openRecording } from '../../src/formats/open.js';
import type { Settings } from '../campaign/settings.js';
import type { Task } from '../campaign/campaign.js';
import { fitRecording } from '../stages/fit.js';
import { ingest, unusable } from '../stages/ingest.js';
import { identify, writeEntry, type Outcome, type Source } from './store/fit-entry.js';

export interface Job {
  /** Where in the store the outcome goes. */
  entryPath: string;
  task: Task;
  settings: Settings;
  scratchFolder: string;
}

/** These are faults of the machine, not of the recording, so skipping it would hide them. */
const FATAL = ['ENOSPC', 'EDQUOT', 'EFBIG', 'EROFS', 'EMFILE', 'ENOMEM'];

/** The per-recording step, the same in a worker thread and in a cluster's task: stages 1 to 3, into the store. */
export default async function fitTask({ entryPath, task, settings, scratchFolder }: Job): Promise<void> {
  const sources: Source[] = [];
  let outcome: Outcome;
  try {
    const started = performance.now();
    // Identified before reading, so that a file that changes meanwhile is not taken as fitted.
    const opened = await openRecording(task.path, {
      ...task.options,
      scratchFolder,
      onFile: (path) => sources.push(identify(path)),
    });
    try {
      const recording = ingest(opened, task.options, settings.centreDeg);
      const openSeconds = (performance.now() - started) / 1000;
      const refusal = unusable(recording);
      if (refusal) throw refusal;
      const fits = await fitRecording(recording, task.options, settings);
      fits.seconds.ingest += openSeconds;
      outcome = { fits };
    } finally {
      opened.close();
    }
  } catch (error) {
    if (FATAL.includes(codeOf(error) ?? '')) throw error;
    const reason =
      error instanceof InputError ? error.message : `It could not be read (${messageOf(error)}).`;
    outcome = { skipped: reason, usage: error instanceof UsageError };
  }
  writeEntry(entryPath, { sources, outcome }, scratchFolder);
}
