import { median, quantile } from '../../statistics/descriptive.js';
import { bearingDeg, turnDeg } from '../angles.js';
import { same, spread, type PulseLog, type Run } from './log.js';

/** A run of pulses at one pointing. An angle that the file does not give is NaN. */
export interface Beam extends Run {
  azimuthDeg: number;
  elevationDeg: number;
}

type Pointing = Pick<Beam, 'azimuthDeg' | 'elevationDeg'>;

export function pointingAt(log: PulseLog, i: number): Pointing {
  return { azimuthDeg: log.azimuthDeg[i], elevationDeg: log.elevationDeg[i] };
}

/** How far an entry points from somewhere, on the axis where it is further. */
export function separationDeg(log: PulseLog, i: number, from: Pointing): number {
  return Math.max(
    Math.abs(turnDeg(from.azimuthDeg, log.azimuthDeg[i])) || 0,
    Math.abs(turnDeg(from.elevationDeg, log.elevationDeg[i])) || 0,
  );
}

/** The entries that stand for about `most` evenly spread pulses of a run, or just one if its angles never change. */
export function sample(log: PulseLog, run: Run, most: number): number[] {
  if (hasOneReading(log, run)) return [run.start];
  return spread(log.place[run.start], log.pulsesIn(run), most).map((place) => log.entryAt(place));
}

export function hasOneReading({ azimuthDeg, elevationDeg }: PulseLog, { start, end }: Run): boolean {
  for (let i = start + 1; i < end; i++) {
    if (!same(azimuthDeg[i], azimuthDeg[start]) || !same(elevationDeg[i], elevationDeg[start])) return false;
  }
  return true;
}

function bendDeg(angles: Float32Array, i: number): number {
  return Math.abs(turnDeg(angles[i], angles[i + 1]) + turnDeg(angles[i], angles[i - 1])) || 0;
}

/** The second difference of the pointing at a pulse, on the axis where it is larger. */
function bendAtDeg(log: PulseLog, place: number): number {
  const i = log.entryAt(place);
  // For a pulse that was skimmed over, the entries on either side stand in. Their difference has a third of the variance.
  if (log.place[i] < place) return Math.sqrt(3) * separationDeg(log, i + 1, pointingAt(log, i));
  return Math.max(bendDeg(log.azimuthDeg, i), bendDeg(log.elevationDeg, i));
}

/**
 * The encoder's standard deviation, from second differences, in which a steady turn cancels. Pulses are sampled, not
 * entries, because the entries of a skimmed log crowd where the antenna moves.
 */
export function jitterDeg(log: PulseLog): number {
  const bends = spread(1, log.pulsesIn(log.whole) - 2, 1000).map((place) => bendAtDeg(log, place));
  return quantile(bends, 0.75) / (1.15 * Math.sqrt(6)) || 0;
}

/** Whether a run holds skimmed pulses whose angles are unknown, because the entries on either side of them differ. */
export function hidesAngles(log: PulseLog, { start, end }: Run): boolean {
  for (let i = start + 1; i < end; i++)
    if (log.stepTo(i) > 1 && separationDeg(log, i, pointingAt(log, i - 1)) > 0) return true;
  return false;
}

function medianAngleDeg(angles: Float32Array, entries: readonly number[]): number {
  if (entries.length === 1) return angles[entries[0]];
  const known = entries.map((i) => angles[i]).filter(Number.isFinite);
  return known[0] + median(known.map((angle) => turnDeg(known[0], angle)));
}

export function medianPointing(log: PulseLog, entries: readonly number[]): Pointing {
  return {
    azimuthDeg: bearingDeg(medianAngleDeg(log.azimuthDeg, entries)),
    elevationDeg: turnDeg(0, medianAngleDeg(log.elevationDeg, entries)),
  };
}

/** A run with its median angles. */
export function pointingOf(log: PulseLog, run: Run): Beam {
  const { azimuthDeg, elevationDeg } = medianPointing(log, sample(log, run, 200));
  return { start: run.start, end: run.end, azimuthDeg, elevationDeg };
}

/** The length of the beam that the middle pulse would lie in, were the beams sorted by length. */
export function usualLength(log: PulseLog, beams: readonly Run[]): number {
  const lengths = beams.map((beam) => log.pulsesIn(beam)).sort((x, y) => x - y);
  let rest = lengths.reduce((sum, length) => sum + length, 0) / 2;
  return lengths.find((length) => (rest -= length) < 0) ?? 0;
}
