import { UsageError } from '../../../src/errors.js';
import { flagName, given } from '../../campaign/field.js';
import { fitOnSlurm } from '../../run/executors/slurm/run.js';
import { finishScans } from '../../run/pending.js';
import { runPlan, workToDo } from '../../run/run-plan.js';
import { conclude } from '../conclude.js';
import { listFlag, switchFlag, valueFlags, type ArgumentsOf } from '../flags.js';
import { EXIT } from '../exit-codes.js';
import { lockFolder } from '../../run/store/folder.js';
import { TERMINAL } from '../terminal.js';
import { planFrom, PLANNING } from './planning.js';
import type { Command } from '../command.js';
import { counted, JOBS } from './common-flags.js';

const CLUSTER = 'With --executor slurm:';
const SLURM = {
  ...valueFlags(
    {
      partition: { meaning: 'passed to sbatch' },
      account: { meaning: 'passed to sbatch' },
      time: { meaning: 'time limit of each task, passed to sbatch' },
      mem: { meaning: 'memory of each task, passed to sbatch' },
      cpusPerTask: counted('passed to sbatch; a task fits this many recordings at once', 1, 4096),
      recordingsPerTask: counted('at least this many recordings in each task', 1, 1e6),
      maxConcurrent: counted('most tasks to run at once', 1, 1e6),
    },
    {},
    CLUSTER,
  ),
  sbatch: listFlag('any other sbatch option, as --sbatch=--qos=long; repeatable', CLUSTER),
  detach: switchFlag('submit the final step as a dependent job, and return', CLUSTER),
  dryRun: switchFlag('print the script and submit nothing', CLUSTER),
};

const FLAGS = {
  ...JOBS,
  ...valueFlags(
    { executor: { meaning: 'where recordings are fitted', choices: ['local', 'slurm'] } },
    { executor: 'local' },
  ),
  ...PLANNING,
  ...SLURM,
};
type RunArguments = ArgumentsOf<typeof FLAGS>;

export async function run(args: RunArguments & { input: string }): Promise<number> {
  const onCluster = args.executor === 'slurm';
  const [stray] = Object.keys(given<ArgumentsOf<typeof SLURM>>(args, SLURM));
  if (stray && !onCluster) throw new UsageError(`--${flagName(stray)} needs --executor slurm.`);
  const [local] = Object.keys(given<ArgumentsOf<typeof JOBS>>(args, JOBS));
  if (local && onCluster)
    throw new UsageError(
      `--${flagName(local)} is for a local run. On Slurm, use --cpus-per-task and --max-concurrent.`,
    );
  const { folder, plan } = await planFrom(args);
  if (!onCluster) return conclude(folder, plan, await runPlan(folder, plan, TERMINAL, args));
  if (!args.dryRun) await lockFolder(folder);
  const work = await fitOnSlurm(folder, plan, workToDo(folder, plan, TERMINAL), TERMINAL, args);
  return work ? conclude(folder, plan, await finishScans(folder, plan, work)) : EXIT.done;
}

export const runCommand: Command<RunArguments, 'input'> = {
  usage: 'run <input>',
  summary: 'Process a campaign sheet, or one recording',
  examples: [
    'run campaign.csv --out results',
    'run sector.npy --prt-ms 0.8 --wavelength-cm 9.4 --out results',
    'run campaign.csv --out results --executor slurm --partition short',
  ],
  flags: FLAGS,
  run,
};
