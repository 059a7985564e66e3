import { count } from '../../src/text.js';
import type { Plan } from '../campaign/campaign.js';
import { fitLocally, type LocalOptions } from './executors/local.js';
import type { Finished } from './finish.js';
import { finishScans, pendingTasks } from './pending.js';
import type { Reporter } from './reporter.js';
import { lockFolder } from './store/folder.js';

/** The positions of the plan's tasks that are not yet in the store. */
export function workToDo(folder: string, plan: Plan, { tell }: Reporter): number[] {
  const { tasks } = plan.campaign;
  const missing = pendingTasks(folder, plan);
  tell(
    `${count(tasks.length, 'recording')}: ${missing.length} to fit, ${tasks.length - missing.length} reused.`,
  );
  return missing;
}

/** A whole run on this machine, for the command and for the library. */
export async function runPlan(
  folder: string,
  plan: Plan,
  reporter: Reporter,
  options: LocalOptions,
): Promise<Finished> {
  const unlock = await lockFolder(folder);
  try {
    const missing = workToDo(folder, plan, reporter);
    await fitLocally(folder, plan, missing, reporter, options);
    return await finishScans(folder, plan, { fitted: new Set(missing), signal: options.signal });
  } finally {
    unlock();
  }
}
