import { MIN_POINTS } from '../../spectrum/segments.js';
import { median, quantile } from '../../statistics/descriptive.js';
import { bearingDeg, turnDeg } from '../angles.js';
import { shareOf, TRANSIT, type PulseLog, type Run } from './log.js';

/** A run of pulses at one pointing. An angle that the file does not give is NaN. */
export interface Beam extends Run {
  azimuthDeg: number;
  elevationDeg: number;
}

/** Pointings closer than the first are always one beam; those further than the second never are. */
const TOLERANCE_DEG = [0.15, 0.45];
/** A drift under either of these broadens a spectrum by far less than one bin. */
const MIN_DRIFT_DEG = 0.03;
const MIN_RATE_DEG_PER_S = 0.1;
const SAMPLES = 2000;

function separationDeg(log: PulseLog, i: number, azimuthDeg: number, elevationDeg: number): number {
  return Math.max(
    Math.abs(turnDeg(azimuthDeg, log.azimuthDeg[i])) || 0,
    Math.abs(turnDeg(elevationDeg, log.elevationDeg[i])) || 0,
  );
}

/** Evenly spread pulses of a run. The stride is odd, so that it cannot keep step with a dwell's length. */
function sample({ start, end }: Run, most = SAMPLES): number[] {
  const stride = Math.floor((end - start) / most) | 1;
  return Array.from({ length: Math.ceil((end - start) / stride) }, (_, i) => start + i * stride);
}

/** The encoder's standard deviation, from second differences, in which a steady turn cancels. */
function jitterDeg(log: PulseLog): number {
  const bends = sample({ start: 1, end: Math.max(log.length - 1, 1) }).map((i) => {
    const bend = (angles: Float32Array): number =>
      Math.abs(turnDeg(angles[i], angles[i + 1]) + turnDeg(angles[i], angles[i - 1])) || 0;
    return Math.max(bend(log.azimuthDeg), bend(log.elevationDeg));
  });
  return quantile(bends, 0.75) / (1.15 * Math.sqrt(6)) || 0;
}

function pointingOf(log: PulseLog, run: Run): Beam {
  const pulses = sample(run, 200);
  const middle = (angles: Float32Array): number => {
    const known = pulses.map((i) => angles[i]).filter(Number.isFinite);
    return known[0] + median(known.map((angle) => turnDeg(known[0], angle)));
  };
  return {
    ...run,
    azimuthDeg: bearingDeg(middle(log.azimuthDeg)),
    elevationDeg: turnDeg(0, middle(log.elevationDeg)),
  };
}

/** Cuts the pulses wherever the pointing leaves the mean of the run so far. */
function runsWithin(log: PulseLog, toleranceDeg: number): Run[] {
  const runs: Run[] = [];
  for (let start = 0, end = 1; start < log.length; start = end++) {
    if (log.flags[start] & TRANSIT) continue;
    let azimuthDeg = log.azimuthDeg[start];
    let elevationDeg = log.elevationDeg[start];
    for (; end < log.length && !(log.flags[end] & TRANSIT) && log.sweep[end] === log.sweep[start]; end++) {
      const offDeg = separationDeg(log, end, azimuthDeg, elevationDeg);
      if (offDeg > toleranceDeg) {
        // One stray reading is a glitch of the encoder: the antenna cannot leave and return within two pulses.
        const back =
          end + 1 < log.length && separationDeg(log, end + 1, azimuthDeg, elevationDeg) <= toleranceDeg;
        if (back && offDeg < 2 * toleranceDeg) continue;
        break;
      }
      const share = 1 / (end - start + 1);
      azimuthDeg = Number.isNaN(azimuthDeg)
        ? log.azimuthDeg[end]
        : azimuthDeg + (share * turnDeg(azimuthDeg, log.azimuthDeg[end]) || 0);
      elevationDeg = Number.isNaN(elevationDeg)
        ? log.elevationDeg[end]
        : elevationDeg + (share * turnDeg(elevationDeg, log.elevationDeg[end]) || 0);
    }
    if (end - start >= MIN_POINTS) runs.push({ start, end });
  }
  return runs;
}

function isStill(log: PulseLog, { start, end }: Run, jitter: number): boolean {
  const half = (end - start) >> 1;
  const [early, late] = [
    pointingOf(log, { start, end: start + half }),
    pointingOf(log, { start: end - half, end }),
  ];
  const driftDeg = Math.hypot(
    turnDeg(early.azimuthDeg, late.azimuthDeg) || 0,
    early.elevationDeg - late.elevationDeg || 0,
  );
  const rate = (1000 * driftDeg) / (half * log.prtMs[end - 1]);
  // The medians of two halves of a coarse encoder's readings can differ by a whole step.
  return driftDeg <= Math.max(MIN_DRIFT_DEG, 2 * jitter) || rate < MIN_RATE_DEG_PER_S;
}

/** Moves a run's ends to where the antenna had settled, which the running mean finds only roughly. */
function settle(log: PulseLog, run: Run, notBefore: number): Beam {
  const beam = pointingOf(log, run);
  const offDeg = (i: number): number => separationDeg(log, i, beam.azimuthDeg, beam.elevationDeg);
  const eighth = (run.end - run.start) >> 3;
  const middle = sample({ start: run.start + eighth, end: run.end - eighth });
  const limitDeg = Math.min(Math.max(0.01, 2.5 * quantile(middle.map(offDeg), 0.97)), TOLERANCE_DEG[1]);
  const belongs = (i: number): boolean =>
    offDeg(i) <= limitDeg && !(log.flags[i] & TRANSIT) && log.sweep[i] === log.sweep[run.start];
  while (beam.start < beam.end && !belongs(beam.start)) beam.start++;
  while (beam.start < beam.end && !belongs(beam.end - 1)) beam.end--;
  while (beam.start > notBefore && belongs(beam.start - 1)) beam.start--;
  return beam;
}

/** The mean angular speed, over stretches long enough to step over a coarse encoder. */
function rateDegPerS(log: PulseLog): number {
  const span = Math.min(64, log.length - 1);
  const rates = sample({ start: 0, end: log.length - span }).map(
    (i) =>
      (1000 * separationDeg(log, i + span, log.azimuthDeg[i], log.elevationDeg[i])) /
      (span * log.prtMs[i + span]),
  );
  return median(rates.filter(Number.isFinite)) || 0;
}

/** Groups pulses into beams. A rotating antenna has none, so it gets pieces 1° wide and its rate is returned. */
export function findBeams(log: PulseLog): { beams: Beam[]; rotationDegPerS?: number } {
  const jitter = jitterDeg(log);
  const toleranceDeg = Math.min(Math.max(TOLERANCE_DEG[0], 6 * jitter), TOLERANCE_DEG[1]);
  const beams: Beam[] = [];
  for (const run of runsWithin(log, toleranceDeg)) {
    if (isStill(log, run, jitter)) beams.push(settle(log, run, beams.at(-1)?.end ?? 0));
  }
  const still = beams.reduce((sum, beam) => sum + beam.end - beam.start, 0);
  const usable = log.length * (1 - shareOf(log, (i) => (log.flags[i] & TRANSIT) !== 0));
  const rotationDegPerS = still < usable / 4 && usable >= MIN_POINTS ? rateDegPerS(log) : 0;
  if (rotationDegPerS < MIN_RATE_DEG_PER_S) return { beams };
  const pieces = runsWithin(log, 0.5);
  return {
    beams: (pieces.length ? pieces : [{ start: 0, end: log.length }]).map((run) => pointingOf(log, run)),
    rotationDegPerS,
  };
}
