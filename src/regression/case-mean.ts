import { max, sum } from 'd3-array';
import type { SizeError } from '../cases/results.js';
import { groupBy } from '../statistics/descriptive.js';
import { NORMAL_95, student95 } from '../statistics/student.js';
import { REGRESSION } from './thresholds.js';

// The mean of one quantity over several cases, with a 95% interval that grows with the cases' own scatter.

/** One case's value. */
export interface Reading {
  value: number;
  /** Absent if the case has too few gates to resample. */
  error?: SizeError;
  /** Its derivative by ln(wind). */
  byLogWind: number;
  /** Cases of one occasion may share a wind reading, and so an error. */
  occasion: string;
}

export interface CaseMean {
  value: number;
  /** Half the width of its 95% interval. Absent if no case has one. */
  reach?: number;
}

interface Weighted {
  value: number;
  weight: number;
  sampling: number;
}

function averageOf<T extends Weighted>(items: readonly T[], of: (item: T) => number): number {
  return sum(items, (item) => item.weight * of(item)) / sum(items, ({ weight }) => weight);
}

function merged(items: readonly Weighted[]): Weighted {
  const weight = sum(items, (item) => item.weight);
  return {
    value: averageOf(items, ({ value }) => value),
    weight,
    sampling: Math.sqrt(sum(items, (item) => (item.weight * item.sampling) ** 2)) / weight,
  };
}

export interface MeanOptions {
  /** A case's weight. They are equal if it is not given. */
  weightOf?: (reading: Reading) => number;
  /** A relative error of the logged wind, which is allowed for where the winds are too few for the scatter to show it. */
  windError?: number;
}

export function caseMean(
  readings: readonly Reading[],
  { weightOf, windError = 0 }: MeanOptions = {},
): CaseMean {
  if (readings.length === 1 && !windError)
    return { value: readings[0].value, reach: readings[0].error?.reach };
  const worst = max(readings, ({ error }) => error?.sampling);
  const cases = readings.map((reading) => ({
    ...reading,
    sampling: reading.error?.sampling ?? worst ?? 0,
    weight: weightOf?.(reading) ?? 1,
  }));
  const { value, sampling } = merged(cases);
  if (worst === undefined) return { value };

  const occasions = [...groupBy(cases, ({ occasion }) => occasion).values()].map(merged);
  const showsWindError = occasions.length >= REGRESSION.leastOccasions;
  const units = showsWindError ? occasions : cases;
  const degrees = units.length - 1;
  const scatterVariance = degrees ? averageOf(units, (unit) => (unit.value - value) ** 2) / degrees : 0;
  const byScatter = degrees && student95(degrees) * Math.sqrt(Math.max(0, scatterVariance - sampling ** 2));
  const bias = averageOf(cases, ({ error }) => error?.bias ?? 0);
  const byWind = showsWindError ? 0 : windError * averageOf(cases, ({ byLogWind }) => byLogWind);
  return { value, reach: Math.hypot(byScatter, NORMAL_95 * Math.hypot(sampling, bias, byWind)) };
}
