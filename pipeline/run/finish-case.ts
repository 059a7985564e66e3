import { InputError } from '../../src/errors.js';
import { settle } from '../../src/gates/pool.js';
import { addCounts, describeCounts } from '../../src/gates/status.js';
import { countReasons, countStatuses } from '../../src/gates/table.js';
import type { CaseConditions, Task } from '../campaign/campaign.js';
import { CaseDetails } from '../stages/report/case-details.js';
import type { GatesFile } from '../stages/report/gates-file.js';
import type { CaseResult, InputResult } from '../stages/results.js';
import type { Stopwatch } from '../stages/stopwatch.js';
import { inRegion, type PooledCase } from './pool-case.js';
import type { Outcome } from './store/fit-entry.js';

interface Pass {
  read: (task: Task) => Outcome;
  watch: Stopwatch;
  gates: GatesFile;
}

function caseNotes(
  inputs: readonly InputResult[],
  reasons: Record<string, number>,
  hasMedian: boolean,
): string[] {
  const counts = inputs.map((input) => input.counts).reduce(addCounts, {});
  const why = inputs.length
    ? `${describeCounts(counts)}. By rule: ${describeCounts(reasons)}`
    : 'none of its recordings could be read';
  const byAzimuth = ({ options }: Task): boolean =>
    (options.azimuthMinDeg ?? options.azimuthMaxDeg) !== undefined;
  return [
    !hasMedian && `No usable gate: ${why}.`,
    inputs.some((input) => input.summary?.noiseSource === 'unknown' && input.counts.ok) &&
      'No empty or weak gate shows the receiver noise. If that noise sets the floor, c is only a lower bound: give noise_db to check.',
    inputs.some((input) => input.summary?.anglesAssumed && byAzimuth(input)) &&
      'Its azimuth window was applied to assumed angles, 1° apart from 0°. Give first_azimuth_deg and beam_step_deg.',
  ].filter((note) => note !== false);
}

/** Goes through a pooled case's recordings, to write out the gates with their final statuses. */
export function finishCase(
  conditions: CaseConditions,
  inputs: InputResult[],
  { pooled, verdicts, extent }: PooledCase,
  pass: Pass,
): CaseResult {
  const { read, watch, gates } = pass;
  const details = new CaseDetails(extent);
  const reasons: Record<string, number> = {};
  inputs.forEach((input, index) => {
    const outcome = inRegion(read(input), input);
    const [{ fits }, own] = [outcome, verdicts[index]];
    if (!fits && !own) return void Object.assign(input, outcome);
    if (!fits || !own)
      throw new InputError(`${input.file} changed while the results were being written. Run again.`);
    input.summary = fits.summary;
    settle(fits.table, own);
    input.counts = countStatuses(fits.table.status);
    countReasons(fits.table, reasons);
    gates.write(input, fits.table, fits.summary.simulated);
    watch.lap('gates');
    details.add(input.file, fits);
    watch.lap('report');
  });
  const fitted = inputs.filter((input) => input.summary);
  return {
    ...conditions,
    ...pooled,
    counts: fitted.map((input) => input.counts).reduce(addCounts, {}),
    reasons,
    wavelengthCm: fitted[0]?.summary?.wavelengthCm,
    simulated: fitted.some((input) => input.summary?.simulated),
    notes: [...pooled.notes, ...caseNotes(fitted, reasons, pooled.median !== undefined)],
    ...details.finish(),
  };
}
