import { InputError, UsageError } from '../src/errors.js';
import { countStatuses } from '../src/fitting/gate-table.js';
import { GatePool } from '../src/fitting/pool.js';
import { addCounts, describeCounts } from '../src/fitting/status.js';
import { groupBy } from '../src/statistics/order.js';
import type { CaseConditions, Plan, Settings, Task } from './campaign.js';
import { EXIT } from './exit-codes.js';
import { poolCase, type Pooled } from './median.js';
import { analyse } from './regress.js';
import { CaseDetails } from './report/case-details.js';
import { GatesFile } from './report/gates-file.js';
import { runJson } from './report/run-json.js';
import { printSummary } from './report/summary.js';
import { writeReport } from './report/write.js';
import { FitStore, type Outcome } from './store/fits.js';
import { versioned } from './store/json.js';
import { Outputs } from './store/outputs.js';
import { shortfalls, type CaseResult, type InputResult, type Results } from './store/results.js';
import { Stopwatch } from './stopwatch.js';
import { VERSION } from './version.js';

export interface FinishOptions {
  /** The tasks that this run fitted, as against those it found in the store. */
  fitted: ReadonlySet<number>;
  /** Why a task has no entry in the store, where the executor knows. */
  whyMissing?: (index: number) => string | undefined;
}

const NOT_FITTED = 'It has not been fitted, or it changed since. Run again.';

interface Pass {
  settings: Settings;
  read: (task: Task) => Outcome;
  watch: Stopwatch;
  pool: GatePool;
}

/** First pass over a case's recordings, one at a time: chooses the gates and takes their median. */
function poolInputs(
  inputs: InputResult[],
  { settings, read, watch, pool }: Pass,
): { pooled: Pooled; details: CaseDetails } {
  const details = new CaseDetails();
  for (const input of inputs) {
    const outcome = read(input);
    if (!outcome.fits) {
      Object.assign(input, outcome);
      continue;
    }
    const { summary, table } = outcome.fits;
    input.summary = summary;
    details.survey(table);
    pool.add(table);
  }
  const pooled = poolCase(pool, settings);
  watch.lap('median');
  return { pooled, details };
}

/** Second pass: streams the gates out with their final statuses, and gathers what the report shows. */
function writeCase(
  conditions: CaseConditions,
  inputs: InputResult[],
  { pooled, details }: ReturnType<typeof poolInputs>,
  gates: GatesFile,
  { read, watch }: Pass,
): CaseResult {
  const fitted = inputs.filter((input) => input.summary);
  fitted.forEach((input, index) => {
    const { fits } = read(input);
    if (!fits) throw new InputError(`${input.file} changed while the results were being written. Run again.`);
    pooled.settle(fits.table, index);
    input.counts = countStatuses(fits.table.status);
    gates.write(input, fits.table);
    watch.lap('gates');
    details.add(input.file, fits);
    watch.lap('report');
  });
  const counts = fitted.map((input) => input.counts).reduce(addCounts, {});
  const { median, cIsLowerBound, notes } = pooled;
  if (!median) {
    notes.unshift(
      `No usable gate: ${fitted.length ? describeCounts(counts) : 'none of its recordings could be read'}.`,
    );
  } else if (fitted.some((input) => input.summary?.noiseSource === 'unknown' && input.counts.ok)) {
    notes.push(
      'No empty or weak gate shows the receiver noise. If that noise sets the floor, c is only a lower bound and a and f are biased: give noise_db to check.',
    );
  }
  const simulated = fitted.some((input) => input.summary?.simulated);
  const wavelengthCm = fitted[0]?.summary?.wavelengthCm;
  return {
    ...conditions,
    counts,
    median,
    cIsLowerBound,
    wavelengthCm,
    simulated,
    notes,
    ...details.finish(median),
  };
}

function refuseIfAllSkipped(inputs: readonly InputResult[]): void {
  if (inputs.some((input) => input.summary)) return;
  const reasons = inputs.map((input) => `${input.file}: ${input.skipped}`);
  const message = reasons.length > 1 ? `No recording could be used.\n  ${reasons.join('\n  ')}` : reasons[0];
  throw inputs.every((input) => input.usage) ? new UsageError(message) : new InputError(message);
}

/** The final step: stages 4 to 6, from the store. The caller holds the folder's lock. Returns the exit code. */
export function finish(
  folder: string,
  { campaign, settings }: Plan,
  { fitted, whyMissing }: FinishOptions,
): number {
  const watch = new Stopwatch();
  const store = new FitStore(folder, settings);
  const inputs = campaign.tasks.map(({ file, path, case: name, options }): InputResult => ({
    file,
    path,
    case: name,
    options,
    counts: {},
  }));
  const indices = new Map<Task, number>(inputs.map((input, index) => [input, index]));
  const untimed = new Set(fitted);
  const read = (task: Task): Outcome => {
    const index = indices.get(task) ?? -1;
    const outcome = store.read(task) ?? { skipped: whyMissing?.(index) ?? NOT_FITTED };
    if (untimed.delete(index) && outcome.fits) watch.add(outcome.fits.seconds);
    return outcome;
  };
  const pass = { settings, read, watch, pool: new GatePool() };
  const byCase = groupBy(inputs, (input) => input.case);
  const inputsOf = ({ name }: CaseConditions): InputResult[] => byCase.get(name) ?? [];
  const pools = campaign.cases.map((conditions) => poolInputs(inputsOf(conditions), pass));
  refuseIfAllSkipped(inputs);

  const simulated = inputs.some((input) => input.summary?.simulated);
  const outputs = new Outputs(folder);
  const gates = new GatesFile(outputs.pathFor('gates.arrow'), settings, simulated);
  const cases = campaign.cases.map((conditions) =>
    writeCase(conditions, inputsOf(conditions), pools.splice(0, 1)[0], gates, pass),
  );
  gates.finish();
  watch.lap('gates');

  const { input, single, notes } = campaign;
  const results: Results = { version: VERSION, input, single, simulated, settings, notes, inputs, cases };
  const analysis = single ? undefined : analyse(cases, settings);
  watch.lap('regress');
  writeReport(outputs, results, analysis);
  outputs.write('results.json', versioned('results', results));
  watch.lap('report');
  outputs.write('run.json', runJson(results, fitted, [...outputs.names, 'run.json'], watch.seconds));
  outputs.publish();
  printSummary(folder, results, analysis);
  return shortfalls(results).length ? EXIT.incomplete : EXIT.done;
}
