import { UsageError } from '../../../src/errors.js';
import { fitLocally } from '../../run/executors/local.js';
import { finishScans, scansOf } from '../../run/pending.js';
import { conclude } from '../conclude.js';
import { EXIT } from '../exit-codes.js';
import { valueFlags, type ArgumentsOf } from '../flags.js';
import { FitStore } from '../../run/store/fits.js';
import { lockFolder, privatePath } from '../../run/store/folder.js';
import { readPlan, unfinishedTask, writePlan } from '../../run/store/plan.js';
import { say, TERMINAL, warn } from '../terminal.js';
import { planFrom, PLANNING } from './planning.js';
import type { Command } from '../command.js';
import { counted, JOBS } from './common-flags.js';

// A run in three commands, for Slurm's tasks and for workflow managers.

const PLAN = valueFlags({
  plan: { meaning: 'a plan file (default: the one that "plan" left in the folder)' },
});
const FIT = {
  ...valueFlags({
    recording: counted('its number in the plan', 0, 1e9),
    batch: counted("one task's share of a Slurm plan", 0, 1e9),
  }),
  ...PLAN,
  ...JOBS,
};
type PlanArguments = ArgumentsOf<typeof PLANNING>;
type FitArguments = ArgumentsOf<typeof FIT>;
type FinishArguments = ArgumentsOf<typeof PLAN>;

function planPath({ folder, plan }: FinishArguments & { folder: string }): string {
  return plan ?? privatePath(folder, 'plan.json');
}

async function plan(args: PlanArguments & { input: string }): Promise<number> {
  const planned = await planFrom(args);
  writePlan(planPath({ folder: planned.folder }), planned.plan);
  planned.plan.campaign.tasks.forEach((task, index) => say(`${index}\t${task.file}\t${task.case}`));
  return EXIT.done;
}

/** It takes no lock: any number may run at once, since each writes only its own recordings' entries. */
async function fit(args: FitArguments & { folder: string }): Promise<number> {
  const { folder, recording, batch } = args;
  const planned = readPlan(planPath(args));
  const { tasks } = planned.campaign;
  const indices = batch === undefined ? [recording ?? -1] : planned.batches?.[batch];
  if (!indices?.every((index) => index in tasks))
    throw new UsageError(
      `Give a --recording from 0 to ${tasks.length - 1}, as "clutterfit plan" listed them.`,
    );
  const given = new Set(planned.batches?.flat() ?? tasks.keys());
  await fitLocally(folder, planned, indices, TERMINAL, { ...args, isPlanned: (index) => given.has(index) });
  const store = new FitStore(folder, planned.settings);
  const { campaign, members } = scansOf(planned, store);
  const faults = campaign.tasks.flatMap((task, scan) => {
    if (!members[scan].some((index) => indices.includes(index))) return [];
    const fitter = members[scan].find((index) => given.has(index));
    if (fitter !== undefined && !indices.includes(fitter)) {
      warn('note', `The scan of ${task.file} spans several files, and is fitted with recording ${fitter}.`);
      return [];
    }
    const outcome = store.read(task);
    const fault = outcome?.fits
      ? outcome.fits.summary.damage.join(' ')
      : (outcome?.skipped ?? 'It changed while it was being read.');
    return fault ? [`${task.file}: ${fault}`] : [];
  });
  for (const fault of faults) warn('warning', fault);
  return faults.length ? EXIT.incomplete : EXIT.done;
}

async function finishPlan(args: FinishArguments & { folder: string }): Promise<number> {
  const { folder } = args;
  const path = planPath(args);
  const planned = readPlan(path);
  await lockFolder(folder);
  const work = { fitted: new Set(planned.batches?.flat()), whyMissing: unfinishedTask(path, planned) };
  return conclude(folder, planned, await finishScans(folder, planned, work));
}

export const planCommand: Command<PlanArguments, 'input'> = {
  usage: 'plan <input>',
  summary: 'For workflow managers: check a sheet and list its recordings by number',
  examples: ['plan campaign.csv --out results'],
  flags: PLANNING,
  run: plan,
};

export const fitCommand: Command<FitArguments, 'folder'> = {
  usage: 'fit <folder>',
  summary: 'For workflow managers: fit one planned recording',
  examples: ['fit results --recording 0'],
  flags: FIT,
  run: fit,
};

export const finishCommand: Command<FinishArguments, 'folder'> = {
  usage: 'finish <folder>',
  summary: 'For workflow managers: take the medians, regress and report',
  examples: ['finish results'],
  flags: PLAN,
  run: finishPlan,
};
