import { quantiles } from '../statistics/descriptive.js';
import type { Jackknife } from './jackknife.js';
import type { Estimate } from './results.js';

/** The ninth decile of a normal distribution, in standard deviations. */
const NINTH_DECILE = 1.2816;
/** The density of values at the median and at the ninth decile is taken between the quantiles on either side of each. */
const SHARES = [0.3, 0.5, 0.7, 0.84, 0.9, 0.94];
/** Where the scatter explains nearly all the spread, the first-order error of what is left would have no limit. */
const MOST_GAIN = 2.5;

export interface Deciles {
  median: Estimate;
  /** The value that nine cells in ten lie under. It is NaN for fewer than ten cells. */
  ninth: Estimate;
}

/**
 * The median and the ninth decile of some cells' true values, given one measurement of each. One measurement scatters
 * by `scatter`, which widens their spread and is taken out of it. `values` are in the order of the jackknife's rows,
 * and may be infinite. `bias` is the standard deviation of the method's own bias.
 */
export function decilesOf(
  values: Float64Array,
  scatter: number,
  jackknife: Jackknife,
  bias: number,
): Deciles {
  const [lowerSide, middle, upperSide, below, ninth, above] = quantiles(values, SHARES);
  const gap = ninth - middle;
  const trueGap = Math.sqrt(Math.max(0, gap ** 2 - (NINTH_DECILE * scatter) ** 2));
  const [median, worst] = [{ value: middle }, { value: values.length < 10 ? NaN : middle + trueGap }];
  if (!jackknife.hasEnoughBlocks) return { median, ninth: worst };

  // Without a block, a quantile moves by that block's excess of values above it, over the density there.
  const shiftsOf = (value: number, share: number, perShare: number): number[] =>
    jackknife.blocks.map((block) => {
      let excess = 0;
      for (let i = 0; i < block.length; i++) excess += share - Number(values[block[i]] <= value);
      return (-perShare * excess) / values.length;
    });
  const ofMedian = shiftsOf(middle, 0.5, (upperSide - lowerSide) / (SHARES[2] - SHARES[0]));
  const ofNinth = shiftsOf(ninth, 0.9, (above - below) / (SHARES[5] - SHARES[3]));
  const gain = Math.min(gap / trueGap || 1, MOST_GAIN);
  const within = ({ value }: Estimate, shifts: number[], ownBias: number): Estimate => {
    const reach = jackknife.halfWidth(jackknife.errorOf(shifts), ownBias);
    return Number.isFinite(value + reach) ? { value, interval: [value - reach, value + reach] } : { value };
  };
  return {
    median: within(median, ofMedian, bias),
    // The scatter is worked out for Gaussian echoes, so half of what it took out is allowed for as a bias.
    ninth: within(
      worst,
      ofNinth.map((shift, i) => ofMedian[i] + gain * (shift - ofMedian[i])),
      Math.hypot(bias, (gap - trueGap) / 4),
    ),
  };
}
