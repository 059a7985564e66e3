import type { Segment } from '../spectrum/engine.js';
import { isLive, steadyPower } from '../spectrum/survey.js';

// A converter's rail shows as samples that pile up on the largest or smallest value of I or Q.

/** The gates with the highest likely peaks are searched for a rail: if any gate clips for long, they do. */
const GATES_SEARCHED = 3;
const LEAST_PILE = 6;
/** A steady echo with less noise than one count also piles up, but on one of only a few values. */
const LEAST_SPAN_STEPS = 12;

/** The live gates, most powerful first. */
export function byPower({ survey: { power }, series }: Segment): number[] {
  return [...series.keys()].filter((gate) => isLive(power[gate])).sort((x, y) => power[y] - power[x]);
}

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
  if (!(top > 0) || atTop < LEAST_PILE + 3 * atNext) return Infinity;
  const values = new Set<number>();
  for (let at = part; at < iq.length && values.size < LEAST_SPAN_STEPS; at += 2) values.add(iq[at]);
  return values.size < LEAST_SPAN_STEPS ? Infinity : top;
}

function peakOf(iq: Float32Array): number {
  let peak = 0;
  for (let at = 0; at < iq.length; at++) if (Math.abs(iq[at]) > peak) peak = Math.abs(iq[at]);
  return peak;
}

/** Whether a gate is at its peak in its first, middle or last pulse, as one that never leaves a rail must be. */
function isPinned(iq: Float32Array): boolean {
  const [peak, middle] = [peakOf(iq), 2 * (iq.length >> 2)];
  return [0, middle, iq.length - 2].some((at) => Math.max(Math.abs(iq[at]), Math.abs(iq[at + 1])) === peak);
}

/** Which of a gate's four extremes are rails, by size. */
function railsOf(iq: Float32Array): number[] {
  return [railOf(iq, 0, 1), railOf(iq, 0, -1), railOf(iq, 1, 1), railOf(iq, 1, -1)].filter(Number.isFinite);
}

/** The rail, and the gates that reach it. `strongest` are the live gates, most powerful first. */
export function findClipping(
  { series, survey }: Segment,
  strongest: readonly number[],
): { rail: number; gates: number[] } | undefined {
  const { meanI, meanQ, power } = survey;
  const likelyPeak = (gate: number): number =>
    Math.max(Math.abs(meanI[gate]), Math.abs(meanQ[gate])) +
    2 * Math.sqrt(Math.max(0, power[gate] - steadyPower(survey, gate)));
  const likeliest = strongest
    .filter((gate) => power[gate] >= power[strongest[0]] / 8)
    .sort((x, y) => likelyPeak(y) - likelyPeak(x));
  const rails: number[] = [];
  let searched = 0;
  for (const gate of likeliest) {
    const own = railsOf(series[gate]);
    rails.push(...own);
    // A gate that never leaves the rail has no pile to show, so the search goes on past it.
    if ((own.length || !isPinned(series[gate])) && ++searched === GATES_SEARCHED) break;
  }
  if (!rails.length) return undefined;
  const rail = Math.min(...rails);
  // A weak gate reaches the rail only by an impulse, which can be bridged.
  const gates = strongest.filter(
    (gate) => survey.power[gate] > rail ** 2 / 32 && peakOf(series[gate]) >= rail,
  );
  return { rail, gates };
}
