import { InputError } from '../../src/errors.js';
import { countStatuses } from '../../src/gates/table.js';
import type { GatePool } from '../../src/gates/pool.js';
import { addCounts, describeCounts } from '../../src/gates/status.js';
import type { CaseConditions, Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import { poolCase, type Pooled } from '../stages/median.js';
import { CaseDetails } from '../stages/report/case-details.js';
import type { GatesFile } from '../stages/report/gates-file.js';
import type { Stopwatch } from '../stages/stopwatch.js';
import type { Outcome } from './store/fit-entry.js';
import type { CaseResult, InputResult } from '../stages/results.js';

interface Pass {
  settings: Settings;
  read: (task: Task) => Outcome;
  watch: Stopwatch;
  pool: GatePool;
  gates: GatesFile;
}

/** First pass over a case's recordings, one at a time: chooses the gates and takes their median. */
function poolInputs(
  inputs: InputResult[],
  { settings, read, watch, pool }: Pass,
): { pooled: Pooled; details: CaseDetails; last?: Outcome } {
  const details = new CaseDetails();
  let last: Outcome | undefined;
  for (const input of inputs) {
    const outcome = (last = read(input));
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
  return { pooled, details, last };
}

/** Pools a case, then reads its recordings again to stream the gates out with their final statuses. */
export function finishCase(conditions: CaseConditions, inputs: InputResult[], pass: Pass): CaseResult {
  const { read, watch, gates } = pass;
  const { pooled, details, last } = poolInputs(inputs, pass);
  const fitted = inputs.filter((input) => input.summary);
  fitted.forEach((input, index) => {
    // A case's only recording is still in memory.
    const { fits } = inputs.length === 1 && last ? last : read(input);
    if (!fits) throw new InputError(`${input.file} changed while the results were being written. Run again.`);
    pooled.settle(fits.table, index);
    input.counts = countStatuses(fits.table.status);
    gates.write(input, fits.table, fits.summary.simulated);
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
  const shown = details.finish(median);
  watch.lap('report');
  return { ...conditions, counts, median, cIsLowerBound, wavelengthCm, simulated, notes, ...shown };
}
