import type { ResourceLimits } from 'node:worker_threads';
import { Piscina } from 'piscina';

/** Threads that run what step.ts exports. */
export function startThreads<Job, Result>(
  threads: number,
  resourceLimits?: ResourceLimits,
): Piscina<Job, Result> {
  const pool = new Piscina<Job, Result>({
    // Where the build puts step.ts.
    filename: new URL('./step.js', import.meta.url).href,
    // A thread inherits Node's options, and cannot start with that of a program given as text, as in "node -e".
    ...(process.execArgv.some((option) => option.startsWith('--input-type')) && { execArgv: [] }),
    minThreads: threads,
    maxThreads: threads,
    ...(resourceLimits && { resourceLimits }),
  });
  // A thread's death also fails its job, which is where it is dealt with.
  pool.on('error', () => undefined);
  return pool;
}
