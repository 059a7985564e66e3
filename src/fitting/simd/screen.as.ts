import { options, Status, survey } from './records.as';
import { fromDb } from './state.as';

/** The reason not to fit the surveyed gate at all, or `ok`. Such a gate is given no AC shape. */
export function screen(zeroBin: f64): Status {
  if (!(survey.floor > 0)) return zeroBin > 0 ? Status.dcOnly : Status.contaminated;
  const level = max(survey.near, survey.floor);
  // Clutter is strongest beside zero. The factor allows for the scatter of so few bins.
  if (survey.away > 16 * level) return Status.contaminated;
  if (survey.near > survey.floor * fromDb(options.q0Db + 1)) return Status.ok;
  if (
    survey.highestBin > fromDb(options.maxLineDb) * level ||
    survey.asymmetrySigma > options.maxAsymmetrySigma
  )
    return Status.contaminated;
  return zeroBin > options.detection * level ? Status.dcOnly : Status.weak;
}
