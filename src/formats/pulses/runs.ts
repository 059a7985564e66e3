import { clockOf, LEAST_ERROR_MS, randomScatter, SAME_STAMP_MS, stepMsAt, type Clock } from './clock.js';
import { BLANK, GAP, type PulseLog, type Run } from './log.js';
import { switches, type Polarisation } from './polarisation.js';
import { cutByTimes, isWorthKeeping, prtsDiffer, type EvenRun } from './timed-runs.js';

// Cuts a beam into runs of evenly spaced pulses: first by what the headers say, then by the time stamps.

/** What holds for a whole file. */
export interface Timing {
  clock?: Clock;
  /** Whether the pulse counter counts pulses. */
  counts: boolean;
  /** How far the header's PRT strays at random. Infinite if it only repeats the steps of a rough clock. */
  headerErrorMs: number;
}

export interface EvenRuns {
  /** Those long enough for a spectrum, and any that touch an end of the log. */
  runs: EvenRun[];
  /** Losses that only the times show. */
  gaps: number;
  /** The PRTs of a stagger that the times show. */
  staggerMs?: number[];
}

const countsOne = ({ counter }: PulseLog, i: number): boolean => (counter[i] - counter[i - 1]) >>> 0 === 1;
const countsAny = ({ counter }: PulseLog, i: number): boolean => counter[i] !== counter[i - 1];
const statesOtherStep = (log: PulseLog, i: number): boolean =>
  Math.abs(log.prtMs[i] - stepMsAt(log, i)) > LEAST_ERROR_MS;

export function timingOf(log: PulseLog): Timing {
  const clock = clockOf(log);
  // A counter that seldom rises by one counts something else. With no clock to go by, its jumps are still heeded.
  const counts = clock ? log.shareOf(countsOne) > 0.5 : log.shareOf(countsAny) > 0;
  const isRough = clock !== undefined && clock.errorMs > SAME_STAMP_MS;
  if (isRough && log.shareOf(statesOtherStep) < 0.05) return { clock, counts, headerErrorMs: Infinity };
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
  return Math.abs(stepMsAt(log, i) - stepMsAt(log, i - 1)) < changeMs / 2;
}

/** Where the run that starts at an entry ends, going by the headers, and whether a pulse was lost there. */
function endByHeaders(
  log: PulseLog,
  start: number,
  limit: number,
  timing: Timing,
  polarisation: Polarisation,
): { end: number; isLoss: boolean } {
  const { flags, prtMs, geometry } = log;
  const errorMs = timing.headerErrorMs;
  let end = start + 1;
  // A pulse's PRT is the time since the one before, so the first pulse's says nothing of this run.
  for (let runMs = NaN; end < limit; end++) {
    if (flags[end] & (GAP | BLANK) || geometry[end] !== geometry[start]) break;
    const shouldSwitch = polarisation === 'alternates' && log.stepTo(end) % 2 === 1;
    if (polarisation !== 'fixed' && switches(log, end) !== shouldSwitch) break;
    if (Number.isNaN(runMs)) runMs = prtMs[end];
    if (!prtsDiffer(runMs, prtMs[end], errorMs)) continue;
    if (!isDisproved(log, end, Math.abs(prtMs[end] - runMs), timing.clock)) {
      const isLone =
        end + 2 < limit &&
        !prtsDiffer(runMs, prtMs[end + 1], errorMs) &&
        !prtsDiffer(runMs, prtMs[end + 2], errorMs);
      return { end, isLoss: isLone && prtMs[end] > 1.5 * runMs };
    }
    runMs = prtMs[end];
  }
  return { end, isLoss: false };
}

function cutByHeaders(
  log: PulseLog,
  beam: Run,
  timing: Timing,
  polarisation: Polarisation,
  found: EvenRuns,
): Run[] {
  const runs: Run[] = [];
  for (let start = beam.start; start < beam.end; start++) {
    if (log.flags[start] & BLANK) continue;
    const { end, isLoss } = endByHeaders(log, start, beam.end, timing, polarisation);
    if (isLoss) found.gaps++;
    runs.push({ start, end });
    start = end - 1;
  }
  return runs;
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
