import { spawnSync, type SpawnSyncOptionsWithStringEncoding } from 'node:child_process';
import { codeOf, InputError } from '../../../../src/errors.js';

// Slurm's own commands. Nothing here needs an accounting database, and no shell is involved.

export interface JobId {
  id: string;
  cluster?: string;
}

const DEFAULT_MAX_ARRAY_SIZE = 1001;

function call(command: string, words: readonly string[]): { ok: boolean; output: string; complaint: string } {
  // Detached, so that Ctrl-C cannot kill sbatch between submitting a job and saying which.
  const options = {
    encoding: 'utf8',
    detached: true,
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
  if (!ok || !id) throw new InputError(`sbatch did not accept the job: ${complaint || output}`);
  return { id, cluster };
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
