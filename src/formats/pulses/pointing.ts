import { MIN_POINTS } from '../../spectrum/segments.js';
import { median } from '../../statistics/descriptive.js';
import { count, short } from '../../text.js';
import { jitterDeg, pointingAt, pointingOf, separationDeg, usualLength, type Beam } from './beam.js';
import { findStaircases, type Pace, type Staircase } from './held-angles.js';
import { spread, type PulseLog, type Run } from './log.js';
import { flaggedPulses, flaggedWithoutAngles, MIN_RATE_DEG_PER_S, runsWithin, stillBeams } from './still.js';

// Groups pulses into beams by their angles, or finds that the antenna was rotating.

export interface Scan {
  beams: Beam[];
  /** The length of the usual beam, in pulses. */
  usual: number;
  /** By entry, 1 where the antenna is known to move although the angles stand still. */
  moving: Uint8Array;
  jitterDeg: number;
  rotationDegPerS?: number;
  mayBeStepped?: boolean;
  notes: string[];
}

/** A still run with fewer pulses than this is the antenna passing through. */
export function leastBeamPulses(usualPulses: number): number {
  return Math.min(usualPulses / 4, 256);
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

/**
 * Groups pulses into beams. A rotating antenna has none, so it gets pieces 1° wide and its rate is returned. `stepped`
 * is the user's option of that name.
 */
export function findBeams(log: PulseLog, pace: Pace, stepped?: 'yes' | 'no'): Scan {
  const total = (runs: readonly Run[]): number => runs.reduce((sum, run) => sum + log.pulsesIn(run), 0);
  const staircases =
    stepped === 'yes' ? [] : findStaircases(log, pace).sort((x, y) => total([y]) - total([x]));
  const turns = staircases.filter(
    (stairs) =>
      (stairs.turning || stepped === 'no') && (1000 * stairs.stepDeg) / stairs.holdMs >= MIN_RATE_DEG_PER_S,
  );
  const moving = flaggedWithoutAngles(log);
  for (const { start, end } of turns) moving.fill(1, start, end);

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
    return {
      beams,
      usual: usualLength(log, beams),
      moving,
      jitterDeg: jitter,
      rotationDegPerS: rate,
      mayBeStepped: held && true,
      notes,
    };
  }

  const usual = usualLength(log, still);
  const beams = still.filter((beam) => log.pulsesIn(beam) >= leastBeamPulses(usual));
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
