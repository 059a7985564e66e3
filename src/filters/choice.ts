import { toDb } from '../decibels.js';
import { UsageError } from '../errors.js';
import type { Filter } from './bank.js';
import { FAMILIES } from './families.js';
import { FILTER } from './thresholds.js';

export const DEFAULT_SUPPRESSION_DB = 40;
export const SUPPRESSION_RANGE_DB: [number, number] = [1, 200];

/**
 * The filters of each family up to where more buys nothing. A stronger filter always takes a little more of a level
 * floor, but it takes as much of the weather, so that does not count as a gain. `rows` are in the bank's order.
 */
export function worthListing<Row extends Filter>(
  rows: readonly Row[],
  suppressionOf: (row: Row) => number,
): Row[] {
  return FAMILIES.flatMap(({ name }) => {
    const own = rows.filter(({ family }) => family === name);
    const gainsDb = own.map((row) => suppressionOf(row) + toDb(row.noiseShare));
    const bestDb = Math.max(...gainsDb.filter(Number.isFinite));
    const last = gainsDb.findIndex((gainDb) => gainDb >= bestDb - FILTER.worthwhileDb);
    return own.filter(({ removed }, i) => i <= last || removed <= FILTER.alwaysListed);
  });
}

/** For each family, its mildest filter that reaches a suppression, if any does. `rows` are in the bank's order. */
export function mildest<Row extends Pick<Filter, 'family'>>(
  rows: readonly Row[],
  suppressionOf: (row: Row) => number,
  targetDb: number,
): { family: string; row: Row | undefined }[] {
  const [least, most] = SUPPRESSION_RANGE_DB;
  if (!(targetDb >= least && targetDb <= most))
    throw new UsageError(`The suppression to reach must be from ${least} to ${most} dB, not ${targetDb}.`);
  return FAMILIES.map(({ name: family }) => ({
    family,
    row: rows.find((row) => row.family === family && suppressionOf(row) >= targetDb),
  }));
}
