import { spawnSync, type SpawnSyncOptionsWithStringEncoding } from 'node:child_process';
import { codeOf, InputError } from '../../../../src/errors.js';

// Slurm's own commands. Nothing here needs an accounting database, and no shell is involved.

export interface JobId {
  id: string;
  cluster?: string;
}

const DEFAULT_MAX_ARRAY_SIZE = 1001;

/**
 * Variables that would hide our jobs from squeue or scancel, or set an option that is clutterfit's. Other SBATCH_
 * variables, such as a site's default account, still apply.
 */
const HARMFUL_VARIABLE = /^(SQUEUE_|SCANCEL_|SBATCH_(ARRAY_INX|OUTPUT|ERROR|WAIT)$)/;

function call(command: string, words: readonly string[]): { ok: boolean; output: string; complaint: string } {
  // Detached, so that Ctrl-C cannot kill sbatch between submitting a job and saying which.
  const options = {
    encoding: 'utf8',
    detached: true,
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !HARMFUL_VARIABLE.test(name))),
    maxBuffer: 2 ** 28,
  } as SpawnSyncOptionsWithStringEncoding;
  const { status, stdout, stderr, error } = spawnSync(command, words, options);
  if (codeOf(error) === 'ENOENT') {
    throw new InputError(
      `${command} was not found, so Slurm cannot be used. Run this on a cluster's login node, load its Slurm module, or leave out --executor slurm.`,
    );
  }
  return { ok: status === 0, output: stdout, complaint: (error?.message ?? stderr).trim() };
}

function onCluster({ cluster }: JobId): string[] {
  return cluster ? [`--clusters=${cluster}`] : [];
}

export function checkSbatch(): void {
  call('sbatch', ['--version']);
}

/** The most tasks that one array may have here; Slurm's default if the cluster does not say. */
export function maxArrayTasks(): number {
  let config = '';
  try {
    config = call('scontrol', ['show', 'config']).output;
  } catch {
    // A dry run needs no Slurm.
  }
  const limit = Math.min(
    Number(/^MaxArraySize\s*=\s*(\d+)/m.exec(config)?.[1] ?? DEFAULT_MAX_ARRAY_SIZE),
    Number(/max_array_tasks=(\d+)/.exec(config)?.[1] ?? Infinity),
  );
  if (limit < 1)
    throw new InputError(
      'This cluster does not allow job arrays. Submit "clutterfit run" as one job, with several CPUs.',
    );
  return limit;
}

export function submit(words: readonly string[]): JobId {
  const { ok, output, complaint } = call('sbatch', words);
  const [, id, cluster] = /^(\d+)(?:;(\S+))?$/m.exec(output) ?? [];
  if (ok && id) return { id, cluster };
  if (ok)
    throw new InputError(
      `sbatch gave no job number (it said "${complaint || output.trim()}"). If squeue shows a job named clutterfit, cancel it, and run again with fewer --sbatch options.`,
    );
  // Slurm counts each task of an array as a job. The last two are what it says when the whole queue is full.
  const cure = /MaxSubmit|GrpSubmit|job submit limit|MaxJobCount|temporarily un/i.test(complaint)
    ? '\nEach task counts as a job. Make fewer tasks with a larger --recordings-per-task.'
    : '';
  throw new InputError(`sbatch did not accept the job: ${complaint || output}${cure}`);
}

export function cancel(job: JobId): void {
  call('scancel', [...onCluster(job), job.id]);
}

export interface TaskState {
  task: number;
  state: string;
  ended: boolean;
  folder: string;
}

const ENDED = [
  'COMPLETED',
  'CANCELLED',
  'FAILED',
  'TIMEOUT',
  'NODE_FAIL',
  'OUT_OF_MEMORY',
  'BOOT_FAIL',
  'DEADLINE',
  'PREEMPTED',
  'REVOKED',
];

/** The tasks that the controller still remembers; undefined if it does not answer. */
export function taskStates(job: JobId): TaskState[] | undefined {
  const { ok, output, complaint } = call('squeue', [
    ...onCluster(job),
    '--noheader',
    // Without --all, squeue leaves out jobs in hidden partitions.
    '--all',
    '--array',
    '--states=all',
    `--jobs=${job.id}`,
    '--format=%K %T %Z',
  ]);
  if (!ok) return /invalid job id/i.test(complaint) ? [] : undefined;
  return [...output.matchAll(/^(\S+) ([A-Z_]+) (.*)$/gm)].map(([, task, state, folder]) => ({
    task: Number(task),
    state,
    ended: ENDED.includes(state),
    folder,
  }));
}
