import { mean, median, quantile } from '../../statistics/descriptive.js';
import { spread, type PulseLog } from './log.js';

// How far a file's time stamps can be trusted, judged from the stamps themselves.

export interface Clock {
  /** The usual time from one pulse to the next. */
  stepMs: number;
  /** The steps are whole multiples of this, whether they were cut to it or are exact. 0 if of nothing round. */
  tickMs: number;
  /** A stamp that is used can be early by up to this much, because it was cut to whole ticks. */
  resolutionMs: number;
  /** The standard deviation of a stamp, apart from its resolution. */
  jitterMs: number;
  /** The most by which the difference of two stamps that are used can be wrong. */
  errorMs: number;
  /** Set when one stamp serves many pulses, to the time between stamps. Only the first pulse of each is then used. */
  heldMs?: number;
}

/** Stamps in whole microseconds, and their rounding to double precision, err by less than this. */
export const LEAST_ERROR_MS = 0.002;
/** No radar's pulses are this close, so two such stamps are one. */
export const SAME_STAMP_MS = 0.01;
/** The longest repeating pattern of PRTs that is looked for, in pulses. */
export const MAX_PERIOD = 8;

/** Round ticks, and those of seconds that are stored in single precision; the coarsest first. */
const TICKS_MS = [1, 0.1, 0.01, ...[10, 11, 12, 13, 14, 15, 16, 17].map((bits) => 1000 * 2 ** -bits)].sort(
  (x, y) => y - x,
);
/** What double precision does to the difference of two times since 1970. */
const ROUNDING_MS = 0.0006;
const SAMPLES = 400;
const [EARLIEST_MS, LATEST_MS] = [Date.UTC(1990, 0), Date.UTC(2100, 0)];

/** A clock that was never set counts from 1970, or from the first day of GPS in 1980. */
export function plausibleTime(timeMs: number): number | undefined {
  return timeMs >= EARLIEST_MS && timeMs < LATEST_MS ? timeMs : undefined;
}

/** How far the values at some places differ from those `lag` places on, where both are known. */
function differencesAt(
  values: ArrayLike<number>,
  length: number,
  places: readonly number[],
  lag: number,
): number[] {
  const differences: number[] = [];
  for (let i = 0; i < places.length && places[i] + lag < length; i++) {
    const difference = Math.abs(values[places[i] + lag] - values[places[i]]);
    if (Number.isFinite(difference)) differences.push(difference);
  }
  return differences;
}

/**
 * The upper quartile of the differences between values a few places apart, at the distance where it is least. A
 * repeating pattern, such as a staggered PRT, cancels at its own period, so this measures only what is random.
 */
export function randomScatter(values: ArrayLike<number>, length: number): number {
  const places = spread(0, length, SAMPLES);
  let least = Infinity;
  for (let lag = 1; lag <= MAX_PERIOD && least > LEAST_ERROR_MS; lag++) {
    const differences = differencesAt(values, length, places, lag);
    if (differences.length >= 8) least = Math.min(least, quantile(differences, 0.75));
  }
  return least > LEAST_ERROR_MS && least < Infinity ? least : 0;
}

function near(xMs: number, yMs: number): boolean {
  return Math.abs(xMs - yMs) < ROUNDING_MS;
}

function countMultiples(stepsMs: Float64Array, tickMs: number): number {
  let count = 0;
  for (let i = 0; i < stepsMs.length; i++)
    if (near(stepsMs[i], tickMs * Math.round(stepsMs[i] / tickMs))) count++;
  return count;
}

/** The ticks of which nearly all steps are whole multiples, the coarsest first. */
function ticksOf(sampledMs: Float64Array): number[] {
  return TICKS_MS.filter((tickMs) => countMultiples(sampledMs, tickMs) >= 0.95 * sampledMs.length);
}

/** The entries whose step differs by one tick from the steps on both sides. */
function slipsIn(log: PulseLog, stepsMs: Float64Array, tickMs: number): number[] {
  const slips: number[] = [];
  for (let i = 1; i < log.length - 1; i++) {
    if (near(Math.abs(stepsMs[i] - stepsMs[i - 1]), tickMs) && near(stepsMs[i + 1], stepsMs[i - 1]))
      slips.push(i);
  }
  return slips;
}

/**
 * Whether stamps in whole ticks were cut to them. Exact stamps of a round PRT are whole ticks too, so there must be
 * a sign of cutting: steps that slip by one tick and back, or a header whose PRT is not quite the step.
 */
function wereCut(log: PulseLog, stepsMs: Float64Array, usualMs: number, tickMs: number): boolean {
  const slips = slipsIn(log, stepsMs, tickMs);
  // Steps that take turns, of which the header names one or both, are real.
  const isStagger =
    slips.length > 0.9 * log.length && log.shareOf(({ prtMs }, i) => near(stepsMs[i], prtMs[i])) > 0.45;
  if (isStagger || !near(tickMs, usualMs)) return slips.length > 0 && !isStagger;
  // Where the tick is the PRT, a slip looks just like a lost pulse. It is taken for one unless the header leads us to
  // expect slips, or they come as regularly as slips do.
  const statedMs = median(
    spread(0, log.length, SAMPLES)
      .map((i) => log.prtMs[i])
      .filter(Number.isFinite),
  );
  const headerOff = Math.abs(statedMs / tickMs - 1);
  if (headerOff < 0.1) return headerOff > 1e-6;
  const long = slips.filter((i) => stepsMs[i] > stepsMs[i - 1]);
  const intervals = long
    .slice(1)
    .flatMap((end, i) => (log.isSkimmed({ start: long[i], end }) ? [] : end - long[i]));
  const usual = median(intervals);
  return (
    intervals.length >= 3 &&
    intervals.filter((each) => Math.abs(each - usual) <= 1).length > 0.7 * intervals.length
  );
}

function clockWith(
  stepMs: number,
  tickMs: number,
  resolutionMs: number,
  scatterMs: number,
  heldMs?: number,
): Clock {
  // A difference of two steps holds four stamps, and the upper quartile of its size is 1.15 standard deviations.
  const jitterMs = Math.max(0, scatterMs - resolutionMs - LEAST_ERROR_MS) / 2.3;
  const errorMs = LEAST_ERROR_MS + resolutionMs + 6 * Math.SQRT2 * jitterMs;
  return { stepMs, tickMs, resolutionMs, jitterMs, errorMs, heldMs };
}

/** The first pulse to get a new stamp is late for it by less than one PRT, however long the stamp is then held. */
function heldClock(log: PulseLog, stepsMs: Float64Array, heldMs: number): Clock {
  const ticks: { ms: number; pulses: number }[] = [];
  for (let i = 1, last = NaN; i < log.length; i++) {
    if (!(Math.abs(stepsMs[i]) >= SAME_STAMP_MS)) continue;
    if (last) ticks.push({ ms: log.timeMs[i] - log.timeMs[last], pulses: log.place[i] - log.place[last] });
    last = i;
  }
  const stepMs = median(ticks.map(({ ms, pulses }) => ms / pulses));
  const scatterMs = quantile(
    ticks.map(({ ms, pulses }) => Math.abs(ms - stepMs * pulses)),
    0.5,
  );
  return clockWith(stepMs, heldMs, stepMs || heldMs, 2 * scatterMs - stepMs || 0, heldMs);
}

/** The time from the pulse before to an entry's; NaN if that pulse is not in the log. */
export function stepMsAt(log: PulseLog, i: number): number {
  return i > 0 && log.stepTo(i) === 1 ? log.timeMs[i] - log.timeMs[i - 1] : NaN;
}

function stepsOf(log: PulseLog): Float64Array {
  const stepsMs = new Float64Array(log.length);
  for (let i = 0; i < log.length; i++) stepsMs[i] = stepMsAt(log, i);
  return stepsMs;
}

function countWithin(values: Float64Array, least: number, most: number): number {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] >= least && values[i] < most) count++;
  return count;
}

/** Undefined if the pulses have no stamps, or the clock stands still. */
export function clockOf(log: PulseLog): Clock | undefined {
  const stepsMs = stepsOf(log);
  const advances = countWithin(stepsMs, SAME_STAMP_MS, Infinity);
  if (!advances) return undefined;
  const repeats = countWithin(stepsMs, -SAME_STAMP_MS, SAME_STAMP_MS);
  const some = Float64Array.from(spread(0, log.length, SAMPLES), (i) => stepsMs[i]);
  const sampled = (2 * advances > log.length ? some : stepsMs).filter((stepMs) => stepMs >= SAME_STAMP_MS);
  const usualMs = median(sampled);
  const repeated = repeats / (repeats + advances);
  if (repeated > 0.5 && usualMs > 1.5) return heldClock(log, stepsMs, usualMs);
  const isCoarse = countWithin(stepsMs, -ROUNDING_MS, ROUNDING_MS) > 0.02 * advances || repeated > 0.25;
  const ticksMs = isCoarse ? [usualMs] : ticksOf(sampled);
  // Stamps of a nearly round PRT step by a coarser tick than they were cut to, but for the few that slip.
  const resolutionMs = isCoarse
    ? usualMs
    : (ticksMs.find((each) => wereCut(log, stepsMs, usualMs, each)) ?? 0);
  const tickMs = resolutionMs || (ticksMs[0] ?? 0);
  const stepMs = mean(some.filter((step) => Math.abs(step) < 3 * usualMs)) || usualMs;
  return clockWith(stepMs, tickMs, resolutionMs, randomScatter(stepsMs, log.length));
}
