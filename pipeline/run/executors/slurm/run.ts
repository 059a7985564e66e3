import { randomBytes } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../../../src/errors.js';
import { groupBy } from '../../../../src/statistics/descriptive.js';
import { count } from '../../../../src/text.js';
import type { Plan } from '../../../campaign/campaign.js';
import type { FinishOptions } from '../../finish.js';
import { scansOf } from '../../pending.js';
import type { Reporter, Tally } from '../../reporter.js';
import { writeAtomically } from '../../store/atomic.js';
import { FitStore } from '../../store/fits.js';
import { privatePath } from '../../store/folder.js';
import { unfinishedTask, writePlan } from '../../store/plan.js';
import { cancel, checkSbatch, maxArrayTasks, submit, taskStates, type JobId } from './client.js';
import {
  arraySubmission,
  FINISH_LOG,
  finishSubmission,
  packBatches,
  shellWord,
  type SlurmOptions,
  type Submission,
} from './script.js';

/** A busy controller should not be asked often. */
const POLL_MS = { first: 500, longest: 15_000 };
const MAX_SILENT_POLLS = 100;
/** A shared filesystem can take this long to show a node's files to others. */
const VISIBILITY_SECONDS = 60;

/** Jobs that a detached or killed run left in the queue would be submitted twice. */
function refuseIfQueued(folder: string): void {
  const root = privatePath(folder, 'slurm');
  for (const name of existsSync(root) ? readdirSync(root) : []) {
    const record = join(root, name, 'jobs.json');
    const jobs = existsSync(record) ? (JSON.parse(readFileSync(record, 'utf8')) as JobId[]) : [];
    const isQueued = (job: JobId): boolean => {
      const tasks = taskStates(job);
      if (!tasks)
        throw new InputError(
          `Slurm does not say whether job ${job.id}, of an earlier run on ${folder}, has ended. Try again when squeue answers, or remove ${record}.`,
        );
      // Job numbers are reused, but the folder that a job runs in is ours alone.
      return tasks.some((task) => !task.ended && task.folder.endsWith(name));
    };
    const queued = jobs.filter(isQueued).map((job) => job.id);
    if (queued.length)
      throw new InputError(
        `An earlier run on ${folder} is still in Slurm's queue. Wait for it, or end it with: scancel ${queued.join(' ')}`,
      );
    rmSync(record, { force: true });
  }
}

/** Waits for an array to end, and returns each task's last known state. */
async function watch(
  job: JobId,
  total: number,
  done: () => number,
  progress: Tally,
): Promise<Map<number, string>> {
  const last = new Map<number, string>();
  for (let waitMs = POLL_MS.first, silent = 0; ; waitMs = Math.min(1.2 * waitMs, POLL_MS.longest)) {
    await sleep(waitMs);
    const tasks = taskStates(job);
    silent = tasks ? 0 : silent + 1;
    if (silent > MAX_SILENT_POLLS)
      throw new InputError(`Slurm has stopped answering about job ${job.id}. When it is back, run again.`);
    for (const { task, state } of tasks ?? []) last.set(task, state);
    if (tasks?.every((task) => task.ended)) break;
    const states = [...groupBy(tasks ?? [], (task) => task.state)].map(
      ([state, group]) => `${group.length} ${state.toLowerCase()}`,
    );
    if (done() < total) progress.show(done(), ` (tasks: ${states.join(', ')})`);
  }
  const allCompleted = last.size > 0 && [...last.values()].every((state) => state === 'COMPLETED');
  for (let waited = 0; allCompleted && done() < total && waited < VISIBILITY_SECONDS; waited++)
    await sleep(1000);
  progress.end(done());
  return last;
}

function printDryRun(submissions: readonly Submission[], { say }: Reporter): void {
  for (const { script, words } of submissions)
    say(
      `${script}\n# Submitted as:\n# ${['sbatch', ...words].map(shellWord).join(' ').replaceAll('\n', '\n# ')}\n`,
    );
}

/** Fits the missing recordings as a job array. It returns what the final step needs, unless that is not to be taken here. */
export async function fitOnSlurm(
  given: string,
  plan: Plan,
  missing: readonly number[],
  reporter: Reporter,
  options: SlurmOptions,
): Promise<FinishOptions | undefined> {
  const { say, tell } = reporter;
  const folder = resolve(given);
  const planPath = privatePath(
    folder,
    'slurm',
    `${new Date().toISOString().replace(/\D/g, '').slice(0, 14)}-${randomBytes(3).toString('hex')}`,
    'plan.json',
  );
  if (!options.dryRun) {
    checkSbatch();
    refuseIfQueued(folder);
  }
  if (!missing.length) {
    tell('There is nothing to submit.');
    return options.dryRun ? undefined : { fitted: new Set() };
  }
  const stored = {
    ...plan,
    batches: packBatches(missing, maxArrayTasks(), options.recordingsPerTask ?? options.cpusPerTask ?? 1),
  };
  const array = arraySubmission(folder, planPath, stored.batches.length, options);
  if (options.dryRun) {
    printDryRun(
      [array, ...(options.detach ? [finishSubmission(folder, planPath, 'ARRAY_JOB_ID', options)] : [])],
      reporter,
    );
    return undefined;
  }

  // With the stale entries gone, an entry's presence shows that its recording is done.
  const store = new FitStore(folder, plan.settings);
  const entries = (): string[] => {
    const { campaign, members } = scansOf(plan, store);
    const scans = new Map(
      members.flatMap((files, scan) => files.map((index) => [index, campaign.tasks[scan]])),
    );
    return missing.map((index) => store.pathOf(scans.get(index) ?? plan.campaign.tasks[index]));
  };
  for (const entry of entries()) rmSync(entry, { force: true });
  writePlan(planPath, stored);
  const jobs: JobId[] = [];
  const cancelOurs = (): void => jobs.toReversed().forEach(cancel);
  const start = ({ path, script, words }: Submission): JobId => {
    writeAtomically(path, script);
    const job = submit(words);
    jobs.push(job);
    writeAtomically(join(dirname(planPath), 'jobs.json'), JSON.stringify(jobs));
    return job;
  };
  process.on('exit', cancelOurs);
  const job = start(array);
  tell(
    `Submitted job ${job.id}: ${count(missing.length, 'recording')} in ${count(stored.batches.length, 'task')}. Logs are in ${dirname(planPath)}`,
  );

  if (options.detach) {
    const last = start(finishSubmission(folder, planPath, job.id, options));
    process.off('exit', cancelOurs);
    say(
      `Job ${last.id} will then write the results to ${given}, and its summary to ${join(dirname(planPath), FINISH_LOG)}\nYou can log out. To stop: scancel ${last.id} ${job.id}`,
    );
    return undefined;
  }
  const states = await watch(
    job,
    missing.length,
    () => entries().filter(existsSync).length,
    reporter.progress('Fitted', missing.length),
  );
  process.off('exit', cancelOurs);
  const stateOf = (batch: number): string | undefined =>
    ['PENDING', 'RUNNING', 'COMPLETING', undefined].includes(states.get(batch))
      ? undefined
      : `ended as ${states.get(batch)}`;
  return { fitted: new Set(missing), whyMissing: unfinishedTask(planPath, stored, stateOf) };
}
