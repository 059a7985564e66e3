import { max } from 'd3-array';
import { turnDeg } from '../formats/angles.js';
import type { Ends } from '../formats/recording.js';
import { splitSweeps, type Pointed } from '../sector.js';
import type { Outline, Pointing, Span } from './outline.js';

// Recorders start a new file by size or by time, wherever the antenna is. These rules find the files of one scan.

/** Pointings this close are one beam, as they would be within a file. */
const SAME_POINTING_DEG = 0.15;
/** A recorder may pause for this long, and for two beams more, while it starts a file. */
const MAX_PAUSE_MS = 10_000;
/** The largest turn between beams, where the files hold too few beams to show it. */
export const MAX_STEP_DEG = 5;
/** A run at the end of a file that is under this share of the usual dwell was cut by the change of file. */
const CUT_SHARE = 0.9;
const FEW_BEAMS = 10;

/** A value that either side lacks agrees with anything. */
function agree(x: number | undefined, y: number | undefined, tolerance: number): boolean {
  return !(Math.abs((x ?? NaN) - (y ?? NaN)) > tolerance);
}

export function samePointing(x: Pointing, y: Pointing): boolean {
  return (
    agree(turnDeg(x.azimuthDeg ?? NaN, y.azimuthDeg ?? NaN), 0, SAME_POINTING_DEG) &&
    agree(x.elevationDeg, y.elevationDeg, SAME_POINTING_DEG)
  );
}

/** Whether the last pulses of one file and the first of the next are one evenly spaced series, with none lost. */
export function isSeamless(before: Ends, after: Ends): boolean {
  const [x, y] = [before.last, after.first];
  // A fragment of one pulse does not show its PRT.
  const prtMs = x?.prtMs ?? y?.prtMs;
  if (!x || !y || prtMs === undefined) return false;
  const alike =
    samePointing(x, y) &&
    agree(x.prtMs, y.prtMs, 0.002 + 0.003 * prtMs) &&
    (x.pulseStep ?? 1) === (y.pulseStep ?? 1) &&
    [0, 1].every((gate) => agree(x.rangesM?.[gate], y.rangesM?.[gate], 0.01));
  if (!alike) return false;

  const sent = x.pulses * (x.pulseStep ?? 1);
  const counted =
    x.counter !== undefined && y.counter !== undefined && (y.counter - x.counter) >>> 0 === sent;
  if (x.startMs === undefined || y.startMs === undefined) return counted;
  const errorMs = Math.max(before.clockErrorMs ?? 0, after.clockErrorMs ?? 0, prtMs / 4);
  const lateMs = Math.abs(y.startMs - x.startMs - sent * prtMs);
  // The counter may start again in each file, so a clock that can show one lost pulse is enough.
  if (errorMs < prtMs / 2 && lateMs <= errorMs) return true;
  // Over a long run the radar's PRT and the recorder's clock drift apart.
  return counted && lateMs <= errorMs + 1e-4 * sent * prtMs;
}

/** Numbers a file's beams and sweeps on from the last beam of the file before. */
export function numberOn<T extends Pointing>(last: Pointing | undefined, next: readonly T[]): T[] {
  if (!last) return [...next];
  const beams = last.beam + (samePointing(last, next[0]) ? 0 : 1) - next[0].beam;
  // A sweep number that falls back has only started again with the file.
  const sweeps = Math.max((last.sweep ?? 0) - (next[0].sweep ?? 0), 0);
  return next.map((each) => ({
    ...each,
    beam: each.beam + beams,
    sweep: each.sweep === undefined ? last.sweep : each.sweep + sweeps,
  }));
}

/** The beams of some files, numbered as one scan. */
export function beamsOf(outlines: readonly Outline[]): Pointing[] {
  const beams: Pointing[] = [];
  for (const outline of outlines) beams.push(...numberOn(beams.at(-1), outline.beams));
  return beams;
}

export function hasAngles(beams: readonly Pointing[]): beams is Pointed[] {
  return beams.every((beam) => beam.azimuthDeg !== undefined);
}

/** The largest turn from one beam to the next within some sweeps; undefined if none has two beams. */
export function largestStepDeg(sweeps: readonly (readonly Pointed[])[]): number | undefined {
  const turns = sweeps.flatMap((sweep) =>
    sweep.slice(1).map((beam, i) => Math.abs(turnDeg(sweep[i].azimuthDeg, beam.azimuthDeg))),
  );
  return max(turns.filter((turn) => turn > SAME_POINTING_DEG));
}

/** The time from the end of one file to the start of another; NaN if their times cannot be compared. */
export function pauseMs(before: Span | undefined, after: Span | undefined): number {
  return before && before.by === after?.by ? after.startMs - before.endMs : NaN;
}

export function beamPeriodMs({ span, beams }: Outline): number {
  return span ? (span.endMs - span.startMs) / beams.length : NaN;
}

/** Files that are one scan, in order of time. */
export interface Scan<File> {
  files: File[];
  outlines: Outline[];
  /** The beams of the sweep with which the files end. */
  lastSweep: Pointing[];
}

function wasCut(before: Outline, after: Outline): boolean {
  const least = CUT_SHARE * Math.max(before.usualPulses, after.usualPulses);
  return [before.ends.last, after.ends.first].some((run) => run && run.pulses < least);
}

/** Whether a scan of several beams, given as its files in order, begins or ends within a dwell. */
export function breaksOff(outlines: readonly Outline[]): boolean {
  return outlines.some(({ beams }) => beams.length > 1) && wasCut(outlines[outlines.length - 1], outlines[0]);
}

/** A guess from one file alone, used only to save work: its ends are cut, or it has too few beams for a sector. */
export function seemsPartOfScan(outline: Outline): boolean {
  return outline.span !== undefined && (outline.beams.length < FEW_BEAMS || wasCut(outline, outline));
}

function continues({ outlines, lastSweep }: Scan<unknown>, after: Outline): boolean {
  const before = outlines[outlines.length - 1];
  const periodMs = Math.max(beamPeriodMs(before), beamPeriodMs(after));
  const pause = pauseMs(before.span, after.span);
  const follows = pause > -(before.ends.clockErrorMs ?? 0) && pause <= MAX_PAUSE_MS + 2 * periodMs;
  if (!follows || before.format !== after.format || !agree(before.wavelengthCm, after.wavelengthCm, 0.01))
    return false;

  const seamless = isSeamless(before.ends, after.ends);
  const beams = numberOn(lastSweep.at(-1), after.beams);
  if (!hasAngles(lastSweep) || !hasAngles(beams))
    return seamless && lastSweep.length === 1 && beams.length === 1;
  // A stare, or a beam in two pieces. A scan that only turns round at its last beam is neither.
  if (seamless && (lastSweep.length === 1 || beams.length === 1 || wasCut(before, after))) return true;

  const last = lastSweep[lastSweep.length - 1];
  const next = beams.find(({ beam }) => beam > last.beam);
  const sweep = splitSweeps([...lastSweep, ...beams]).find((each) => each.includes(last));
  if (!next || !sweep?.includes(next)) return false;
  const stepDeg = largestStepDeg([lastSweep, sweep.slice(sweep.indexOf(next))]);
  const reachDeg = stepDeg === undefined ? MAX_STEP_DEG : stepDeg * (2.5 + Math.max(pause, 0) / periodMs);
  return Math.abs(turnDeg(last.azimuthDeg, next.azimuthDeg)) <= reachDeg;
}

/** Sorts files into scans. Most scans are one file. Files with no times come first, in the order given. */
export function findScans<File>(outlines: ReadonlyMap<File, Outline>): Scan<File>[] {
  const scans: Scan<File>[] = [];
  const inTime = [...outlines].sort(([, x], [, y]) => (x.span?.startMs ?? -1) - (y.span?.startMs ?? -1));
  for (const [file, outline] of inTime) {
    let scan = scans.findLast((earlier) => continues(earlier, outline));
    if (!scan) scans.push((scan = { files: [], outlines: [], lastSweep: [] }));
    const beams = [...scan.lastSweep, ...numberOn(scan.lastSweep.at(-1), outline.beams)];
    scan.files.push(file);
    scan.outlines.push(outline);
    scan.lastSweep = (hasAngles(beams) && splitSweeps(beams).at(-1)) || beams;
  }
  return scans;
}
