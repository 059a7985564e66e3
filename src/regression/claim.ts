import type { ParabolaGain } from '../cases/results.js';
import { CASE } from '../cases/thresholds.js';
import type { Interval } from '../statistics/interval.js';
import { caseMean } from './case-mean.js';

/** The paper's claim, that a parabola follows the spectra better than a line, over the cases that can test it. */
export interface Claim {
  /** `reversed` spectra bend the other way: they steepen away from zero, as a Gaussian does. */
  outcome: 'holds' | 'notShown' | 'reversed';
  /** The mean of the cases' gains. */
  gainDb: number;
  interval: Interval;
  cases: number;
  /** Those whose own interval lies above zero. */
  holdsIn: number;
}

export function testClaim(gains: readonly ParabolaGain[]): Claim | undefined {
  if (!gains.length) return undefined;
  const readings = gains.map(({ value, interval, errorDb }, i) => ({
    value,
    error: { sampling: errorDb, bias: CASE.claimBiasDb, reach: interval[1] - value },
    byLogWind: 0,
    occasion: String(i),
  }));
  const { value, reach = Infinity } = caseMean(readings);
  const holdsIn = gains.filter(({ interval }) => interval[0] > 0).length;
  // Cases with unlike gains widen the mean's interval, which casts no doubt on a claim that holds in each of them.
  const holds = value > reach || holdsIn === gains.length;
  return {
    outcome: holds ? 'holds' : value < -reach ? 'reversed' : 'notShown',
    gainDb: value,
    interval: [value - reach, value + reach],
    cases: gains.length,
    holdsIn,
  };
}
