import { MIN_POINTS } from '../../spectrum/segments.js';
import { clockOf, LEAST_ERROR_MS, randomScatter, SAME_STAMP_MS, type Clock } from './clock.js';
import { BLANK, GAP, HORIZONTAL, type PulseLog, type Run } from './log.js';
import type { Polarisation } from './polarisation.js';
import { cutAtBends, cutAtJumps, cutAtShifts, PRT_TOLERANCE, staggerMs, type Stamps } from './stamps.js';

// Cuts a beam into runs of evenly spaced pulses: first by what the headers say, then by the time stamps.

/** What holds for a whole file. */
export interface Timing {
  clock?: Clock;
  /** Whether the pulse counter counts pulses. */
  counts: boolean;
  /** How far the header's PRT strays at random. Infinite if it only repeats the steps of a rough clock. */
  headerErrorMs: number;
}

export interface EvenRun extends Run {
  /** The time from the run's first usable stamp to its last, and the pulses between them. */
  timed?: { ms: number; pulses: number };
}

export interface EvenRuns {
  /** Those long enough for a spectrum, and any that touch an end of the log. */
  runs: EvenRun[];
  /** Losses that only the times show. */
  gaps: number;
  /** The PRTs of a stagger that the times show. */
  staggerMs?: number[];
}

const STAGGER_STEPS = 480;
/** PRTs in one beam that the times alone can sort out. */
const MAX_PRTS = 4;

/** An unknown PRT differs from nothing. */
export function prtsDiffer(xMs: number, yMs: number, errorMs = 0): boolean {
  return Math.abs(xMs - yMs) > LEAST_ERROR_MS + PRT_TOLERANCE * xMs + errorMs;
}

function stepMs(log: PulseLog, i: number): number {
  return log.stepTo(i) === 1 ? log.timeMs[i] - log.timeMs[i - 1] : NaN;
}

export function timingOf(log: PulseLog): Timing {
  const clock = clockOf(log);
  const counted = (i: number): number => (log.counter[i] - log.counter[i - 1]) >>> 0;
  // A counter that seldom rises by one counts something else. With no clock to go by, its jumps are still heeded.
  const counts = clock
    ? log.shareOf((i) => counted(i) === 1) > 0.5
    : log.shareOf((i) => counted(i) !== 0) > 0;
  const isRough = clock !== undefined && clock.errorMs > SAME_STAMP_MS;
  if (isRough && log.shareOf((i) => Math.abs(log.prtMs[i] - stepMs(log, i)) > LEAST_ERROR_MS) < 0.05)
    return { clock, counts, headerErrorMs: Infinity };
  const scatterMs = randomScatter(log.prtMs, log.length);
  // With no times to show otherwise, a PRT that strays far must be taken at its word.
  const mostMs = clock && !clock.heldMs ? Infinity : 0.05 * log.prtMs[log.length >> 1] || 0;
  return { clock, counts, headerErrorMs: Math.min(5 * scatterMs, mostMs) };
}

/** Flags each jump of the pulse counter. Returns the number of places where the headers show a loss. */
export function markGaps(log: PulseLog, { counts }: Timing): number {
  let gaps = 0;
  for (let i = 1; i < log.length; i++) {
    if (counts && (log.counter[i] - log.counter[i - 1]) >>> 0 !== log.stepTo(i)) log.flags[i] |= GAP;
    if (log.flags[i] & GAP && (i === 1 || !(log.flags[i - 1] & GAP))) gaps++;
  }
  return gaps;
}

/** Whether the stamps are good enough to show that a change in the header's PRT did not happen. */
function isDisproved(log: PulseLog, i: number, changeMs: number, clock: Clock | undefined): boolean {
  if (!clock || changeMs <= 2 * clock.tickMs || changeMs < 4 * (clock.errorMs - LEAST_ERROR_MS)) return false;
  return Math.abs(stepMs(log, i) - stepMs(log, i - 1)) < changeMs / 2;
}

function cutByHeaders(
  log: PulseLog,
  beam: Run,
  timing: Timing,
  polarisation: Polarisation,
  found: EvenRuns,
): Run[] {
  const { flags, prtMs, geometry } = log;
  const differs = (xMs: number, i: number): boolean => prtsDiffer(xMs, prtMs[i], timing.headerErrorMs);
  const runs: Run[] = [];
  for (let start = beam.start, end = start + 1; start < beam.end; start = end++) {
    if (flags[start] & BLANK) continue;
    // A pulse's PRT is the time since the one before, so the first pulse's says nothing of this run.
    for (let runMs = NaN; end < beam.end; end++) {
      if (flags[end] & (GAP | BLANK) || geometry[end] !== geometry[start]) break;
      const switched = ((flags[end] ^ flags[end - 1]) & HORIZONTAL) !== 0;
      const shouldSwitch = polarisation === 'alternates' && log.stepTo(end) % 2 === 1;
      if (polarisation !== 'fixed' && switched !== shouldSwitch) break;
      if (Number.isNaN(runMs)) runMs = prtMs[end];
      if (!differs(runMs, end)) continue;
      if (!isDisproved(log, end, Math.abs(prtMs[end] - runMs), timing.clock)) {
        const isLone = end + 2 < beam.end && !differs(runMs, end + 1) && !differs(runMs, end + 2);
        if (isLone && prtMs[end] > 1.5 * runMs) found.gaps++;
        break;
      }
      runMs = prtMs[end];
    }
    runs.push({ start, end });
  }
  return runs;
}

/** The stamps of a run that tell the time, and their entries in the log. */
function stampsOf(log: PulseLog, { start, end }: Run, clock: Clock): Stamps & { entries: Uint32Array } {
  const [timeMs, place, entries] = [
    new Float64Array(end - start),
    new Float64Array(end - start),
    new Uint32Array(end - start),
  ];
  let count = 0;
  for (let i = start; i < end; i++) {
    const isFresh = !clock.heldMs || (i > start && Math.abs(stepMs(log, i)) >= SAME_STAMP_MS);
    if (!isFresh || !Number.isFinite(log.timeMs[i])) continue;
    timeMs[count] = log.timeMs[i];
    place[count] = log.place[i];
    entries[count++] = i;
  }
  return { timeMs, place, entries: entries.subarray(0, count) };
}

function staggerIn(log: PulseLog, { start, end }: Run, clock: Clock): number[] | undefined {
  const stepsMs: number[] = [];
  for (let i = start + 1; i < Math.min(end, start + STAGGER_STEPS) && log.stepTo(i) === 1; i++)
    stepsMs.push(stepMs(log, i));
  return clock.heldMs ? undefined : staggerMs(stepsMs, clock);
}

/** Here `gaps` are entries of the log. */
interface Timed {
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

function cutByTimes(log: PulseLog, run: Run, clock: Clock, depth = 1): Timed {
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

function isWorthKeeping(log: PulseLog, run: Run): boolean {
  return log.pulsesIn(run) >= MIN_POINTS || run.start === 0 || run.end === log.length;
}

/** Cuts a beam wherever its pulses stop being one evenly spaced series. The log's gaps must have been marked. */
export function evenRuns(log: PulseLog, beam: Run, timing: Timing, polarisation: Polarisation): EvenRuns {
  const found: EvenRuns = { runs: [], gaps: 0 };
  const { clock } = timing;
  found.runs = cutByHeaders(log, beam, timing, polarisation, found)
    .filter((run) => isWorthKeeping(log, run))
    .flatMap((run) => {
      if (!clock) return run;
      const timed = cutByTimes(log, run, clock);
      found.gaps += timed.gaps.length;
      found.staggerMs ??= timed.staggerMs;
      return timed.runs;
    });
  return found;
}
