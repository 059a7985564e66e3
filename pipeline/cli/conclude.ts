import type { Plan } from '../campaign/campaign.js';
import type { FinishOptions } from '../run/finish.js';
import { finishScans } from '../run/pending.js';
import { shortfalls } from '../stages/results.js';
import { EXIT } from './exit-codes.js';
import { printSummary } from './summary.js';
import { warn } from './terminal.js';

/** Takes the final step, prints what the run found, and returns its exit code. */
export async function conclude(folder: string, plan: Plan, work: FinishOptions): Promise<number> {
  const { results, analysis } = await finishScans(folder, plan, work);
  // The plan's own notes were printed when it was made.
  for (const note of results.notes.slice(plan.campaign.notes.length)) warn('note', note);
  printSummary(folder, results, analysis);
  return shortfalls(results).length ? EXIT.incomplete : EXIT.done;
}
