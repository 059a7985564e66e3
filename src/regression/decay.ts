import { levenbergMarquardt } from 'ml-levenberg-marquardt';
import { fitLine } from '../statistics/line.js';
import { mean } from '../statistics/descriptive.js';

/** y = d0 exp(d1 x) + d2. */
export interface DecayFit {
  values: number[];
  /** Set when the best rate lies at an end of what these x can tell: a step, or a straight line. */
  edge?: 'fast' | 'slow';
}

const RATES = 40;

function fillBasis(basis: Float64Array, offsets: Float64Array, rate: number): Float64Array {
  for (let i = 0; i < basis.length; i++) basis[i] = Math.exp(-rate * offsets[i]);
  return basis;
}

/** Fills in how much of y each of some unit vectors explains, and returns the place of the best. */
function explain(explained: Float64Array, units: Float64Array, y: Float64Array): number {
  let best = 0;
  for (let place = 0, at = 0; place < explained.length; place++) {
    let product = 0;
    for (let i = 0; i < y.length; i++) product += units[at++] * y[i];
    explained[place] = product * product;
    if (explained[place] > explained[best]) best = place;
  }
  return best;
}

/** The top of the parabola through a peak and its neighbours. */
function peakPlace(values: Float64Array, best: number): number {
  const before = values[best - 1];
  const after = values[best + 1];
  return best + (before - after) / (2 * (before - 2 * values[best] + after));
}

/**
 * Least squares for fixed x, which needs three distinct values. Only the rate is nonlinear, so it is searched on a
 * grid: that needs no starting value, cannot settle in a false minimum, and is quick enough to repeat for intervals.
 */
export function decayFitter(x: readonly number[]): (y: Float64Array) => DecayFit {
  const distinct = [...new Set(x)].sort((p, q) => p - q);
  const first = distinct[0];
  const slowest = 0.1 / (distinct[distinct.length - 1] - first);
  // The limit of 100 / first keeps d0, which is extrapolated to zero wind, from overflowing.
  const fastest = Math.max(Math.min(10 / (distinct[1] - first), 100 / first), 2 * slowest);
  const rateAt = (place: number): number => slowest * (fastest / slowest) ** (place / (RATES - 1));
  const offsets = Float64Array.from(x, (value) => value - first);
  const basis = new Float64Array(x.length);
  const units = new Float64Array(RATES * x.length);
  for (let place = 0; place < RATES; place++) {
    const centre = mean(fillBasis(basis, offsets, rateAt(place)));
    const centred = basis.map((value) => value - centre);
    const length = Math.hypot(...centred);
    units.set(
      centred.map((value) => value / length),
      place * x.length,
    );
  }
  const explained = new Float64Array(RATES);

  return (y) => {
    const best = explain(explained, units, y);
    const edge = best === 0 ? 'slow' : best === RATES - 1 ? 'fast' : undefined;
    const rate = rateAt(edge ? best : peakPlace(explained, best));
    const line = fitLine(fillBasis(basis, offsets, rate), y);
    return { values: [line[1] * Math.exp(rate * first), -rate, line[0]], edge };
  };
}

/** Refines a grid fit by Levenberg–Marquardt, which returns its start if it finds nothing better. */
export function polishDecay(
  x: readonly number[],
  y: readonly number[],
  [d0, d1, d2]: number[],
  holdLevel = false,
): number[] {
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
        (value) => [Math.exp(rate * value), height * value * Math.exp(rate * value), holdLevel ? 0 : 1],
      damping: 1e-6,
      errorTolerance: 1e-18,
      maxIterations: 20,
    },
  );
  const [height, rate, level] = parameterValues;
  return [height * Math.exp(-rate * first), rate, level];
}
