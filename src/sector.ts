import { UsageError } from './errors.js';
import { bearingDeg, turnDeg } from './formats/angles.js';
import type { Dwell } from './formats/recording.js';
import { median } from './statistics/descriptive.js';
import { count, short } from './text.js';

export const DEFAULT_CENTRE_DEG = 10;

export interface SectorOptions {
  /** Width to keep. A phased array's beam widens off broadside. */
  centreDeg: number;
  /** Broadside, if it is not the middle of the scan. */
  centreAzimuthDeg?: number;
  /** From 0. By default, every sweep at the lowest elevation. */
  sweep?: number;
}

export type PointedDwell = Dwell & { azimuthDeg: number };

/** Where a beam pointed, which is all that sweeps and centres depend on. */
export type Pointed = Pick<PointedDwell, 'beam' | 'sweep' | 'azimuthDeg' | 'elevationDeg'>;

const SAME_ELEVATION_DEG = 0.3;

function azimuthsOf(dwells: readonly Pointed[]): number[] {
  return [...new Map(dwells.map((dwell) => [dwell.beam, dwell.azimuthDeg])).values()];
}

/** The usual turn from one beam to the next; 1° for a stare. */
function stepOf(dwells: readonly Pointed[]): number {
  const azimuths = azimuthsOf(dwells);
  const turns = azimuths.slice(1).map((azimuth, i) => Math.abs(turnDeg(azimuths[i], azimuth)));
  return Math.min(median(turns.filter((turn) => turn > 0.01)) || 1, 1);
}

function visits(sweep: readonly Pointed[], { azimuthDeg }: Pointed, stepDeg: number): boolean {
  for (let i = 0; i < sweep.length; i++)
    if (Math.abs(turnDeg(sweep[i].azimuthDeg, azimuthDeg)) < 0.4 * stepDeg) return true;
  return false;
}

/** A sweep ends where the file says so, where the elevation changes, or where an azimuth comes round again. */
export function splitSweeps<T extends Pointed>(dwells: readonly T[]): T[][] {
  const stepDeg = stepOf(dwells);
  const sweeps: T[][] = [];
  dwells.forEach((dwell, i) => {
    const before = dwells[i - 1];
    const current = sweeps.at(-1) ?? [];
    const tilted = Math.abs((dwell.elevationDeg ?? NaN) - (before?.elevationDeg ?? NaN)) > SAME_ELEVATION_DEG;
    const fresh = !before || (dwell.beam !== before.beam && (tilted || visits(current, dwell, stepDeg)));
    // Some step scans number every beam as a sweep of its own, so a mark counts only after a real scan.
    const marked =
      before && dwell.sweep !== before.sweep && current.length > 1 && current[0].sweep === before.sweep;
    if (fresh || marked) sweeps.push([dwell]);
    else current.push(dwell);
  });
  return sweeps;
}

/** The arc that some azimuths cover: the circle less its widest gap. That holds across north and in either direction. */
export function arcOf(azimuthsDeg: readonly number[]): { centreDeg: number; spanDeg: number } {
  const origin = azimuthsDeg[0];
  const offsets = azimuthsDeg.map((azimuthDeg) => bearingDeg(azimuthDeg - origin)).sort((x, y) => x - y);
  let [startDeg, gapDeg] = [0, 360 - offsets[offsets.length - 1]];
  for (let i = 1; i < offsets.length; i++) {
    if (offsets[i] - offsets[i - 1] > gapDeg + 0.5)
      [startDeg, gapDeg] = [offsets[i], offsets[i] - offsets[i - 1]];
  }
  return { centreDeg: bearingDeg(origin + startDeg + (360 - gapDeg) / 2), spanDeg: 360 - gapDeg };
}

function chooseSweeps(sweeps: PointedDwell[][], wanted: number | undefined): PointedDwell[][] {
  if (wanted !== undefined) {
    if (!sweeps[wanted])
      throw new UsageError(
        `It has ${count(sweeps.length, 'sweep')}, numbered from 0, so there is no sweep ${wanted}.`,
      );
    return [sweeps[wanted]];
  }
  const lowestDeg = sweeps.reduce(
    (lowest, sweep) => Math.min(lowest, sweep[0].elevationDeg ?? Infinity),
    Infinity,
  );
  return sweeps.filter((sweep) => !((sweep[0].elevationDeg ?? NaN) > lowestDeg + SAME_ELEVATION_DEG));
}

/** The dwells in the centre of each sweep, lost ones included. */
export function centreDwells(
  dwells: readonly PointedDwell[],
  options: SectorOptions,
): { dwells: PointedDwell[]; sweeps: number; notes: string[] } {
  const stepDeg = stepOf(dwells);
  const sweeps = splitSweeps(dwells);
  const chosen = chooseSweeps(sweeps, options.sweep);
  const longest = sweeps.reduce((best, sweep) => (sweep.length > best.length ? sweep : best));
  const notes = new Set<string>();
  if (sweeps.length > 1) {
    const which =
      options.sweep !== undefined
        ? `sweep ${options.sweep} is`
        : chosen.length === sweeps.length
          ? 'all are'
          : `only the ${chosen.length} at the lowest elevation ${chosen.length > 1 ? 'are' : 'is'}`;
    notes.add(`It has ${sweeps.length} sweeps; ${which} used.`);
  }
  const kept = chosen.flatMap((sweep) => {
    // A sweep that was cut off, or that shares its turning beam with the one before, has the whole sector's centre.
    const arc = arcOf(
      azimuthsOf(
        sweep === longest || sweep.every((dwell) => visits(longest, dwell, stepDeg)) ? longest : sweep,
      ),
    );
    const centreDeg = options.centreAzimuthDeg ?? arc.centreDeg;
    if (arc.spanDeg > 350 && options.centreAzimuthDeg === undefined && options.centreDeg < 360) {
      notes.add(
        `A full circle has no centre, so ${short(centreDeg)}° was taken. Set centre_azimuth_deg, or --centre-deg 360 for every beam.`,
      );
    }
    // The edges sit a quarter step off the beams, so that jitter cannot move a beam across one.
    return sweep.filter(
      (dwell) =>
        bearingDeg(dwell.azimuthDeg - centreDeg + options.centreDeg / 2 + stepDeg / 4) < options.centreDeg,
    );
  });
  if (!kept.length) {
    const { centreDeg, spanDeg } = arcOf(azimuthsOf(chosen[0]));
    throw new UsageError(
      `No beam lies in the centre ${options.centreDeg}° of its scan, which spans ${short(spanDeg)}° about ${short(centreDeg)}°. Set centre_azimuth_deg or a wider --centre-deg.`,
    );
  }
  return { dwells: kept, sweeps: sweeps.length, notes: [...notes] };
}
