import { mean, sorted } from './order.js';

/** A 95% interval. An end that the data do not bound is infinite. */
export type Interval = [low: number, high: number];

export function percentileInterval(draws: ArrayLike<number>): Interval {
  const order = sorted(draws);
  // No interpolation, which infinite draws would turn into NaN.
  const at = (p: number): number => order[Math.round(p * (order.length - 1))];
  return [at(0.025), at(0.975)];
}

export function standardDeviation(values: Float64Array): number {
  const centre = mean(values);
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += (values[i] - centre) ** 2;
  return Math.sqrt(sum / (values.length - 1));
}
