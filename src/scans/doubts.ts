import { greatest } from 'd3-array';
import { turnDeg } from '../formats/angles.js';
import { arcOf, splitSweeps, type Pointed } from '../sector.js';
import { list, short } from '../text.js';
import type { Outline } from './outline.js';
import {
  beamPeriodMs,
  beamsOf,
  hasAngles,
  largestStepDeg,
  MAX_STEP_DEG,
  pauseMs,
  type Scan,
} from './seams.js';

// Files of one case that were not joined, but that may be pieces of one sector. Each then has a centre of its own,
// which is wrong if they are, so the user is told.

/** After a longer pause, a file is taken for a new scan without a word. */
const MAX_DOUBTFUL_PAUSE_MS = 10 * 60_000;
/** The paper's sectors have this many beams. A file with as many is taken for a whole one. */
const WHOLE_SECTOR_BEAMS = 90;

const CURE =
  'If they are one, set centre_azimuth_deg to its middle and leave out the files that hold none of the centre.';

function longestSweep(outlines: readonly Outline[]): Pointed[] | undefined {
  const beams = beamsOf(outlines);
  return hasAngles(beams) ? greatest(splitSweeps(beams), (sweep) => sweep.length) : undefined;
}

function doubtOfPair(x: Scan<string>, y: Scan<string>, centreDeg: number): string | undefined {
  const [before, after] = [x.outlines[x.outlines.length - 1], y.outlines[0]];
  const pause = pauseMs(before.span, after.span);
  const [first, second] = [longestSweep(x.outlines), longestSweep(y.outlines)];
  if (!first || !second || (pause > MAX_DOUBTFUL_PAUSE_MS && before.span?.by === 'clock')) return undefined;

  const [one, other] = [first, second].map((sweep) => arcOf(sweep.map((beam) => beam.azimuthDeg)));
  const stepDeg = largestStepDeg([first, second]) ?? 1;
  const apartDeg = Math.abs(turnDeg(one.centreDeg, other.centreDeg));
  const halvesDeg = (one.spanDeg + other.spanDeg) / 2;
  // A few beams more or less hardly move the centre, and a scan within the centre's width is used whole anyway.
  if (apartDeg <= centreDeg / 4 || apartDeg + halvesDeg < centreDeg || halvesDeg > 350) return undefined;
  const within = apartDeg <= Math.abs(one.spanDeg - other.spanDeg) / 2 + stepDeg;
  const missedDeg = 1.5 * stepDeg * Math.max(pause / beamPeriodMs(before) || 0, 0);
  const betweenDeg = apartDeg - halvesDeg;
  if (!within && (betweenDeg < -1.5 * stepDeg || betweenDeg > MAX_STEP_DEG + missedDeg)) return undefined;

  const why = within
    ? 'one covers only a part of the other’s azimuths'
    : pause > 0
      ? `the second begins ${short(pause / 1000, 2)} s after the first, near where it ended`
      : 'their azimuths adjoin, but their times do not show it';
  return `${x.files.at(-1)} and ${y.files[0]} may be pieces of one sector: ${why}. They were taken as two, with centres at ${short(one.centreDeg)}° and ${short(other.centreDeg)}°. ${CURE}`;
}

/** Doubts about neighbouring scans that have angles. `scans` are those of one case, in order of time. */
export function doubtsFromAngles(scans: readonly Scan<string>[], centreDeg: number): string[] {
  return scans.slice(1).flatMap((scan, i) => doubtOfPair(scans[i], scan, centreDeg) ?? []);
}

/** Without angles, only their sizes can suggest that some files are pieces: they differ, or are less than a sector. */
export function lookLikePieces(outlines: readonly Outline[], centreBeams: number): boolean {
  const sizes = outlines.filter(({ beams }) => !hasAngles(beams)).map(({ beams }) => beams.length);
  if (sizes.length < 2 || sizes.reduce((sum, size) => sum + size) <= centreBeams) return false;
  return new Set(sizes).size > 1 || (sizes[0] > centreBeams && sizes[0] < WHOLE_SECTOR_BEAMS);
}

export function piecesNote(cases: readonly string[]): string {
  return `The files of ${cases.length > 1 ? 'cases' : 'case'} ${list(
    cases.map((name) => `"${name}"`),
    4,
  )} hold no angles, so it cannot be told whether they are pieces of one sector. Each was taken as a whole sector with its own centre. If they are pieces, give each its first_azimuth_deg, set centre_azimuth_deg, and leave out those that hold none of the centre.`;
}
