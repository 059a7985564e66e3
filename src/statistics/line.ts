import { mean } from './order.js';

/** Ordinary least squares for fixed x. The function it returns gives [intercept, slope] for any y. */
export function lineFitter(x: readonly number[]): (y: ArrayLike<number>) => number[] {
  const centre = mean(x);
  const square = x.reduce((sum, value) => sum + (value - centre) ** 2, 0);
  return (y) => {
    let product = 0;
    for (let i = 0; i < x.length; i++) product += (x[i] - centre) * y[i];
    const slope = product / square;
    return [mean(y) - slope * centre, slope];
  };
}
