import { MIN_POINTS } from '../../spectrum/segments.js';
import { median } from '../../statistics/descriptive.js';
import { LEAST_ERROR_MS, MAX_PERIOD, type Clock } from './clock.js';
import { spread, type Run } from './log.js';

// Finds where time stamps leave a straight line. Every Run here counts stamps, not entries of a log.

/** The stamps of some pulses, and those pulses' places in the file. */
export interface Stamps {
  timeMs: Float64Array;
  place: Float64Array;
}

/** The stretches that are even, and those breaks between them that are lost pulses, not changes of PRT. */
export interface Pieces {
  even: Run[];
  gaps: number[];
}

/** External triggers jitter, so PRTs that differ by less than this share are the same. */
export const PRT_TOLERANCE = 0.003;
/** A radar's oscillator and its computer's clock can differ by this share. */
export const CLOCK_DRIFT = 5e-4;
/** A stamp that was merely taken late is followed within this many pulses by one that is on time. */
const CATCH_UP = 8;
/** A multiple of the periods of the usual staggers, so that a mean over it is their mean PRT. */
const SPAN = 12;

export function slopeMs({ timeMs, place }: Stamps, first: number, last: number): number {
  return (timeMs[last] - timeMs[first]) / (place[last] - place[first]);
}

/** The usual step of some stamps, from the slopes of a few stretches `span` long. */
function usualStepMs(stamps: Stamps, { start, end }: Run, span: number): number {
  const firsts = spread(start, end - start - span, 32);
  const slopes = new Float64Array(firsts.length);
  for (let i = 0; i < firsts.length; i++) slopes[i] = slopeMs(stamps, firsts[i], firsts[i] + span);
  // The lower of two middle values, because lost pulses only ever lengthen a step.
  return slopes.sort()[(slopes.length - 1) >> 1];
}

/** Stamps with the step that they should keep, and the most by which the difference of two can be wrong. */
interface Paced extends Stamps {
  stepMs: number;
  errorMs: number;
}

function lateMs({ timeMs, place, stepMs }: Paced, from: number, to: number): number {
  return timeMs[to] - timeMs[from] - stepMs * (place[to] - place[from]);
}

function isOnTime(paced: Paced, from: number, to: number): boolean {
  const { place, stepMs, errorMs } = paced;
  return Math.abs(lateMs(paced, from, to)) <= errorMs + PRT_TOLERANCE * stepMs * (place[to] - place[from]);
}

/** The first stamp from `from` on whose step is not the usual one, or else `end`. */
function nextOddStep(paced: Paced, from: number, end: number, skimmed: boolean): number {
  const { place } = paced;
  let i = from;
  while (i < end && (isOnTime(paced, i - 1, i) || (skimmed && place[i] - place[i - 1] > 1))) i++;
  return i;
}

/**
 * Cuts wherever one step is not the usual step and the stamps after it do not come back. Stray stamps are put right
 * in place. Across pulses left out of a skimmed log nothing is judged, unless the stamps are held anyway.
 */
export function cutAtJumps(stamps: Stamps, run: Run, clock: Clock, skimmed: boolean): Pieces {
  const { timeMs, place } = stamps;
  const { start, end } = run;
  const span = Math.max(1, Math.min(SPAN, (end - start) >> 2));
  const stepMs = usualStepMs(stamps, run, span);
  const paced = { timeMs, place, stepMs, errorMs: clock.errorMs * (1 + 1 / span) };

  const pieces: Pieces = { even: [], gaps: [] };
  let first = start;
  let jumpsInARow = 0;
  const closeJumps = (): void => {
    // Many jumps in a row are pulses of another PRT.
    if (jumpsInARow && jumpsInARow <= 3 && Math.abs(lateMs(paced, first - jumpsInARow, first)) > stepMs / 2)
      pieces.gaps.push(first);
    jumpsInARow = 0;
  };
  for (let i = start + 1; i < end; i++) {
    const odd = nextOddStep(paced, i, end, skimmed);
    if (odd > i) closeJumps();
    if (odd === end) break;
    i = odd;
    const horizon = Math.min(end, i + 1 + CATCH_UP);
    let back = i + 1;
    while (back < horizon && !isOnTime(paced, i - 1, back)) back++;
    if (back < horizon) {
      closeJumps();
      for (let stray = i; stray < back; stray++) timeMs[stray] -= lateMs(paced, i - 1, stray);
      i = back;
    } else {
      pieces.even.push({ start: first, end: i });
      first = i;
      jumpsInARow++;
    }
  }
  closeJumps();
  pieces.even.push({ start: first, end });
  return pieces;
}

/** The stamp that lies furthest off the line through a run's ends, if any is too far off; else 0. */
function furthestOff(stamps: Stamps, { start, end }: Run, clock: Clock): number {
  const { timeMs, place } = stamps;
  const stepMs = slopeMs(stamps, start, end - 1);
  let furthest = 0;
  let mostMs = 2 * (clock.errorMs + stepMs) + CLOCK_DRIFT * (timeMs[end - 1] - timeMs[start]);
  for (let i = start + 1; i < end - 1; i++) {
    const offMs = Math.abs(timeMs[i] - timeMs[start] - stepMs * (place[i] - place[start]));
    if (offMs > mostMs) furthest = i;
    mostMs = Math.max(mostMs, offMs);
  }
  return furthest;
}

/** Cuts where the line bends: a change of PRT that is too small to show in any one step. */
export function cutAtBends(stamps: Stamps, run: Run, clock: Clock, depth = 0): Run[] {
  const { start, end } = run;
  const furthest = furthestOff(stamps, run, clock);
  if (!furthest) return [run];
  if (depth === 32) return [];
  const halves = [
    { start, end: furthest },
    { start: furthest, end },
  ];
  return halves.flatMap((half) => cutAtBends(stamps, half, clock, depth + 1));
}

/**
 * The most that cutting stamps to whole ticks can shift their mean from one stretch to the next. The error is a
 * sawtooth, and each of its harmonics averages out only if it beats quickly against the stamps.
 */
function sawtoothMs(resolutionMs: number, spacingMs: number, stamps: number): number {
  let sum = 0;
  for (let k = 1; k <= 16 && resolutionMs; k++) {
    const beat = Math.abs(Math.sin((Math.PI * k * spacingMs) / resolutionMs));
    sum += Math.min(1.45, 2 / (stamps * beat)) / (Math.PI * k);
  }
  return resolutionMs * Math.min(sum, 1);
}

/**
 * With coarse or jittery stamps, a lost pulse shows only as a shift in the mean lateness of many. Its place is then
 * known only roughly, so the pulses about it are left out.
 */
export function cutAtShifts(stamps: Stamps, run: Run, clock: Clock): Pieces {
  const { timeMs, place } = stamps;
  const { start, end } = run;
  const stepMs = slopeMs(stamps, start, end - 1);
  // Enough stamps that half a step is six standard errors of the difference of two means.
  const needed = 288 * ((clock.jitterMs + clock.resolutionMs / 4) / stepMs) ** 2;
  const width = Math.min(Math.max(Math.ceil(needed), MIN_POINTS), 512, (end - start) >> 2);
  if (!(width >= 4)) return { even: [run], gaps: [] };
  const spacingMs = (timeMs[end - 1] - timeMs[start]) / (end - 1 - start);
  const cutMs = clock.heldMs ? clock.resolutionMs : sawtoothMs(clock.resolutionMs, spacingMs, width);
  const limitMs = Math.max(
    stepMs / 2,
    cutMs + Math.max(stepMs / 4, 6 * clock.jitterMs * Math.sqrt(2 / width)),
  );

  const sums = new Float64Array(end - start + 1);
  for (let i = start; i < end; i++)
    sums[i - start + 1] = sums[i - start] + timeMs[i] - timeMs[start] - stepMs * (place[i] - place[start]);
  // The step came from two stamps, so the lateness has a slight trend of its own.
  const trendMs = (sums[end - start] - sums[end - start - width] - sums[width]) / (end - start - width);
  const shiftMs = (i: number): number =>
    Math.abs((sums[i - start + width] - 2 * sums[i - start] + sums[i - start - width]) / width - trendMs);

  const pieces: Pieces = { even: [], gaps: [] };
  let first = start;
  for (let i = start + width; i <= end - width; i++) {
    if (!(shiftMs(i) > limitMs)) continue;
    let [from, to, peakMs] = [i, i, 0];
    for (; i <= Math.min(end - width, to + width); i++) {
      if (shiftMs(i) > limitMs) [to, peakMs] = [i, Math.max(peakMs, shiftMs(i))];
    }
    while (shiftMs(from) < 0.7 * peakMs) from++;
    while (shiftMs(to) < 0.7 * peakMs) to--;
    // A shift that is still growing where the search must stop may lie beyond it.
    if (from > start + width) pieces.even.push({ start: first, end: from - 1 });
    first = to < end - width ? to + 1 : end;
    pieces.gaps.push(to);
  }
  if (first < end) pieces.even.push({ start: first, end });
  return pieces;
}

/** How far the known steps between some times differ. */
function rangeOfStepsMs(timesMs: Float64Array): number {
  let leastMs = Infinity;
  let mostMs = -Infinity;
  for (let i = 1; i < timesMs.length; i++) {
    const stepMs = timesMs[i] - timesMs[i - 1];
    if (stepMs < leastMs) leastMs = stepMs;
    if (stepMs > mostMs) mostMs = stepMs;
  }
  return mostMs - leastMs;
}

/** The PRTs of a repeating pattern in the times of successive pulses, NaN where unknown; undefined if they are even. */
export function staggerMs(timesMs: Float64Array, clock: Clock): number[] | undefined {
  const leastMs = Math.max(0.03 * clock.stepMs, clock.resolutionMs) + LEAST_ERROR_MS;
  if (!(rangeOfStepsMs(timesMs) > leastMs)) return undefined;
  const stepsMs = timesMs.subarray(1).map((timeMs, i) => timeMs - timesMs[i]);
  const known = stepsMs.filter(Number.isFinite);
  for (let period = 2; period <= Math.min(MAX_PERIOD, known.length / 4); period++) {
    const prtsMs = Array.from({ length: period }, (_, phase) =>
      median(stepsMs.filter((step, i) => i % period === phase && Number.isFinite(step))),
    );
    if (
      Math.max(...prtsMs) - Math.min(...prtsMs) >
      leastMs + 14 * clock.jitterMs * Math.sqrt(period / known.length)
    )
      return prtsMs;
  }
  return undefined;
}
