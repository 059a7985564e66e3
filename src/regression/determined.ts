import { constantDraws } from './bootstrap.js';
import { percentileInterval, type Interval } from '../statistics/interval.js';
import type { Regression } from './regression-result.js';
import { RELATIONS, type ConstantName } from './relations.js';
import type { Remark } from './remark.js';
import { REGRESSION } from './thresholds.js';

// A least-squares fit always returns numbers. This decides which of them the cases really determine.

/** The constants that the cases cannot show at all, whatever their intervals, and the reason. */
function unseen({ relation, fit, draws, flaws }: Regression): [ConstantName[], Remark] | undefined {
  if (!fit) return undefined;
  const noKnee = flaws.includes('kneeHidden') || flaws.includes('kneeAbsent');
  if (noKnee && (relation === 'q0' || relation === 'P0')) return [['q0', 'c0_minus_q0'], { kind: 'noKnee' }];
  if (relation !== 'dn') return undefined;
  if (fit.edge === 'slow' || fit.values[0] < 0) return [['d0', 'd1', 'd2'], { kind: 'noLevel' }];
  const rising = draws.filter((draw) => draw.values[0] < 0).length;
  if (fit.edge === 'fast' || rising > REGRESSION.risingShare * draws.length)
    return [['d0', 'd1'], { kind: 'noLightWind' }];
  return undefined;
}

function limitsOf(name: ConstantName, { limits }: Regression): Interval | undefined {
  if (name === 'd2') return limits;
  return name === 'd0' ? [0, Infinity] : undefined;
}

/** Adds the constants' intervals, and empties each constant that is unseen or whose interval has an open end. */
export function settleConstants(regression: Regression): Regression {
  const [hidden = [], why] = unseen(regression) ?? [];
  const remarks = why?.kind === 'noKnee' ? [why] : [...regression.remarks, ...(why ? [why] : [])];
  const settled = RELATIONS[regression.relation].constants.map((constant, i) => {
    const value = hidden.includes(constant) ? null : regression.values[i];
    if (value === null || !regression.draws.length) return { value };
    const draws = constantDraws(regression, i);
    const interval = percentileInterval(draws, limitsOf(constant, regression));
    if (interval.every(Number.isFinite)) return { value, interval };
    remarks.push({ kind: 'unbounded', constant, interval });
    return { value: null };
  });
  if (regression.relation === 'dn' && settled[2].value === regression.limits[0])
    remarks.push({ kind: 'levelAtLimit' });
  return {
    ...regression,
    values: settled.map((each) => each.value),
    intervals: settled.map((each) => each.interval),
    remarks,
  };
}
