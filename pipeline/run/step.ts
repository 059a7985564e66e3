import { statSync } from 'node:fs';
import type { MessagePort } from 'node:worker_threads';
import { codeOf, InputError, isSystemError, messageOf, ourFault, UsageError } from '../../src/errors.js';
import { bytesReadSoFar } from '../../src/formats/byte-source.js';
import { skimming } from '../../src/formats/pulses/skim.js';
import type { Recording } from '../../src/formats/recording.js';
import { outlineOf, type Outline } from '../../src/scans/outline.js';
import { seemsPartOfScan } from '../../src/scans/seams.js';
import type { Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import { fitRecording, prepareToFit, type RecordingFits } from '../stages/fit.js';
import { openScan } from '../stages/scans.js';
import { Stopwatch } from '../stages/stopwatch.js';
import { writeAtomically } from './store/atomic.js';
import { identify, writeEntry, type Outcome, type Source } from './store/fit-entry.js';
import type { OutlineEntry } from './store/fits.js';

export interface Job {
  task: Task;
  settings: Settings;
  /**
   * A file's outline (its beams and times) shows whether other files of its case continue its scan, and until theirs
   * are known it may turn out to be only a part. `always` fits it regardless. `if-whole` fits it at once, to save
   * opening it again, unless it seems to be a part and was cheap to open. `never` only stores its outline.
   */
  fit: 'always' | 'if-whole' | 'never';
  /** Where in the store the outcome goes, and the outline of a single file. */
  entryPath: string;
  outlinePath?: string;
  scratchFolder: string;
  /** What an earlier job read to outline its files. */
  bytesReadBefore: number;
  /** Gets a message once the samples have been read. */
  hasRead?: MessagePort;
}

export interface JobResult {
  wroteEntry: boolean;
  bytesRead: number;
  /** Why the whole run must stop: the fast transform failed its check, and other recordings use it too. */
  stop?: string;
}

/** These are faults of the machine, not of the recording, so skipping it would hide them. */
const FATAL = ['ENOSPC', 'EDQUOT', 'EFBIG', 'EROFS', 'EMFILE', 'ENOMEM'];

function outcomeOf(error: unknown): Outcome | { stop: string } {
  if (FATAL.includes(codeOf(error) ?? '')) throw error;
  if (error instanceof Error && error.name === 'FastPathError') return { stop: error.message };
  if (error instanceof InputError) return { skipped: error.message, usage: error instanceof UsageError };
  if (process.env.CLUTTERFIT_DEBUG) console.error(error);
  return { skipped: isSystemError(error) ? `It could not be read (${messageOf(error)}).` : ourFault(error) };
}

/** Stages 1 to 3, in order. */
async function fitOpened(opened: Recording, job: Job, watch: Stopwatch): Promise<RecordingFits> {
  const { task, settings } = job;
  const recording = await prepareToFit(opened, task.options, settings.centreDeg);
  watch.lap('ingest');
  const fits = fitRecording(recording, task.options, settings, {
    hasRead: () => job.hasRead?.postMessage(null),
  });
  watch.add(fits.seconds);
  return { ...fits, seconds: watch.seconds };
}

/** The per-recording step, the same in a worker thread and in a cluster's task: from the files into the store. */
export default async function runJob(job: Job): Promise<JobResult> {
  const { task, scratchFolder, outlinePath } = job;
  const watch = new Stopwatch();
  const bytesAtStart = bytesReadSoFar();
  const bytesRead = (): number => bytesReadSoFar() - bytesAtStart;
  // Each file is identified before it is first read, so that one that changes meanwhile is not taken as fitted.
  const sources: Source[] = [];
  const onFile = (path: string): void => {
    if (!sources.some((source) => source.path === path)) sources.push(identify(path));
  };
  let outline: Outline | undefined;

  const outcome = await skimming(async (skim): Promise<Outcome | undefined> => {
    const opened = await openScan(task, { scratchFolder, onFile, skim });
    try {
      if (outlinePath && !outline) {
        outline = outlineOf(opened, task.options.prtMs);
        writeAtomically(
          outlinePath,
          JSON.stringify({ sources, outline } satisfies OutlineEntry),
          scratchFolder,
        );
      }
      const fileBytes = sources.reduce((sum, { path }) => sum + statSync(path).size, 0);
      const canWait = outline && seemsPartOfScan(outline) && bytesRead() < fileBytes / 2;
      if (job.fit === 'never' || (job.fit === 'if-whole' && canWait)) return undefined;
      const fits = await fitOpened(opened, job, watch);
      const summary = { ...fits.summary, bytesRead: job.bytesReadBefore + bytesRead(), fileBytes };
      return { fits: { ...fits, summary } };
    } finally {
      opened.close();
    }
  }).catch(outcomeOf);

  if (outcome && 'stop' in outcome) return { ...outcome, wroteEntry: false, bytesRead: bytesRead() };
  const wroteEntry = outcome !== undefined && job.fit !== 'never';
  if (wroteEntry) writeEntry(job.entryPath, { sources, outcome }, scratchFolder);
  return { wroteEntry, bytesRead: bytesRead() };
}
