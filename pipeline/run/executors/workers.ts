import { setMaxListeners } from 'node:events';
import { MessageChannel } from 'node:worker_threads';
import pLimit, { type LimitFunction } from 'p-limit';
import { Piscina } from 'piscina';
import { isSystemError, messageOf } from '../../../src/errors.js';
import type { Job, JobResult } from '../step.js';
import { writeEntry } from '../store/fit-entry.js';

function startThreads(threads: number): Piscina<Job, JobResult> {
  const pool = new Piscina<Job, JobResult>({
    // Where the build puts step.ts.
    filename: new URL('./step.js', import.meta.url).href,
    // A thread inherits Node's options, and cannot start with that of a program given as text, as in "node -e".
    ...(process.execArgv.some((option) => option.startsWith('--input-type')) && { execArgv: [] }),
    minThreads: threads,
    maxThreads: threads,
    // Without the first limit, V8 enlarges its heap for new objects as a long run goes on, so memory would grow with the
    // campaign. Without the second, each thread takes 512 MB of addresses for its compiled code.
    resourceLimits: { maxYoungGenerationSizeMb: 16, codeRangeSizeMb: 128 },
  });
  // A thread's death also fails its job, which is where it is dealt with.
  pool.on('error', () => undefined);
  return pool;
}

/** A pool of threads that run the per-recording step. */
export class Workers {
  private readonly pool: Piscina<Job, JobResult>;
  private readonly reading: LimitFunction;
  private readonly signal?: AbortSignal;
  private closed = false;

  /** At most `maxReads` jobs read at once. A job that has read its samples makes way, and fits them meanwhile. */
  constructor(threads: number, maxReads: number, signal?: AbortSignal) {
    this.pool = startThreads(threads);
    // Each job that waits listens to the signal, which Node would take for a leak and warn of.
    this.signal = signal && AbortSignal.any([signal]);
    if (this.signal) setMaxListeners(0, this.signal);
    this.reading = pLimit(maxReads);
  }

  private async attempt(job: Job): Promise<JobResult> {
    const { result } = await this.reading(async () => {
      const { port1: listener, port2: hasRead } = new MessageChannel();
      const running = this.pool.run({ ...job, hasRead }, { transferList: [hasRead], signal: this.signal });
      await Promise.race([
        new Promise((heard) => listener.once('message', heard)),
        running.catch(() => undefined),
      ]);
      listener.close();
      return { result: running };
    });
    return result;
  }

  /** A first crash may be the worker's own, so the job is tried again. A second is the recording's, which is skipped. */
  async run(job: Job): Promise<JobResult> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.attempt(job);
      } catch (error) {
        this.signal?.throwIfAborted();
        if (isSystemError(error) || this.closed) throw error;
        if (attempt < 2) continue;
        const outcome = { skipped: `Its worker crashed twice (${messageOf(error)}).` };
        if (job.fit !== 'never') writeEntry(job.entryPath, { sources: [], outcome }, job.scratchFolder);
        return { wroteEntry: job.fit !== 'never', bytesRead: 0 };
      }
    }
  }

  /** Stops at once. Jobs that have not begun never do. */
  async close(): Promise<void> {
    this.closed = true;
    this.reading.clearQueue();
    await this.pool.destroy();
  }
}
