import { availableParallelism } from 'node:os';
import pLimit from 'p-limit';
import { Piscina } from 'piscina';
import { codeOf, messageOf } from '../../../src/errors.js';
import type { Plan } from '../../campaign/campaign.js';
import type { Job } from '../step.js';
import { writeEntry } from '../store/fit-entry.js';
import { FitStore } from '../store/fits.js';
import { scratchFolder } from '../store/folder.js';
import { Progress } from '../../cli/terminal.js';

/** Long enough that a worker never has to start, and warm up, a second time. */
const IDLE_MS = 3_600_000;

/** Fits some of a plan's recordings into the store, on a worker thread for each core. */
export async function fitLocally(
  folder: string,
  { campaign, settings }: Plan,
  indices: readonly number[],
  jobs = availableParallelism(),
): Promise<void> {
  if (!indices.length) return;
  const threads = Math.min(jobs, indices.length);
  const pool = new Piscina<Job, void>({
    // Where the build puts step.ts.
    filename: new URL('./step.js', import.meta.url).href,
    minThreads: threads,
    maxThreads: threads,
    idleTimeout: IDLE_MS,
    recordTiming: false,
    // Left alone, V8 widens this space as a long run goes on, and memory would grow with the campaign.
    resourceLimits: { maxYoungGenerationSizeMb: 4 },
  });
  // A worker's death also fails its task, which is where it is dealt with.
  pool.on('error', () => undefined);
  const store = new FitStore(folder, settings);
  const scratch = scratchFolder(folder);
  const progress = new Progress('Fitted', indices.length);
  const isSystemError = (error: unknown): boolean => /^E[A-Z]+$/.test(codeOf(error) ?? '');

  const fitOne = async (index: number): Promise<void> => {
    const task = campaign.tasks[index];
    const job = { entryPath: store.pathOf(task), task, settings, scratchFolder: scratch };
    for (let attempt = 1; ; attempt++) {
      try {
        return await pool.run(job);
      } catch (error) {
        if (isSystemError(error)) throw error;
        // The first crash may be the worker's own. The second is the recording's.
        if (attempt < 2) continue;
        const outcome = { skipped: `Its worker crashed twice (${messageOf(error)}).` };
        return writeEntry(job.entryPath, { sources: [], outcome }, scratch);
      }
    }
  };
  // One recording waits for each one being read, so that no worker idles between them.
  const limit = pLimit(2 * threads);
  try {
    await limit.map(indices, async (index) => {
      await fitOne(index);
      progress.advance();
    });
  } finally {
    limit.clearQueue();
    // The workers wind down while the results are written.
    void pool.destroy();
  }
}
