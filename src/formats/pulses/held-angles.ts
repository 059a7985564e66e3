import { MIN_POINTS } from '../../spectrum/segments.js';
import { commonest, mean } from '../../statistics/descriptive.js';
import { turnDeg } from '../angles.js';
import { same, type PulseLog, type Run } from './log.js';

// Some radars refresh the angles only a few times a second. A turning antenna then leaves a staircase of angles, as a
// stepped scan does. This tells the two apart.

/** The time between two entries of a log, and how far it can be wrong. */
export interface Pace {
  elapsedMs(from: number, to: number): number;
  errorMs: number;
}

/** Pulses whose angles climb in even steps, one way. */
export interface Staircase extends Run {
  stepDeg: number;
  holdMs: number;
  steps: number;
  /** Whether the steps look like refreshes of a turning antenna's angles. */
  turning: boolean;
}

/** Pulses with one reading of the angles, and the step to the next reading. */
interface Tread extends Run {
  pulses: number;
  ms: number;
  azimuthStepDeg: number;
  elevationStepDeg: number;
}

/** No radar is known to refresh its angles more slowly than this, nor to turn its dish faster. */
const [MAX_HOLD_MS, MAX_RATE_DEG_PER_S] = [2100, 60];
/** Beams are not set closer together than this. */
const MIN_BEAM_STEP_DEG = 0.45;
/** An encoder's jitter does not add up to this much in one direction. */
const MIN_CLIMB_DEG = 0.3;

function treadsOf(log: PulseLog, pace: Pace): Tread[] {
  const { azimuthDeg, elevationDeg } = log;
  const treads: Tread[] = [];
  for (let start = 0, end = 1; start < log.length; start = end++) {
    while (
      end < log.length &&
      same(azimuthDeg[end], azimuthDeg[start]) &&
      same(elevationDeg[end], elevationDeg[start])
    )
      end++;
    const pulses = log.pulsesIn({ start, end });
    // Shorter treads are never taken for beams, and those at the ends of the file are kept only for their step.
    if (pulses < MIN_POINTS && start > 0 && end < log.length) continue;
    const next = Math.min(end, log.length - 1);
    treads.push({
      start,
      end,
      pulses,
      ms: pace.elapsedMs(start, next),
      azimuthStepDeg: turnDeg(azimuthDeg[start], azimuthDeg[next]) || 0,
      elevationStepDeg: turnDeg(elevationDeg[start], elevationDeg[next]) || 0,
    });
  }
  return treads;
}

function stepDeg(tread: Tread): number {
  return Math.hypot(tread.azimuthStepDeg, tread.elevationStepDeg);
}

/** Whether the step off a tread is much like the step onto it. */
function carriesOn(before: Tread, tread: Tread): boolean {
  const changeDeg = Math.hypot(
    tread.azimuthStepDeg - before.azimuthStepDeg,
    tread.elevationStepDeg - before.elevationStepDeg,
  );
  return (
    before.end === tread.start &&
    tread.ms <= MAX_HOLD_MS &&
    changeDeg < 0.6 * Math.max(stepDeg(before), stepDeg(tread))
  );
}

function relativeRange(values: readonly number[]): number {
  return (values.reduce((x, y) => Math.max(x, y)) - values.reduce((x, y) => Math.min(x, y))) / mean(values);
}

/** A stepped scan counts out its pulses, while a refresh follows a timer of its own. */
function followsTimer(treads: readonly Tread[], holdMs: number, pace: Pace): boolean {
  const lengths = treads.map((tread) => tread.pulses);
  const usual = commonest(lengths) ?? 0;
  const others = lengths.filter((length) => length !== usual);
  if (others.length < 0.2 * lengths.length && Number.isInteger(Math.log2(usual))) return false;
  if (others.length >= Math.max(2, 0.2 * lengths.length)) {
    if (others.every((length) => Math.abs(length - usual) === 1)) return true;
    if (relativeRange(treads.map((tread) => stepDeg(tread) / tread.ms)) < relativeRange(lengths) / 2)
      return true;
  }
  const errorMs = (holdMs / usual + pace.errorMs) / treads.length;
  const roundMs = [1000 / Math.round(1000 / holdMs), 1000 * Math.round(holdMs / 1000)];
  if (usual % 100) roundMs.push(50 * Math.round(holdMs / 50));
  return roundMs.some((periodMs) => Math.abs(periodMs - holdMs) <= errorMs);
}

function staircaseOf(
  treads: readonly Tread[],
  first: number,
  end: number,
  pace: Pace,
): Staircase | undefined {
  const inner = treads.slice(first, end);
  const [size, holdMs] = [mean(inner.map(stepDeg)), mean(inner.map((tread) => tread.ms))];
  if (inner.length < 2 || (inner.length + 1) * size < MIN_CLIMB_DEG) return undefined;
  const isSlowEnough = (1000 * size) / holdMs <= MAX_RATE_DEG_PER_S;
  const isFine = size < MIN_BEAM_STEP_DEG && holdMs < MAX_HOLD_MS / 2;
  // The treads on either side belong to it too, unless the antenna rested there.
  const [before, after] = [treads[first - 1], treads[end]];
  const joinsAfter = after?.start === treads[end - 1].end && after.ms < 1.5 * holdMs;
  return {
    start: before.ms < 1.5 * holdMs ? before.start : before.end,
    end: joinsAfter ? after.end : treads[end - 1].end,
    stepDeg: size,
    holdMs,
    steps: inner.length + 1,
    turning: isSlowEnough && (isFine || followsTimer(inner, holdMs, pace)),
  };
}

export function findStaircases(log: PulseLog, pace: Pace): Staircase[] {
  const treads = treadsOf(log, pace);
  const staircases: Staircase[] = [];
  for (let first = 1, end = 1; first < treads.length; first = end = Math.max(end, first + 1)) {
    const isAlike = (tread: Tread): boolean =>
      Math.abs(Math.log(tread.ms / treads[first].ms)) < Math.log(1.6);
    while (end < treads.length && carriesOn(treads[end - 1], treads[end]) && isAlike(treads[end])) end++;
    const staircase = staircaseOf(treads, first, end, pace);
    if (staircase) staircases.push(staircase);
  }
  return staircases;
}
