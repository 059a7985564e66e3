import { bisector, greatest, mean, range, sum } from 'd3-array';
import { HOUR_MS } from '../durations.js';
import { groupBy } from '../statistics/descriptive.js';
import { REGRESSION } from './thresholds.js';

// Clutter widens with the wind. So if the radar's clock and the station's disagree, the cases' widths follow the
// logged wind better at some shifted time than at their own.

/** Unbroken stretches of a wind log, each in order of time. */
export type Stretches = readonly (readonly (readonly [timeMs: number, windMph: number])[])[];

export interface TimedWidth {
  /** Of the case's recordings. */
  timesMs: number[];
  widthMps: number;
  /** Widths are compared only within a group, such as one foliage on one terrain. */
  group: string;
}

export interface Agreement {
  /** Added to the recordings' times. */
  shiftHours: number;
  /** Of ln(width) with ln(wind). */
  correlation: number;
  /** The number of cases that the log then covers, less the number of their groups. */
  freedom: number;
}

/** A point of a thinned log stands for about this long on either side of it. */
const REACH_MS = HOUR_MS / 12;
/** A calm has no logarithm. */
const LEAST_MPH = 0.5;

const byTime = bisector((point: readonly [number, number]) => point[0]);
const byLastTime = bisector((stretch: Stretches[number]) => stretch[stretch.length - 1][0]);

function windAt(stretches: Stretches, timeMs: number): number | undefined {
  const stretch = stretches.at(byLastTime.left(stretches, timeMs - REACH_MS));
  if (!stretch || timeMs < stretch[0][0] - REACH_MS) return undefined;
  const next = byTime.left(stretch, timeMs);
  const [fromMs, fromMph] = stretch[Math.max(next - 1, 0)];
  const [toMs, toMph] = stretch[Math.min(next, stretch.length - 1)];
  return toMs > fromMs ? fromMph + ((toMph - fromMph) * (timeMs - fromMs)) / (toMs - fromMs) : toMph;
}

function agreementAt(stretches: Stretches, cases: readonly TimedWidth[], shiftHours: number): Agreement {
  const covered = cases.flatMap(({ timesMs, widthMps, group }) => {
    const windMph = mean(timesMs, (timeMs) => windAt(stretches, timeMs + shiftHours * HOUR_MS));
    return windMph === undefined
      ? []
      : [{ x: Math.log(Math.max(windMph, LEAST_MPH)), y: Math.log(widthMps), group }];
  });
  const groups = [...groupBy(covered, ({ group }) => group).values()];
  const centred = groups.flatMap((members) => {
    const [meanX = 0, meanY = 0] = [mean(members, ({ x }) => x), mean(members, ({ y }) => y)];
    return members.map(({ x, y }) => ({ x: x - meanX, y: y - meanY }));
  });
  const scale = Math.sqrt(sum(centred, ({ x }) => x * x) * sum(centred, ({ y }) => y * y));
  const correlation = scale > 1e-9 ? sum(centred, ({ x, y }) => x * y) / scale : NaN;
  return { shiftHours, correlation, freedom: covered.length - groups.length };
}

/** The agreement at every half hour of shift at which the log covers enough cases. */
export function agreementByShift(stretches: Stretches, cases: readonly TimedWidth[]): Agreement[] {
  return range(-REGRESSION.clockShiftHours, REGRESSION.clockShiftHours + 0.25, 0.5)
    .map((shiftHours) => agreementAt(stretches, cases, shiftHours))
    .filter(({ correlation, freedom }) => freedom >= REGRESSION.clockFreedom && !Number.isNaN(correlation));
}

/** The best shift, if it agrees well, and better than no shift by more than chance allows. */
export function betterShift(
  agreements: readonly Agreement[],
): { best: Agreement; unshifted: Agreement } | undefined {
  const z = ({ correlation }: Agreement): number => Math.atanh(Math.min(Math.max(correlation, -0.99), 0.99));
  const unshifted = agreements.find(({ shiftHours }) => shiftHours === 0);
  const best = greatest(agreements, ({ correlation }) => correlation);
  if (!unshifted || !best || best.correlation < REGRESSION.clockCorrelation) return undefined;
  const error = Math.sqrt(1 / (best.freedom - 2) + 1 / (unshifted.freedom - 2));
  return z(best) - z(unshifted) > REGRESSION.clockSigma * error ? { best, unshifted } : undefined;
}
