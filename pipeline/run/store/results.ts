import { join } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import type { SizeError } from '../../../src/cases/results.js';
import { NORMAL_95 } from '../../../src/statistics/student.js';
import { DEFAULT_SETTINGS } from '../../campaign/settings.js';
import type { CaseResult, Results } from '../../stages/results.js';
import { readVersioned } from './json.js';

/** Format 1 always tied the knee to the floor and made no repairs. It has no notches, shapes or radar health. */
function fromFormat1(results: Results): Results {
  return {
    ...results,
    settings: { ...results.settings, repair: 'no' },
    cases: results.cases.map((each) => ({
      ...each,
      median: each.median && { ...each.median, knee: 'tied' },
    })),
  };
}

/** An error of which only the 95% interval is known. */
export function sizeErrorOf(reach: number): SizeError {
  return { sampling: reach / NORMAL_95, bias: 0, reach };
}

/** The tolerance of `model_fits` in the releases that had no setting for it. */
const OLD_MISFIT_TOLERANCE_DB = 0.25;

/**
 * A case from a release that measured no sizes. Its warnings are all in words, and it has no residual, so its width is
 * that of its eq 3. The interval of b, which is wider, stands in for the width's.
 */
function withSizeErrors(each: CaseResult): CaseResult {
  const { median, notes } = each;
  if (!median || each.warnings) return each;
  const tailHidden = notes.some((note) => note.includes('still falling at the Nyquist velocity'));
  const { intervals, values } = median;
  const sizeErrors = intervals && {
    width: sizeErrorOf(Math.log(intervals.b[1] / values.b)),
    dn: sizeErrorOf(intervals.dn[1] - values.dn),
  };
  return { ...each, tailHidden, median: { ...median, sizeErrors } };
}

function withSizes(results: Results): Results {
  const { widthTolerancePercent, dnToleranceDb } = DEFAULT_SETTINGS;
  const added = { widthTolerancePercent, dnToleranceDb, misfitToleranceDb: OLD_MISFIT_TOLERANCE_DB };
  return {
    ...results,
    settings: { ...added, ...results.settings },
    cases: results.cases.map(withSizeErrors),
  };
}

export function readResults(folder: string): Results {
  const path = join(folder, 'results.json');
  const cure = 'Give a folder that "clutterfit run" wrote.';
  const content = readVersioned('results', path, cure);
  if (!content.format || !content.settings || ![content.cases, content.inputs].every(Array.isArray))
    throw new UsageError(`${path} is not whole. ${cure}`);
  const results = content as unknown as Results;
  return withSizes(content.format_version === 1 ? fromFormat1(results) : results);
}
