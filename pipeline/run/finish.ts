import { InputError, UsageError } from '../../src/errors.js';
import { groupBy } from '../../src/statistics/descriptive.js';
import type { Plan, Task } from '../campaign/campaign.js';
import { finishCase } from './finish-case.js';
import { analyse, type Analysis } from '../stages/judge.js';
import { GatesFile } from '../stages/report/tables/gates-file.js';
import { runJson } from './run-json.js';
import { writeReport } from '../stages/report/write.js';
import type { Outcome } from './store/fit-entry.js';
import { FitStore } from './store/fits.js';
import { versioned, VERSION } from '../version.js';
import { Outputs } from './store/outputs.js';
import { type CaseResult, type InputResult, type Results } from '../stages/results.js';
import { Stopwatch } from '../stages/stopwatch.js';

export interface FinishOptions {
  /** The tasks that this run fitted, as against those it found in the store. */
  fitted: ReadonlySet<number>;
  /** Why a task has no entry in the store, where the executor knows. */
  whyMissing?: (index: number) => string | undefined;
  signal?: AbortSignal;
}

export interface Finished {
  results: Results;
  analysis: Analysis;
}

const NOT_FITTED = 'It has not been fitted by this version of clutterfit, or it changed since. Fit it again.';

function refuseIfAllSkipped(inputs: readonly InputResult[]): void {
  if (inputs.some((input) => input.summary)) return;
  const reasons = inputs.map((input) => `${input.file}: ${input.skipped}`);
  const message = reasons.length > 1 ? `No recording could be used.\n  ${reasons.join('\n  ')}` : reasons[0];
  throw inputs.every((input) => input.usage) ? new UsageError(message) : new InputError(message);
}

/** The final step: stages 4 to 6, from the store. The caller holds the folder's lock. */
export async function finish(
  folder: string,
  { campaign, settings }: Plan,
  { fitted, whyMissing, signal }: FinishOptions,
): Promise<Finished> {
  const watch = new Stopwatch();
  const store = new FitStore(folder, settings);
  const inputs = campaign.tasks.map((task): InputResult => ({ ...task, counts: {} }));
  const indices = new Map<Task, number>(inputs.map((input, index) => [input, index]));
  const untimed = new Set(fitted);
  const read = (task: Task): Outcome => {
    const index = indices.get(task) ?? -1;
    const outcome = store.read(task) ?? { skipped: whyMissing?.(index) ?? NOT_FITTED };
    if (untimed.delete(index) && outcome.fits) watch.add(outcome.fits.seconds);
    return outcome;
  };
  const outputs = new Outputs(folder);
  const gates = new GatesFile(outputs.pathFor('gates.arrow'), settings);
  const pass = { settings, read, watch, gates };
  const byCase = groupBy(inputs, (input) => input.case);
  const cases: CaseResult[] = [];
  try {
    for (const conditions of campaign.cases) {
      cases.push(finishCase(conditions, byCase.get(conditions.name) ?? [], pass));
      // Lets Ctrl-C and an abort through.
      await new Promise(setImmediate);
      signal?.throwIfAborted();
    }
    refuseIfAllSkipped(inputs);
  } finally {
    gates.finish();
  }
  watch.lap('gates');

  const simulated = cases.some((each) => each.simulated);
  const { input, single, notes, warnings, leftOut, winds } = campaign;
  const results: Results = {
    version: VERSION,
    input,
    single,
    simulated,
    settings,
    notes,
    warnings,
    leftOut,
    winds,
    inputs,
    cases,
  };
  const analysis = analyse(results);
  watch.lap('regress');
  writeReport(outputs, results, analysis);
  outputs.write('results.json', versioned('results', results));
  watch.lap('report');
  outputs.write(
    'run.json',
    runJson(results, analysis, fitted, [...outputs.names, 'run.json'], watch.seconds),
  );
  outputs.publish();
  return { results, analysis };
}
