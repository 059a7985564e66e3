import { mean, quantiles } from './descriptive.js';

/** A 95% interval. An end that the data do not bound is infinite. */
export type Interval = [low: number, high: number];

export function percentileInterval(draws: ArrayLike<number>): Interval {
  return quantiles(draws, [0.025, 0.975]) as Interval;
}

export function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return Math.sqrt(sum / (values.length - 1));
}
