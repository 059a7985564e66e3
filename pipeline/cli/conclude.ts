import type { Finished } from '../run/finish.js';
import { shortfalls } from '../stages/results.js';
import { EXIT } from './exit-codes.js';
import { printSummary } from './summary.js';

/** Prints what a run found, and returns its exit code. */
export function conclude(folder: string, { results, analysis }: Finished): number {
  printSummary(folder, results, analysis);
  return shortfalls(results).length ? EXIT.incomplete : EXIT.done;
}
