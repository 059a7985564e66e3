import { fromDb } from '../decibels.js';
import type { Survey } from './likelihood.js';
import type { FitOptions } from './options.js';
import type { Status } from './status.js';
import { DETECTION } from '../spectrum/engine.js';

/** The reason not to fit a gate at all, if there is one. Such a gate is given no AC shape. */
export function screen(survey: Survey, zeroBin: number, options: FitOptions): Status | undefined {
  const { floor, near } = survey;
  if (!(floor > 0)) return zeroBin > 0 ? 'dc_only' : 'contaminated';
  const level = Math.max(near, floor);
  // Clutter is strongest beside zero. The factor allows for the scatter of so few bins.
  if (survey.away > 16 * level) return 'contaminated';
  if (near > floor * fromDb(options.q0Db + 1)) return undefined;
  if (
    survey.highestBin > fromDb(options.maxLineDb) * level ||
    survey.asymmetrySigma > options.maxAsymmetrySigma
  )
    return 'contaminated';
  return zeroBin > DETECTION * level ? 'dc_only' : 'weak';
}
