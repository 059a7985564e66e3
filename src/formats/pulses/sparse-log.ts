import { hasOneReading, jitterDeg, pointingAt, separationDeg } from './beam.js';
import { BLANK, HORIZONTAL, PulseLog, same, TRANSIT } from './log.js';
import { switches } from './polarisation.js';
import { timingOf, type Timing } from './runs.js';
import type { ByteRange } from './skim.js';
import { walk, type PulseStream } from './stream.js';
import { prtsDiffer } from './timed-runs.js';

// Logs a stream from few of its headers. It leaps ahead while the pulse that it lands on is what an unbroken series
// would have there, and halves the leap when it is not. So it closes in on each change, and walks through it.

/** These pulses, read in full, show how the file's clock, counter and encoder behave. */
const FIRST_PULSES = 256;
/** In pulses. A change that is undone within one leap is missed until its beam is read. */
const [MIN_LEAP, MAX_LEAP] = [8, 1024];
/** Where records vary in length, a leap can land a pulse further than it was aimed. */
const SHORTFALL = 2;
/** The pulses to walk through after closing in on a change. It doubles for as long as no leap succeeds. */
const [MIN_WALK, MAX_WALK] = [24, 384];
/** For angles that jitter: from two steps of a 16-bit encoder, to well under the spacing of beams. */
const [LEAST_TOLERANCE_DEG, MOST_TOLERANCE_DEG] = [0.012, 0.3];

interface Habits {
  timing: Timing;
  /** How far the angles at the two ends of a leap may differ. */
  toleranceDeg: number;
}

/** Whether the last entry is stamped as it would be after so many pulses at the pace kept since `anchor`. */
function isOnTime(log: PulseLog, pulses: number, anchor: number, { clock }: Timing): boolean {
  const to = log.length - 1;
  const from = to - 1;
  if (!clock) return same(log.timeMs[to], log.timeMs[from]);
  const known = log.place[from] - log.place[anchor];
  const paceMs = (log.timeMs[from] - log.timeMs[anchor]) / known;
  const paceErrorMs = clock.errorMs / known;
  const isAsStated = Math.abs(log.prtMs[to] - paceMs) <= paceErrorMs;
  const stepMs = isAsStated ? log.prtMs[to] : paceMs;
  const stepErrorMs = isAsStated ? 1e-4 * paceMs : paceErrorMs;
  return (
    Math.abs(log.timeMs[to] - log.timeMs[from] - pulses * stepMs) <= clock.errorMs + pulses * stepErrorMs
  );
}

/** Whether the last two entries' headers say the same, as the two ends of so many pulses of one dwell would. */
function isAlike(log: PulseLog, pulses: number, alternates: boolean, habits: Habits): boolean {
  const to = log.length - 1;
  const from = to - 1;
  const flags =
    (log.flags[from] & (TRANSIT | BLANK | HORIZONTAL)) ^ (alternates && pulses % 2 ? HORIZONTAL : 0);
  return (
    log.flags[to] === flags &&
    log.gates[to] === log.gates[from] &&
    log.geometry[to] === log.geometry[from] &&
    log.sweepNumber[to] === log.sweepNumber[from] &&
    !prtsDiffer(log.prtMs[from], log.prtMs[to], habits.timing.headerErrorMs) &&
    Number.isNaN(log.azimuthDeg[to]) === Number.isNaN(log.azimuthDeg[from]) &&
    separationDeg(log, to, pointingAt(log, from)) <= habits.toleranceDeg
  );
}

function touches(ranges: readonly ByteRange[], from: number, to: number): boolean {
  return ranges.some(([start, end]) => start < to && end > from);
}

/** What holds while a skim leaps on from the end of one walk. */
interface Leaping {
  stream: PulseStream;
  log: PulseLog;
  habits: Habits;
  thorough: readonly ByteRange[];
  /** An entry of the walk, since which the pace and the length of a record are measured. */
  anchor: number;
  alternates: boolean;
}

/** Logs the pulse about `leap` pulses on, if the series seems unbroken up to it. Returns where the next record starts. */
function tryLeap(
  { stream, log, habits, thorough, anchor, alternates }: Leaping,
  leap: number,
): number | undefined {
  const from = log.length - 1;
  const strideBytes = (log.offset[from] - log.offset[anchor]) / (log.place[from] - log.place[anchor]);
  const aim = log.offset[from] + Math.round(leap * strideBytes);
  if (touches(thorough, log.offset[from], aim + strideBytes)) return undefined;
  const offset = stream.pulseNear(aim, strideBytes);
  if (offset === undefined) return undefined;
  const next = stream.step(log, offset);
  const pulses = (log.counter[from + 1] - log.counter[from]) >>> 0;
  const slackBytes = Math.min(pulses * stream.slackBytes, (stream.otherRecordBytes ?? Infinity) / 2);
  const fits = Math.abs(offset - log.offset[from] - pulses * strideBytes) <= slackBytes;
  if (
    log.length === from + 2 &&
    fits &&
    isAlike(log, pulses, alternates, habits) &&
    isOnTime(log, pulses, anchor, habits.timing)
  ) {
    log.place[from + 1] = log.place[from] + pulses;
    return next;
  }
  log.length = from + 1;
  return undefined;
}

/**
 * Leaps on from the end of a walk as far as the series seems unbroken. Returns where the next record starts, if it got
 * anywhere. Beams tend to be equally long, so its leaps are short only about where it stopped last time, `likelyPulses` on.
 */
function leapOn(leaping: Leaping, likelyPulses: number): number | undefined {
  const { log } = leaping;
  const likelyEnd = log.lastPlace + likelyPulses - SHORTFALL;
  let next: number | undefined;
  // Something has changed by the place `limit`, so there is no use in leaping that far again.
  for (let longest = MAX_LEAP, limit = Infinity; longest >= MIN_LEAP;) {
    const leap = likelyPulses
      ? Math.max(MIN_LEAP, Math.min(longest, Math.abs(likelyEnd - log.lastPlace)))
      : longest;
    const aim = log.lastPlace + leap;
    const landed = aim < limit ? tryLeap(leaping, leap) : undefined;
    next = landed ?? next;
    if (landed !== undefined) continue;
    limit = Math.min(limit, aim);
    longest /= 2;
  }
  return next;
}

/** A log that lists every pulse in the `thorough` parts, and few elsewhere. Undefined if the file must be walked whole. */
export function sparseLog(stream: PulseStream, thorough: readonly ByteRange[]): PulseLog | undefined {
  const { size } = stream.source;
  const log = new PulseLog(4096);
  let offset = walk(stream, log, stream.start, FIRST_PULSES);
  const timing = timingOf(log);
  const jitter = jitterDeg(log);
  const jitteryDeg = jitter && Math.min(Math.max(LEAST_TOLERANCE_DEG, 5 * jitter), MOST_TOLERANCE_DEG);
  if (!timing.counts || timing.clock?.heldMs) return undefined;
  for (let pulses = MIN_WALK, leapt = 0; offset < size && !log.corrupt;) {
    const walkedTo = log.lastPlace;
    const alternates = switches(log, log.length - 1);
    const anchor = log.length - 1 - MIN_LEAP;
    // A steady reading must be met exactly, or a leap could pass the end of a beam and land where the dish sets off.
    const isSteady = hasOneReading(log, { start: anchor, end: log.length });
    const habits = { timing, toleranceDeg: isSteady ? 0 : jitteryDeg };
    offset = leapOn({ stream, log, habits, thorough, anchor, alternates }, leapt) ?? offset;
    leapt = log.lastPlace - walkedTo;
    pulses = leapt ? MIN_WALK : Math.min(2 * pulses, MAX_WALK);
    offset = walk(stream, log, offset, pulses);
  }
  // A corrupt file is walked whole, so that all of its damage is named. Held stamps can be judged only all together.
  return log.corrupt || timingOf(log).clock?.heldMs ? undefined : log;
}
