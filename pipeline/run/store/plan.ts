import { dirname, join } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import type { Plan } from '../../campaign/campaign.js';
import { DEFAULT_SETTINGS } from '../../campaign/settings.js';
import { writeAtomically } from './atomic.js';
import { readVersioned } from './json.js';
import { versioned } from '../../version.js';

/** A checked sheet and its settings, frozen so that every step of a spread-out run sees the same. */
export interface StoredPlan extends Plan {
  /** The recordings that needed fitting, as each of Slurm's tasks gets them. */
  batches?: number[][];
}

export function writePlan(path: string, plan: StoredPlan): void {
  writeAtomically(path, versioned('plan', plan));
}

export function readPlan(path: string): StoredPlan {
  const cure = 'Run "clutterfit plan" first, with this folder as its --out.';
  const content = readVersioned('plan', path, cure);
  if (!content.format || !content.campaign || !content.settings)
    throw new UsageError(`${path} is not whole. ${cure}`);
  const plan = content as unknown as StoredPlan;
  // A plan from an earlier version lacks the settings that have been added since.
  return { ...plan, settings: { ...DEFAULT_SETTINGS, ...plan.settings } };
}

/** The name of a task's log. Slurm replaces `%a` by the task's number. */
export function logName(batch: number | '%a'): string {
  return `task-${batch}.log`;
}

/** For finishing: why a recording that was given to a task has no fits. */
export function unfinishedTask(
  planPath: string,
  { batches = [] }: StoredPlan,
  stateOf?: (batch: number) => string | undefined,
): (index: number) => string | undefined {
  return (index) => {
    const batch = batches.findIndex((indices) => indices.includes(index));
    if (batch < 0) return undefined;
    const how = stateOf?.(batch) ?? 'failed, timed out or was cancelled';
    return `Slurm task ${batch} ${how}; its log, if it started, is ${join(dirname(planPath), logName(batch))}. Run again to submit only what is missing.`;
  };
}
