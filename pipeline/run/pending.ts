import type { Plan } from '../campaign/campaign.js';
import { joinScans, siblingsOf, type JoinedCampaign } from '../stages/scans.js';
import { finish, type Finished, type FinishOptions } from './finish.js';
import { FitStore } from './store/fits.js';

// A plan lists files. Which of them are one scan is known only once they have been opened, from the stored outlines.

export function scansOf({ campaign, settings }: Plan, store: FitStore): JoinedCampaign {
  return joinScans(campaign, settings.centreDeg, (task) => store.outline(task));
}

/** The positions of the tasks that need work. One that was skipped is tried again; one that repeats another is left out. */
export function pendingTasks(folder: string, plan: Plan): number[] {
  const store = new FitStore(folder, plan.settings);
  const { tasks } = plan.campaign;
  const siblings = siblingsOf(tasks);
  const { campaign, members } = scansOf(plan, store);
  const unfitted = new Set(members.filter((_, scan) => !store.read(campaign.tasks[scan])?.fits).flat());
  const keys = tasks.map((task) => store.pathOf(task));
  const firstGroups = new Map(
    [...new Set(siblings)].reverse().map((group) => [group.map((index) => keys[index]).join(), group]),
  );
  return [...firstGroups.values()]
    .flatMap((group) =>
      group.filter((index) => unfitted.has(index) || (group.length > 1 && !store.outline(tasks[index]))),
    )
    .sort((x, y) => x - y);
}

/** The final step, with the files of each scan as one recording. The options count the plan's own tasks. */
export function finishScans(
  folder: string,
  plan: Plan,
  { fitted, whyMissing, signal }: FinishOptions,
): Promise<Finished> {
  const { campaign, members } = scansOf(plan, new FitStore(folder, plan.settings));
  return finish(
    folder,
    { ...plan, campaign },
    {
      fitted: new Set([...members.keys()].filter((scan) => members[scan].some((index) => fitted.has(index)))),
      signal,
      whyMissing: (scan) => members[scan].map((index) => whyMissing?.(index)).find(Boolean),
    },
  );
}
