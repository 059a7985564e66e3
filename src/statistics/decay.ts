import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { lineFitter } from './line.js';
import { mean } from './order.js';

/** y = d0 exp(d1 x) + d2. */
export interface DecayFit {
  values: number[];
  /** Set when the best rate lies at an end of what these x can tell: a step, or a straight line. */
  edge?: 'fast' | 'slow';
}

const RATES = 40;

/**
 * Least squares for fixed x, which needs three distinct values. Only the rate is nonlinear, so it is searched on a
 * grid: that needs no starting value, cannot settle in a false minimum, and is quick enough to repeat for intervals.
 */
export function decayFitter(x: readonly number[]): (y: ArrayLike<number>) => DecayFit {
  const distinct = [...new Set(x)].sort((p, q) => p - q);
  const first = distinct[0];
  const slowest = 0.1 / (distinct[distinct.length - 1] - first);
  // The second limit keeps d0, which is extrapolated to zero, within the range of a number.
  const fastest = Math.max(Math.min(10 / (distinct[1] - first), 100 / first), 2 * slowest);
  const rateAt = (place: number): number => slowest * (fastest / slowest) ** (place / (RATES - 1));
  const basisAt = (rate: number): number[] => x.map((value) => Math.exp(-rate * (value - first)));
  const units = Array.from({ length: RATES }, (_, place) => {
    const basis = basisAt(rateAt(place));
    const centre = mean(basis);
    const length = Math.hypot(...basis.map((value) => value - centre));
    return Float64Array.from(basis, (value) => (value - centre) / length);
  });
  const explained = new Float64Array(RATES);

  return (y) => {
    let best = 0;
    for (let place = 0; place < RATES; place++) {
      const unit = units[place];
      let product = 0;
      for (let i = 0; i < unit.length; i++) product += unit[i] * y[i];
      explained[place] = product * product;
      if (explained[place] > explained[best]) best = place;
    }
    const edge = best === 0 ? 'slow' : best === RATES - 1 ? 'fast' : undefined;
    const before = explained[best - 1];
    const after = explained[best + 1];
    const rate = rateAt(edge ? best : best + (before - after) / (2 * (before - 2 * explained[best] + after)));
    const [d2, height] = lineFitter(basisAt(rate))(y);
    return { values: [height * Math.exp(rate * first), -rate, d2], edge };
  };
}

/** Refines a grid fit by Levenberg–Marquardt, which returns its start if it finds nothing better. */
export function polishDecay(x: readonly number[], y: readonly number[], [d0, d1, d2]: number[]): number[] {
  // The height at the first x is far less correlated with the rate than d0 is.
  const first = Math.min(...x);
  const { parameterValues } = levenbergMarquardt(
    { x: x.map((value) => value - first), y: [...y] },
    ([height, rate, level]) =>
      (value) =>
        height * Math.exp(rate * value) + level,
    {
      initialValues: [d0 * Math.exp(d1 * first), d1, d2],
      jacobianFunction:
        ([height, rate]) =>
        (value) => [Math.exp(rate * value), height * value * Math.exp(rate * value), 1],
      damping: 1e-6,
      errorTolerance: 1e-18,
      maxIterations: 12,
    },
  );
  const [height, rate, level] = parameterValues;
  return [height * Math.exp(-rate * first), rate, level];
}
