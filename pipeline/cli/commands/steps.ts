import { UsageError } from '../../../src/errors.js';
import { fitLocally } from '../../run/executors/local.js';
import { finish } from '../../run/finish.js';
import { conclude } from '../conclude.js';
import { EXIT } from '../exit-codes.js';
import { valueFlags, type Arguments } from '../flags.js';
import { FitStore } from '../../run/store/fits.js';
import { lockFolder, privatePath } from '../../run/store/folder.js';
import { readPlan, unfinishedTask, writePlan } from '../../run/store/plan.js';
import { say, warn } from '../terminal.js';
import { planFrom, PLANNING } from './planning.js';
import type { Command } from '../command.js';
import { counted, JOBS } from './common-flags.js';

// A run in three commands, for Slurm's tasks and for workflow managers.

type StepArguments = { folder: string; plan?: string; recording?: number; batch?: number; jobs?: number };

function planPath({ folder, plan }: StepArguments): string {
  return plan ?? privatePath(folder, 'plan.json');
}

export async function plan(args: Arguments): Promise<number> {
  const planned = await planFrom(args);
  writePlan(planPath({ folder: planned.folder }), planned.plan);
  planned.plan.campaign.tasks.forEach((task, index) => say(`${index}\t${task.file}\t${task.case}`));
  return EXIT.done;
}

/** It takes no lock: any number may run at once, since each writes only its own recordings' entries. */
export async function fit(args: Arguments): Promise<number> {
  const { folder, recording, batch, jobs } = args as StepArguments;
  const planned = readPlan(planPath(args as StepArguments));
  const { tasks } = planned.campaign;
  const indices = batch === undefined ? [recording ?? -1] : planned.batches?.[batch];
  if (!indices?.every((index) => index in tasks))
    throw new UsageError(
      `Give a --recording from 0 to ${tasks.length - 1}, as "clutterfit plan" listed them.`,
    );
  const store = new FitStore(folder, planned.settings);
  await fitLocally(
    folder,
    planned,
    indices.filter((index) => !store.read(tasks[index])?.fits),
    jobs,
  );
  const faults = indices.flatMap((index) => {
    const outcome = store.read(tasks[index]);
    const fault = outcome?.fits
      ? outcome.fits.summary.damage.join(' ')
      : (outcome?.skipped ?? 'It changed while it was being read.');
    return fault ? [`${tasks[index].file}: ${fault}`] : [];
  });
  for (const fault of faults) warn('warning', fault);
  return faults.length ? EXIT.incomplete : EXIT.done;
}

export async function finishPlan(args: Arguments): Promise<number> {
  const { folder } = args as StepArguments;
  const path = planPath(args as StepArguments);
  const planned = readPlan(path);
  await lockFolder(folder);
  return conclude(
    folder,
    await finish(folder, planned, {
      fitted: new Set(planned.batches?.flat()),
      whyMissing: unfinishedTask(path, planned),
    }),
  );
}

const PLAN = valueFlags({
  plan: { meaning: 'a plan file (default: the one that "plan" left in the folder)' },
});

export const planCommand: Command<Arguments> = {
  usage: 'plan <input>',
  summary: 'For workflow managers: check a sheet and list its recordings by number',
  examples: ['plan campaign.csv --out results'],
  flags: PLANNING,
  run: plan,
};

export const fitCommand: Command<Arguments> = {
  usage: 'fit <folder>',
  summary: 'For workflow managers: fit one planned recording',
  examples: ['fit results --recording 0'],
  flags: {
    ...valueFlags({
      recording: counted('its number in the plan', 0, 1e9),
      batch: counted("one task's share of a Slurm plan", 0, 1e9),
    }),
    ...PLAN,
    ...JOBS,
  },
  run: fit,
};

export const finishCommand: Command<Arguments> = {
  usage: 'finish <folder>',
  summary: 'For workflow managers: take the medians, regress and report',
  examples: ['finish results'],
  flags: PLAN,
  run: finishPlan,
};
