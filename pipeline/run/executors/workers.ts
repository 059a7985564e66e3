import { availableParallelism } from 'node:os';
import { MessageChannel } from 'node:worker_threads';
import pLimit, { type LimitFunction } from 'p-limit';
import { Piscina } from 'piscina';
import { isSystemError, messageOf } from '../../../src/errors.js';
import type { CaseJob, PooledCase } from '../pool-case.js';
import type { Job, JobResult } from '../step.js';
import { writeEntry } from '../store/fit-entry.js';

export interface WorkerOptions {
  /** Worker threads. By default, one for each core. */
  jobs?: number;
  /** The most recordings to read at once. By default, one for each thread. */
  maxReads?: number;
}

/** A pool of threads that run the per-recording step, and then the per-case step. */
export class Workers {
  /** How many threads may read samples at once, helpers included. */
  readonly readers: number;
  private readonly pool: Piscina;
  private readonly reading: LimitFunction;
  private closed?: Promise<void>;

  /** A job that has read its samples makes way for the next reader, and fits them meanwhile. */
  constructor(recordings: number, { jobs = availableParallelism(), maxReads = jobs }: WorkerOptions) {
    const threads = Math.min(jobs, recordings);
    this.pool = new Piscina({
      // Where the build puts worker.ts.
      filename: new URL('./worker.js', import.meta.url).href,
      minThreads: threads,
      maxThreads: threads,
      // Without this limit, V8 enlarges its heap for new objects as a long run goes on, so memory would grow with the
      // campaign.
      resourceLimits: { maxYoungGenerationSizeMb: 16 },
    });
    // A worker's death also fails its job, which is where it is dealt with.
    this.pool.on('error', () => undefined);
    this.reading = pLimit(maxReads);
    this.readers = Math.min(jobs, maxReads);
  }

  private async attempt(job: Job): Promise<JobResult> {
    const { result } = await this.reading(async () => {
      const { port1: listener, port2: hasRead } = new MessageChannel();
      const running = this.pool.run({ ...job, hasRead }, { transferList: [hasRead] }) as Promise<JobResult>;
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
        if (isSystemError(error) || this.closed) throw error;
        if (attempt < 2) continue;
        const outcome = { skipped: `Its worker crashed twice (${messageOf(error)}).` };
        if (job.fit !== 'never') writeEntry(job.entryPath, { sources: [], outcome }, job.scratchFolder);
        return { wroteEntry: job.fit !== 'never', bytesRead: 0 };
      }
    }
  }

  /** Undefined if the thread fails. The caller then pools the case itself, and meets the error if it recurs. */
  poolCase(job: CaseJob): Promise<PooledCase | undefined> {
    return (this.pool.run(job, { name: 'poolStoredCase' }) as Promise<PooledCase>).catch(() => undefined);
  }

  /** Stops at once. Jobs that have not begun never do. */
  close(): Promise<void> {
    this.reading.clearQueue();
    return (this.closed ??= this.pool.destroy());
  }
}

/** Keeps threads for so many recordings, which must be at least one, for as long as `use` runs. */
export async function withWorkers<T>(
  recordings: number,
  options: WorkerOptions,
  use: (workers: Workers) => Promise<T>,
): Promise<T> {
  const workers = new Workers(recordings, options);
  try {
    return await use(workers);
  } finally {
    await workers.close();
  }
}
