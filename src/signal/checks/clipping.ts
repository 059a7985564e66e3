import type { Segment } from '../../spectrum/engine.js';
import { steadyPower, type Survey } from '../../spectrum/sample-statistics.js';
import { above, highest } from '../choose-gates.js';
import { SIGNAL } from '../thresholds.js';

// A converter's rail shows as samples that pile up on the largest or smallest value of I or Q.

/** The size of the value on which I (`part` 0) or Q (1) piles up, at its top (`sign` 1) or bottom (−1); else Infinity. */
function railOf(iq: Float32Array, part: number, sign: number): number {
  let [top, atTop, next, atNext] = [-Infinity, 0, -Infinity, 0];
  for (let at = part; at < iq.length; at += 2) {
    const value = sign * iq[at];
    if (value < next) continue;
    if (value > top) [next, atNext, top, atTop] = [top, atTop, value, 1];
    else if (value === top) atTop++;
    else if (value > next) [next, atNext] = [value, 1];
    else atNext++;
  }
  if (!(top > 0) || atTop < SIGNAL.railPile + SIGNAL.railPilePerNext * atNext) return Infinity;
  const values = new Set<number>();
  for (let at = part; at < iq.length && values.size < SIGNAL.railDistinctValues; at += 2) values.add(iq[at]);
  return values.size < SIGNAL.railDistinctValues ? Infinity : top;
}

/** The largest size of a gate's I or Q, and how many samples at most share any one of its four extremes. */
function extremesOf(iq: Float32Array): { peak: number; pile: number } {
  let peak = 0;
  let pile = 0;
  for (let part = 0; part < 2; part++) {
    let top = iq[part];
    let bottom = top;
    let atTop = 0;
    let atBottom = 0;
    for (let at = part; at < iq.length; at += 2) {
      const value = iq[at];
      if (value >= top) {
        atTop = value > top ? 1 : atTop + 1;
        top = value;
      }
      if (value <= bottom) {
        atBottom = value < bottom ? 1 : atBottom + 1;
        bottom = value;
      }
    }
    peak = Math.max(peak, top, -bottom);
    pile = Math.max(pile, atTop, atBottom);
  }
  return { peak, pile };
}

/** By gate, how high some gates' samples are likely to reach. */
function likelyPeaks(survey: Survey, gates: readonly number[]): Float64Array {
  const { meanI, meanQ, power } = survey;
  const peaks = new Float64Array(power.length);
  for (let i = 0; i < gates.length; i++) {
    const gate = gates[i];
    const moving = Math.max(0, power[gate] - steadyPower(survey, gate));
    peaks[gate] = Math.max(Math.abs(meanI[gate]), Math.abs(meanQ[gate])) + 2 * Math.sqrt(moving);
  }
  return peaks;
}

/** Which of a gate's four extremes are rails, by size. */
function railsOf(iq: Float32Array): number[] {
  return [railOf(iq, 0, 1), railOf(iq, 0, -1), railOf(iq, 1, 1), railOf(iq, 1, -1)].filter(Number.isFinite);
}

/** The rail, and those of the live gates that reach it. */
export function findClipping(
  { series, survey }: Segment,
  live: readonly number[],
): { rail: number; gates: number[] } | undefined {
  const { power } = survey;
  const leastPower = power[highest(live, power, 1)[0]] / SIGNAL.railSearchDepth;
  const strong = live.filter((gate) => power[gate] >= leastPower);
  const peaks = likelyPeaks(survey, strong);
  const rails = highest(strong, peaks, SIGNAL.railGates).flatMap((gate) =>
    extremesOf(series[gate]).pile < SIGNAL.railPile ? [] : railsOf(series[gate]),
  );
  if (!rails.length) return undefined;
  const rail = Math.min(...rails);
  // A weak gate reaches the rail only by an impulse, which can be bridged.
  const gates = above(live, power, rail ** 2 / SIGNAL.railReachDepth).filter(
    (gate) => extremesOf(series[gate]).peak >= rail,
  );
  return { rail, gates };
}
