import { MIN_POINTS } from '../../spectrum/segments.js';
import { LEAST_ERROR_MS, SAME_STAMP_MS, stepMsAt, type Clock } from './clock.js';
import type { PulseLog, Run } from './log.js';
import { cutAtBends, cutAtJumps, cutAtShifts, PRT_TOLERANCE, staggerMs, type Stamps } from './stamps.js';

// Cuts a run of pulses into those that their time stamps show to be evenly spaced.

export interface EvenRun extends Run {
  /** The time from the run's first usable stamp to its last, and the pulses between them. */
  timed?: { ms: number; pulses: number };
}

const STAGGER_STEPS = 480;
/** PRTs in one beam that the times alone can sort out. */
const MAX_PRTS = 4;

/** An unknown PRT differs from nothing. */
export function prtsDiffer(xMs: number, yMs: number, errorMs = 0): boolean {
  return Math.abs(xMs - yMs) > LEAST_ERROR_MS + PRT_TOLERANCE * xMs + errorMs;
}

/** The stamps of a run that tell the time, and their entries in the log. */
function stampsOf(log: PulseLog, { start, end }: Run, clock: Clock): Stamps & { entries: Uint32Array } {
  const timeMs = new Float64Array(end - start);
  const place = new Float64Array(end - start);
  const entries = new Uint32Array(end - start);
  let count = 0;
  for (let i = start; i < end; i++) {
    const isFresh = !clock.heldMs || (i > start && Math.abs(stepMsAt(log, i)) >= SAME_STAMP_MS);
    if (!isFresh || !Number.isFinite(log.timeMs[i])) continue;
    timeMs[count] = log.timeMs[i];
    place[count] = log.place[i];
    entries[count++] = i;
  }
  return { timeMs, place, entries: entries.subarray(0, count) };
}

function staggerIn(log: PulseLog, { start, end }: Run, clock: Clock): number[] | undefined {
  const limit = Math.min(end, start + STAGGER_STEPS);
  let last = start;
  while (last + 1 < limit && log.stepTo(last + 1) === 1) last++;
  return clock.heldMs ? undefined : staggerMs(log.timeMs.subarray(start, last + 1), clock);
}

/** Here `gaps` are entries of the log. */
export interface Timed {
  runs: EvenRun[];
  gaps: number[];
  staggerMs?: number[];
}

/** The runs that are even at the commonest PRT, or at one close to it. */
function cutAtUsualPrt(log: PulseLog, run: Run, clock: Clock): Timed {
  const stamps = stampsOf(log, run, clock);
  const { entries, timeMs, place } = stamps;
  if (entries.length < 2) return { runs: [run], gaps: [] };
  const skimmed = log.isSkimmed(run);
  const jumps = cutAtJumps(stamps, { start: 0, end: entries.length }, clock, skimmed);
  const straight = jumps.even.flatMap((piece) => cutAtBends(stamps, piece, clock));
  const shifts = straight.map((piece) =>
    skimmed || clock.errorMs < SAME_STAMP_MS
      ? { even: [piece], gaps: [] }
      : cutAtShifts(stamps, piece, clock),
  );

  const found: Timed = {
    runs: [],
    gaps: [jumps, ...shifts].flatMap(({ gaps }) => gaps.map((stamp) => entries[stamp])),
  };
  for (const piece of shifts.flatMap(({ even }) => even)) {
    const last = piece.end - 1;
    const start = piece.start ? entries[piece.start] : run.start;
    // A held stamp can be that of the first pulse after a loss, and look right by chance.
    const end = piece.end < entries.length ? entries[last] + (clock.heldMs ? 0 : 1) : run.end;
    if (end === start || !isWorthKeeping(log, { start, end })) continue;
    const stagger = staggerIn(log, { start, end }, clock);
    const timed = { ms: timeMs[last] - timeMs[piece.start], pulses: place[last] - place[piece.start] };
    if (stagger) found.staggerMs = stagger;
    else found.runs.push({ start, end, timed: timed.ms > 0 ? timed : undefined });
  }
  return found;
}

/** Whether a run's PRT differs from that of the longest of some others by more than a hidden loss could explain. */
function hasOtherPace({ timed }: EvenRun, others: readonly EvenRun[], clock: Clock): boolean {
  const usual = others.reduce((best, run) =>
    (run.timed?.pulses ?? 0) > (best.timed?.pulses ?? 0) ? run : best,
  ).timed;
  if (!timed || !usual) return false;
  return prtsDiffer(usual.ms / usual.pulses, timed.ms / timed.pulses, (3 * clock.errorMs) / timed.pulses);
}

export function cutByTimes(log: PulseLog, run: Run, clock: Clock, depth = 1): Timed {
  const isLong = (some: Run): boolean => log.pulsesIn(some) >= MIN_POINTS;
  const found = cutAtUsualPrt(log, run, clock);
  const usual = found.runs.filter(isLong);
  if (!usual.length) return { ...found, staggerMs: found.staggerMs ?? staggerIn(log, run, clock) };
  if (clock.heldMs || depth === MAX_PRTS) return found;
  // What lies between those runs may be even at another PRT.
  const between = [...usual, { start: run.end }].map(({ start }, i) => ({
    start: usual[i - 1]?.end ?? run.start,
    end: start,
  }));
  for (const rest of between.filter(isLong)) {
    const other = cutByTimes(log, rest, clock, depth + 1);
    if (!other.runs.some((each) => isLong(each) && hasOtherPace(each, usual, clock))) continue;
    found.runs = [
      ...found.runs.filter(({ start }) => start < rest.start || start >= rest.end),
      ...other.runs,
    ];
    found.gaps = [...found.gaps.filter((entry) => entry < rest.start || entry > rest.end), ...other.gaps];
  }
  found.runs.sort((x, y) => x.start - y.start);
  return found;
}

/** A short run is of use only at an end of the file, where it may run on into another. */
export function isWorthKeeping(log: PulseLog, run: Run): boolean {
  return log.pulsesIn(run) >= MIN_POINTS || run.start === 0 || run.end === log.length;
}
