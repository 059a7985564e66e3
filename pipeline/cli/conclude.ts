import type { Plan } from '../campaign/campaign.js';
import type { Finished } from '../run/finish.js';
import { shortfalls } from '../stages/results.js';
import { EXIT } from './exit-codes.js';
import { printSummary } from './summary.js';
import { warn } from './terminal.js';

/** Prints what a run found, and returns its exit code. */
export function conclude(folder: string, plan: Plan, { results, analysis }: Finished): number {
  // The plan's own notes were printed when it was made.
  for (const note of results.notes.slice(plan.campaign.notes.length)) warn('note', note);
  printSummary(folder, results, analysis);
  return shortfalls(results).length ? EXIT.incomplete : EXIT.done;
}
