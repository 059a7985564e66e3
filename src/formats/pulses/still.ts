import { MIN_POINTS } from '../../spectrum/segments.js';
import { quantile } from '../../statistics/descriptive.js';
import { turnDeg } from '../angles.js';
import {
  hidesAngles,
  medianPointing,
  pointingAt,
  pointingOf,
  sample,
  separationDeg,
  usualLength,
  type Beam,
} from './beam.js';
import type { Pace } from './held-angles.js';
import { TRANSIT, type PulseLog, type Run } from './log.js';

// Finds where the antenna stood still. The file's transition flag counts only where the angles cannot tell.
// Throughout, `moving` is 1 for each entry where the antenna is known to move although its angles stand still.

/** Pointings closer than the first are always one beam; those further than the second never are. */
const TOLERANCE_DEG = [0.15, 0.45];
/** A drift under either of these broadens a spectrum by far less than one bin. */
const MIN_DRIFT_DEG = 0.03;
export const MIN_RATE_DEG_PER_S = 0.1;
/** Angles that change by more than this from one pulse to the next are not following a dish as it moves. */
const JUMP_DEG = 0.05;

/** A running mean, moved by some share of the way to a new angle. */
function nudged(meanDeg: number, angleDeg: number, share: number): number {
  return Number.isNaN(meanDeg) ? angleDeg : meanDeg + (share * turnDeg(meanDeg, angleDeg) || 0);
}

/** Cuts the pulses wherever the pointing leaves the mean of the run so far. */
export function runsWithin(log: PulseLog, toleranceDeg: number, moving: Uint8Array): Run[] {
  const runs: Run[] = [];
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
  const entries = sample(log, run, 400);
  if (entries.length === 1) return true;
  const early = medianPointing(log, entries.slice(0, entries.length >> 1));
  const late = medianPointing(log, entries.slice(entries.length >> 1));
  const driftDeg = Math.hypot(
    turnDeg(early.azimuthDeg, late.azimuthDeg) || 0,
    early.elevationDeg - late.elevationDeg || 0,
  );
  const rate = (2000 * driftDeg) / Math.abs(pace.elapsedMs(run.start, run.end - 1));
  // The medians of two halves of a coarse encoder's readings can differ by a whole step.
  return driftDeg <= Math.max(MIN_DRIFT_DEG, 2 * jitter) || rate < MIN_RATE_DEG_PER_S;
}

/** Moves a run's ends to where the antenna had settled, which the running mean finds only roughly. */
function settle(log: PulseLog, run: Run, notBefore: number, moving: Uint8Array, jitter: number): Beam {
  const beam = pointingOf(log, run);
  const offDeg = (i: number): number => separationDeg(log, i, beam);
  const sampled = sample(log, run, 500);
  const entries = sampled.slice(sampled.length >> 3, sampled.length - (sampled.length >> 3));
  // Such a run has too few readings to show its own jitter. If it is used, it is first read in full.
  const leastDeg = Math.max(0.01, hidesAngles(log, run) ? 6 * jitter : 0);
  const limitDeg = Math.min(Math.max(leastDeg, 2.5 * quantile(entries.map(offDeg), 0.97)), TOLERANCE_DEG[1]);
  const belongs = (i: number): boolean => offDeg(i) <= limitDeg && !moving[i];
  while (beam.start < beam.end && !belongs(beam.start)) beam.start++;
  while (beam.start < beam.end && !belongs(beam.end - 1)) beam.end--;
  while (beam.start > notBefore && !log.startsSweep(beam.start) && belongs(beam.start - 1)) beam.start--;
  return beam.start < beam.end ? pointingOf(log, beam) : beam;
}

export function flaggedPulses(log: PulseLog, { start, end }: Run): number {
  let pulses = 0;
  for (let i = start; i < end; i++) if (log.flags[i] & TRANSIT) pulses += i > start ? log.stepTo(i) : 1;
  return pulses;
}

export function flaggedWithoutAngles({ length, flags, azimuthDeg }: PulseLog): Uint8Array {
  const marks = new Uint8Array(length);
  for (let i = 0; i < length; i++) if (flags[i] & TRANSIT && Number.isNaN(azimuthDeg[i])) marks[i] = 1;
  return marks;
}

function jumpsAt(log: PulseLog, i: number, beam: Beam): boolean {
  return i >= 0 && i < log.length && separationDeg(log, i, beam) > JUMP_DEG;
}

/** Where the angles jump to a beam or from it, they did not follow the dish, so a flag on the pulses there is believed. */
function trimFlagged(log: PulseLog, beam: Beam): Beam {
  if (!flaggedPulses(log, beam)) return beam;
  let { start, end } = beam;
  if (jumpsAt(log, start - 1, beam)) while (start < end && log.flags[start] & TRANSIT) start++;
  if (jumpsAt(log, end, beam)) while (start < end && log.flags[end - 1] & TRANSIT) end--;
  return log.pulsesIn({ start, end }) >= MIN_POINTS ? { ...beam, start, end } : beam;
}

export function stillBeams(log: PulseLog, moving: Uint8Array, jitter: number, pace: Pace): Beam[] {
  const toleranceDeg = Math.min(Math.max(TOLERANCE_DEG[0], 6 * jitter), TOLERANCE_DEG[1]);
  const settled: Beam[] = [];
  for (const run of runsWithin(log, toleranceDeg, moving)) {
    if (isStill(log, run, jitter, pace))
      settled.push(settle(log, run, settled.at(-1)?.end ?? 0, moving, jitter));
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
