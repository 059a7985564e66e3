import { InputError, UsageError } from '../../src/errors.js';
import { GatePool } from '../../src/cases/pool.js';
import { applyAdmission } from '../../src/cases/rules.js';
import { addCounts, describeCounts } from '../../src/gates/status.js';
import { countReasons, countStatuses } from '../../src/gates/table.js';
import type { CaseConditions, Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import { fitsOfRows } from '../stages/fit.js';
import { poolCase } from '../stages/median.js';
import { hasRegion, rowsInRegion } from '../stages/region.js';
import { CaseDetails } from '../stages/report/case-details.js';
import type { GatesFile } from '../stages/report/tables/gates-file.js';
import type { CaseResult, InputResult } from '../stages/results.js';
import type { Stopwatch } from '../stages/stopwatch.js';
import type { Outcome } from './store/fit-entry.js';

interface Pass {
  settings: Settings;
  read: (task: Task) => Outcome;
  watch: Stopwatch;
  gates?: GatesFile;
}

/** A recording is fitted whole, so that it can serve several cases. Each takes the gates of its own region. */
export function inRegion(outcome: Outcome, { options }: Task): Outcome {
  if (!outcome.fits || !hasRegion(options)) return outcome;
  try {
    return { fits: fitsOfRows(outcome.fits, rowsInRegion(outcome.fits.table, options)) };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { skipped: error.message, usage: true };
  }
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
    inputs.some((input) => input.summary?.anglesAssumed && byAzimuth(input)) &&
      'Its azimuth window was applied to assumed angles, 1° apart from 0°. Give first_azimuth_deg and beam_step_deg.',
  ].filter((note) => note !== false);
}

/**
 * Pools a case's recordings, then reads them again to write out the gates with their final statuses. Holding them
 * meanwhile would make memory grow with the case.
 */
export function finishCase(conditions: CaseConditions, inputs: InputResult[], pass: Pass): CaseResult {
  const { settings, read, watch, gates } = pass;
  const pool = new GatePool(inputs.length);
  const details = new CaseDetails();
  for (const input of inputs) {
    const outcome = inRegion(read(input), input);
    if (!outcome.fits) {
      Object.assign(input, outcome);
      continue;
    }
    input.summary = outcome.fits.summary;
    details.survey(outcome.fits.table);
    pool.add(outcome.fits);
  }
  const { admission, ...pooled } = poolCase(pool.gates, settings);
  watch.lap('median');

  const fitted = inputs.filter((input) => input.summary);
  const reasons: Record<string, number> = {};
  for (const input of fitted) {
    const { fits: stored } = inRegion(read(input), input);
    if (!stored)
      throw new InputError(`${input.file} changed while the results were being written. Run again.`);
    const fits = { ...stored, table: applyAdmission(stored.table, admission) };
    input.counts = countStatuses(fits.table.status);
    countReasons(fits.table, reasons);
    gates?.write(input, fits.table, fits.summary.simulated);
    watch.lap('gates');
    details.add(input.file, fits);
    watch.lap('report');
  }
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
