import { availableParallelism } from 'node:os';
import { InputError } from '../../../src/errors.js';
import { count } from '../../../src/text.js';
import type { Plan, Task } from '../../campaign/campaign.js';
import type { Field } from '../../campaign/field.js';
import { siblingsOf } from '../../stages/scans.js';
import { scansOf } from '../pending.js';
import type { Reporter } from '../reporter.js';
import type { Job } from '../step.js';
import { FitStore } from '../store/fits.js';
import { scratchFolder } from '../store/folder.js';
import { addressLimitBytes, threadsWithin } from './address-space.js';
import { Workers } from './workers.js';

export const JOB_FIELDS = {
  jobs: { meaning: 'worker threads (default: one for each core)', range: [1, 4096], whole: true },
  maxReads: {
    meaning: 'most recordings to read at once, to spare a shared filesystem (default: --jobs)',
    range: [1, 4096],
    whole: true,
  },
} satisfies Record<string, Field>;

export interface LocalOptions {
  signal?: AbortSignal;
  /** Worker threads. By default, one for each core. */
  jobs?: number;
  /** The most recordings to read at once. By default, one for each thread. */
  maxReads?: number;
  /** Whether some process, this or another, has been given a task. By default, only this one works. */
  isPlanned?: (index: number) => boolean;
}

/**
 * Fits some of a plan's recordings into the store, on worker threads. A file that shares its case with others is
 * first outlined, to learn whether they are one scan.
 */
export async function fitLocally(
  folder: string,
  plan: Plan,
  indices: readonly number[],
  reporter: Reporter,
  { jobs: wanted = availableParallelism(), maxReads = wanted, isPlanned, signal }: LocalOptions = {},
): Promise<void> {
  if (!indices.length) return;
  const jobs = Math.min(wanted, threadsWithin(addressLimitBytes()));
  if (jobs < Math.min(wanted, indices.length))
    reporter.tell(
      `The limit on addresses ("ulimit -v") leaves room for ${count(jobs, 'thread')}, not ${wanted}.`,
    );
  const { settings } = plan;
  const { tasks } = plan.campaign;
  const store = new FitStore(folder, settings);
  const scratch = scratchFolder(folder);
  const siblings = siblingsOf(tasks);
  const own = new Set(indices);
  const progress = reporter.progress('Fitted', own.size);
  signal?.throwIfAborted();
  const workers = new Workers(Math.min(jobs, indices.length), maxReads, signal);
  /** Entries that this run has written, with fits or with the reason why there are none. */
  const written = new Set<string>();
  const done = new Set<number>();
  const bytesRead = new Map<string, number>();

  const runAll = async (fit: Job['fit'], work: readonly { task: Task; files: number[] }[]): Promise<void> => {
    const distinct = [...new Map(work.map((each) => [store.pathOf(each.task), each]))];
    await Promise.all(
      distinct.map(async ([entryPath, { task, files }]) => {
        const outlinePath = task.parts ? undefined : store.outlinePathOf(task);
        const bytesReadBefore = files.reduce(
          (sum, index) => sum + (bytesRead.get(tasks[index].path) ?? 0),
          0,
        );
        const job = {
          task,
          settings,
          fit,
          entryPath,
          outlinePath,
          scratchFolder: scratch,
          bytesReadBefore,
        };
        const result = await workers.run(job);
        if (result.stop) throw new InputError(`${task.file}: ${result.stop}`);
        if (!result.wroteEntry) return void bytesRead.set(task.path, result.bytesRead);
        written.add(entryPath);
        for (const index of files.filter((each) => own.has(each))) done.add(index);
        if (done.size < own.size) progress.show(done.size);
      }),
    );
  };
  const unknown = (some: readonly number[]): { task: Task; files: number[] }[] =>
    some
      .filter((index) => siblings[index].length > 1 && !store.outline(tasks[index]))
      .map((index) => ({ task: tasks[index], files: [index] }));

  try {
    await runAll('if-whole', unknown(indices));
    // A cluster's task has only a share of the files, but must know their siblings too.
    const groups = new Set(
      indices.filter((index) => store.outline(tasks[index])?.span).map((index) => siblings[index]),
    );
    await runAll('never', unknown([...groups].flat().filter((index) => !own.has(index))));

    // A scan whose files went to several processes is fitted by the one that has the first of them.
    const isOurs = (files: number[]): boolean =>
      own.has(files.find((index) => own.has(index) || isPlanned?.(index)) ?? -1);
    const { campaign, members } = scansOf(plan, store);
    const scans = members.map((files, scan) => ({ task: campaign.tasks[scan], files }));
    await runAll(
      'always',
      scans.filter(
        ({ task, files }) => isOurs(files) && !written.has(store.pathOf(task)) && !store.read(task)?.fits,
      ),
    );
    progress.end(own.size);
  } finally {
    await workers.close();
  }
}
