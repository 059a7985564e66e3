import { realpathSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../../../../src/errors.js';
import { flagName } from '../../../campaign/field.js';
import { logName } from '../../store/plan.js';

export interface SlurmOptions {
  partition?: string;
  account?: string;
  time?: string;
  mem?: string;
  cpusPerTask?: number;
  sbatch?: string[];
  recordingsPerTask?: number;
  maxConcurrent?: number;
  detach?: boolean;
  dryRun?: boolean;
}

/** A script, and the words that submit it. */
export interface Submission {
  path: string;
  script: string;
  words: string[];
}

/** Options that would take the array, its script or its logs out of our hands, or keep its number from us. */
const RESERVED = [
  'array',
  'wrap',
  'output',
  'error',
  'chdir',
  'wait',
  'test-only',
  'quiet',
  'help',
  'usage',
  'version',
];
/** The same by their letters, which may follow letters that take no value, as in -vQ. */
const RESERVED_LETTER = /^-[HkOsv]*[aoeDWQhV]/;

/** sbatch also takes the beginning of an option's name. */
function isReserved(word: string): boolean {
  const name = /^--([^=]+)/.exec(word)?.[1];
  return name ? RESERVED.some((reserved) => reserved.startsWith(name)) : RESERVED_LETTER.test(word);
}

export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** Recordings dealt out in turn, so that neighbours of like size spread evenly. */
export function packBatches(indices: readonly number[], maxTasks: number, perTask: number): number[][] {
  const tasks = Math.min(maxTasks, Math.max(1, Math.floor(indices.length / perTask)));
  return Array.from({ length: tasks }, (_, task) => indices.filter((_index, i) => i % tasks === task));
}

function userWords(options: SlurmOptions): string[] {
  const extra = options.sbatch ?? [];
  const refused = extra.find((word) => isReserved(word) || !/^--?\w/.test(word));
  if (refused?.startsWith('-'))
    throw new UsageError(
      `--sbatch=${refused} cannot be passed on: clutterfit sets the array, its script and its logs, and needs the job's number.`,
    );
  if (refused !== undefined)
    throw new UsageError(
      `"${refused}" is not an sbatch option. Give each as one word, as in --sbatch=--qos=long.`,
    );
  const named = (['partition', 'account', 'time', 'mem', 'cpusPerTask'] as const).flatMap((key) =>
    options[key] === undefined ? [] : [`--${flagName(key)}=${options[key]}`],
  );
  return [...named, ...extra];
}

function submission(
  step: 'fit' | 'finish',
  folder: string,
  planPath: string,
  rest: string,
  options: SlurmOptions,
  own: string[],
): Submission {
  const home = join(planPath, '..');
  const path = join(home, `${step}.sh`);
  // The same Node and the same clutterfit as here, which the shared filesystem shows to every node.
  const command = [process.execPath, realpathSync(process.argv[1]), step, folder, '--plan', planPath]
    .map(shellWord)
    .join(' ');
  const words = [
    '--parsable',
    `--job-name=clutterfit-${step}`,
    ...userWords(options),
    `--chdir=${home}`,
    ...own,
    path,
  ];
  return { path, script: `#!/bin/sh\nexec ${command}${rest}\n`, words };
}

/** All paths are absolute. */
export function arraySubmission(
  folder: string,
  planPath: string,
  tasks: number,
  options: SlurmOptions,
): Submission {
  const array = `--array=0-${tasks - 1}${options.maxConcurrent ? `%${options.maxConcurrent}` : ''}`;
  const rest = ' --batch "$SLURM_ARRAY_TASK_ID" --jobs "${SLURM_CPUS_PER_TASK:-1}"';
  return submission('fit', folder, planPath, rest, options, [array, `--output=${logName('%a')}`]);
}

export const FINISH_LOG = 'finish.log';

/** It runs however the array ends, so that a failed task is reported and the rest is not lost. */
export function finishSubmission(
  folder: string,
  planPath: string,
  arrayId: string,
  options: SlurmOptions,
): Submission {
  return submission('finish', folder, planPath, '', options, [
    `--dependency=afterany:${arrayId}`,
    `--output=${FINISH_LOG}`,
  ]);
}
