import { mean } from './descriptive.js';

/** Ordinary least squares: [intercept, slope]. */
export function fitLine(x: Float64Array, y: Float64Array): number[] {
  const centre = mean(x);
  let square = 0;
  let product = 0;
  for (let i = 0; i < x.length; i++) {
    const offset = x[i] - centre;
    square += offset * offset;
    product += offset * y[i];
  }
  const slope = product / square;
  return [mean(y) - slope * centre, slope];
}
