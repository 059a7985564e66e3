import { MIN_POINTS } from '../../spectrum/segments.js';
import { median, quantile } from '../../statistics/descriptive.js';
import { count, short } from '../../text.js';
import { turnDeg } from '../angles.js';
import {
  hasOneReading,
  jitterDeg,
  pointingAt,
  pointingOf,
  sample,
  separationDeg,
  usualLength,
  type Beam,
} from './beam.js';
import { findStaircases, type Pace, type Staircase } from './held-angles.js';
import { spread, TRANSIT, type PulseLog, type Run } from './log.js';

// Groups pulses into beams by their angles. The file's transition flag counts only where the angles cannot tell.

export interface Scan {
  beams: Beam[];
  /** The length of the usual beam, in pulses. */
  usual: number;
  /** By entry, 1 where the antenna is known to move although the angles stand still. */
  moving: Uint8Array;
  jitterDeg: number;
  rotationDegPerS?: number;
  notes: string[];
}

/** Pointings closer than the first are always one beam; those further than the second never are. */
const TOLERANCE_DEG = [0.15, 0.45];
/** A drift under either of these broadens a spectrum by far less than one bin. */
const MIN_DRIFT_DEG = 0.03;
const MIN_RATE_DEG_PER_S = 0.1;
/** A still run shorter than this and than a quarter of the usual beam is the antenna passing through. */
const MIN_BEAM_PULSES = 256;
/** Angles that change by more than this from one pulse to the next are not following a dish as it moves. */
const JUMP_DEG = 0.05;

/** Cuts the pulses wherever the pointing leaves the mean of the run so far. */
function runsWithin(log: PulseLog, toleranceDeg: number, moving: Uint8Array): Run[] {
  const runs: Run[] = [];
  const nudged = (meanDeg: number, angleDeg: number, share: number): number =>
    Number.isNaN(meanDeg) ? angleDeg : meanDeg + (share * turnDeg(meanDeg, angleDeg) || 0);
  for (let start = 0, end = 1; start < log.length; start = end++) {
    if (moving[start]) continue;
    const mean = pointingAt(log, start);
    for (; end < log.length && !moving[end] && !log.startsSweep(end); end++) {
      const offDeg = separationDeg(log, end, mean);
      if (offDeg > toleranceDeg) {
        // One stray reading is a glitch of the encoder: the antenna cannot leave and return within two pulses.
        const back = end + 1 < log.length && separationDeg(log, end + 1, mean) <= toleranceDeg;
        if (back && offDeg < 2 * toleranceDeg) continue;
        break;
      }
      const share = log.stepTo(end) / (log.place[end] - log.place[start] + 1);
      mean.azimuthDeg = nudged(mean.azimuthDeg, log.azimuthDeg[end], share);
      mean.elevationDeg = nudged(mean.elevationDeg, log.elevationDeg[end], share);
    }
    if (log.pulsesIn({ start, end }) >= MIN_POINTS) runs.push({ start, end });
  }
  return runs;
}

function isStill(log: PulseLog, run: Run, jitter: number, pace: Pace): boolean {
  const middle = Math.max(run.start + 1, log.entryAt(log.place[run.start] + (log.pulsesIn(run) >> 1)));
  const early = pointingOf(log, { start: run.start, end: middle });
  const late = pointingOf(log, { start: middle, end: run.end });
  const driftDeg = Math.hypot(
    turnDeg(early.azimuthDeg, late.azimuthDeg) || 0,
    early.elevationDeg - late.elevationDeg || 0,
  );
  const rate = (2000 * driftDeg) / Math.abs(pace.elapsedMs(run.start, run.end - 1));
  // The medians of two halves of a coarse encoder's readings can differ by a whole step.
  return driftDeg <= Math.max(MIN_DRIFT_DEG, 2 * jitter) || rate < MIN_RATE_DEG_PER_S;
}

/** Moves a run's ends to where the antenna had settled, which the running mean finds only roughly. */
function settle(log: PulseLog, run: Run, notBefore: number, moving: Uint8Array): Beam {
  const beam = pointingOf(log, run);
  const offDeg = (i: number): number => separationDeg(log, i, beam);
  const eighth = log.pulsesIn(run) >> 3;
  const middle = {
    start: log.entryAt(log.place[run.start] + eighth),
    end: log.entryAt(log.place[run.end - 1] - eighth) + 1,
  };
  const entries = hasOneReading(log, middle)
    ? [middle.start]
    : sample(log, middle, Math.min(2000, 4 * (middle.end - middle.start)));
  const limitDeg = Math.min(Math.max(0.01, 2.5 * quantile(entries.map(offDeg), 0.97)), TOLERANCE_DEG[1]);
  const belongs = (i: number): boolean => offDeg(i) <= limitDeg && !moving[i];
  while (beam.start < beam.end && !belongs(beam.start)) beam.start++;
  while (beam.start < beam.end && !belongs(beam.end - 1)) beam.end--;
  while (beam.start > notBefore && !log.startsSweep(beam.start) && belongs(beam.start - 1)) beam.start--;
  return beam;
}

function flaggedPulses(log: PulseLog, { start, end }: Run): number {
  let pulses = 0;
  for (let i = start; i < end; i++) if (log.flags[i] & TRANSIT) pulses += i > start ? log.stepTo(i) : 1;
  return pulses;
}

/** Where the angles jump to a beam or from it, they did not follow the dish, so a flag on the pulses there is believed. */
function trimFlagged(log: PulseLog, beam: Beam): Beam {
  const jumpsAt = (i: number): boolean => i >= 0 && i < log.length && separationDeg(log, i, beam) > JUMP_DEG;
  let { start, end } = beam;
  if (jumpsAt(start - 1)) while (start < end && log.flags[start] & TRANSIT) start++;
  if (jumpsAt(end)) while (start < end && log.flags[end - 1] & TRANSIT) end--;
  return log.pulsesIn({ start, end }) >= MIN_POINTS ? { ...beam, start, end } : beam;
}

/** The usual angular speed, over stretches long enough to step over a coarse encoder and a slow refresh. */
function rateDegPerS(log: PulseLog, pace: Pace): number {
  const over = (span: number): number => {
    const rates = spread(0, log.length - span, 1000).map(
      (i) => (1000 * separationDeg(log, i + span, pointingAt(log, i))) / pace.elapsedMs(i, i + span),
    );
    return median(rates.filter(Number.isFinite)) || 0;
  };
  // Over a long stretch a fast antenna would turn more than half a circle.
  const fast = over(Math.min(64, log.length - 1));
  return fast > 10 ? fast : over(Math.min(2048, log.length >> 1));
}

function stepsOf({ stepDeg, holdMs }: Staircase): string {
  return `Its angles change by ${short(stepDeg, 2)}° every ${short(holdMs, 3)} ms`;
}

function stillBeams(log: PulseLog, moving: Uint8Array, jitter: number, pace: Pace): Beam[] {
  const toleranceDeg = Math.min(Math.max(TOLERANCE_DEG[0], 6 * jitter), TOLERANCE_DEG[1]);
  const settled: Beam[] = [];
  for (const run of runsWithin(log, toleranceDeg, moving)) {
    if (isStill(log, run, jitter, pace)) settled.push(settle(log, run, settled.at(-1)?.end ?? 0, moving));
  }
  const beams = settled.map((beam) => trimFlagged(log, beam));
  // A short stop that is flagged throughout is a held reading on the way between two beams.
  const isFlagged = (beam: Run): boolean => flaggedPulses(log, beam) === log.pulsesIn(beam);
  const unflagged = usualLength(
    log,
    beams.filter((beam) => !isFlagged(beam)),
  );
  return beams.filter((beam) => !isFlagged(beam) || log.pulsesIn(beam) >= unflagged / 2);
}

/** A rotating antenna has no beams, so it gets pieces 1° wide and its rate is returned. `stepped` is the user's word. */
export function findBeams(log: PulseLog, pace: Pace, stepped?: 'yes' | 'no'): Scan {
  const total = (runs: readonly Run[]): number => runs.reduce((sum, run) => sum + log.pulsesIn(run), 0);
  const staircases =
    stepped === 'yes' ? [] : findStaircases(log, pace).sort((x, y) => total([y]) - total([x]));
  const turns = staircases.filter(
    (stairs) =>
      (stairs.turning || stepped === 'no') && (1000 * stairs.stepDeg) / stairs.holdMs >= MIN_RATE_DEG_PER_S,
  );
  const moving = new Uint8Array(log.length);
  for (const { start, end } of turns) moving.fill(1, start, end);
  for (let i = 0; i < log.length; i++)
    if (log.flags[i] & TRANSIT && Number.isNaN(log.azimuthDeg[i])) moving[i] = 1;

  const jitter = jitterDeg(log);
  const still = stillBeams(log, moving, jitter, pace);
  const flaggedStill = still.reduce((sum, beam) => sum + flaggedPulses(log, beam), 0);
  const pulses = log.pulsesIn(log.whole);
  const meant = pulses - flaggedPulses(log, log.whole) + flaggedStill || pulses;
  const held = total(turns) > pulses / 2 ? turns[0] : undefined;
  const mostlyMoving = total(still) < meant / 4 && meant >= MIN_POINTS;
  const rate = !mostlyMoving ? 0 : held ? (1000 * held.stepDeg) / held.holdMs : rateDegPerS(log, pace);
  const notes: string[] = [];
  if (rate >= MIN_RATE_DEG_PER_S) {
    if (held)
      notes.push(
        `${stepsOf(held)}, as a turning antenna's do when they are held between updates. If the beam did stand still between steps, set --stepped yes.`,
      );
    const pieces = runsWithin(log, 0.5, moving.fill(0));
    const beams = (pieces.length ? pieces : [log.whole]).map((run) => pointingOf(log, run));
    return { beams, usual: usualLength(log, beams), moving, jitterDeg: jitter, rotationDegPerS: rate, notes };
  }

  const usual = usualLength(log, still);
  const beams = still.filter((beam) => log.pulsesIn(beam) >= Math.min(usual / 4, MIN_BEAM_PULSES));
  const doubtful = staircases.find(
    (stairs) => !turns.includes(stairs) && stairs.steps >= 16 && stairs.holdMs < 250,
  );
  if (doubtful)
    notes.push(
      `${stepsOf(doubtful)}, which was taken for a stepped scan. A turning antenna whose angles are held between updates would look the same.`,
    );
  const overruled = beams.reduce((sum, beam) => sum + flaggedPulses(log, beam), 0);
  if (overruled >= MIN_POINTS)
    notes.push(
      `It flags ${count(overruled, 'pulse')} as in transition, but their angles show a still antenna, so they are used.`,
    );
  return { beams, usual, moving, jitterDeg: jitter, notes };
}
