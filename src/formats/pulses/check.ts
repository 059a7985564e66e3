import { MIN_POINTS } from '../../spectrum/segments.js';
import type { Grouping } from './dwells.js';
import { HORIZONTAL, same, type PulseLog, type Run } from './log.js';
import { evenRuns, markGaps } from './runs.js';
import type { ByteRange } from './skim.js';

// Where the dwells of a skimmed log could differ from those of a full walk.

/** So many pulses whose headers were skipped, between one beam and the next, may hide a beam. */
const MOST_SKIPPED = 128;
/** The pulses on either side of a beam that can decide where it ends. */
const MARGIN_PULSES = 64;

/** A run with the entry on either side, since its true end may lie among the pulses skipped on the way to that entry. */
function widened(log: PulseLog, { start, end }: Run): Run {
  return { start: Math.max(start - 1, 0), end: Math.min(end + 1, log.length) };
}

/** The bytes to walk through, to be sure of a run. */
export function bytesAbout(log: PulseLog, run: Run): ByteRange {
  const wide = widened(log, run);
  const [first, last] = [log.offset[wide.start], log.offset[wide.end - 1]];
  const margin = (MARGIN_PULSES * (last - first)) / log.pulsesIn(wide);
  return [first - margin, last + margin];
}

/** Skimmed parts that gave no dwell. They will never be read, so they must be walked now if at all. */
export function doubtfulRuns({ log, homes, lostBeams, recording }: Grouping): Run[] {
  const runs = lostBeams.filter((beam) => log.isSkimmed(beam));
  const beams = recording.dwells.flatMap((dwell) => homes.get(dwell)?.beam ?? []);
  const inBeam = new Uint8Array(log.length);
  for (const beam of beams) inBeam.fill(1, beam.start + 1, beam.end);
  for (let start = 0, end = 1; start < log.length; start = end++) {
    while (end < log.length && !inBeam[end]) end++;
    if (log.pulsesIn({ start, end }) - (end - start) >= MOST_SKIPPED) runs.push({ start, end });
  }
  // A file that shows some harm may hide more. One beam that is read in full shows that it has a whole dwell.
  const isHarmed = lostBeams.length > 0 || log.damage.length > 0;
  if (isHarmed && beams.every((beam) => log.isSkimmed(beam))) runs.push(beams[0]);
  return runs;
}

/** Whether two headers say just the same, apart from what changes with every pulse. */
function isCopy(log: PulseLog, i: number, other: PulseLog, j: number, ignoredFlags: number): boolean {
  return (
    same(log.azimuthDeg[i], other.azimuthDeg[j]) &&
    same(log.elevationDeg[i], other.elevationDeg[j]) &&
    same(log.prtMs[i], other.prtMs[j]) &&
    log.gates[i] === other.gates[j] &&
    log.geometry[i] === other.geometry[j] &&
    log.sweepNumber[i] === other.sweepNumber[j] &&
    ((log.flags[i] ^ other.flags[j]) & ~ignoredFlags) === 0
  );
}

/** Whether a leap in a beam or beside it joins pulses that differ, as with a jittery encoder, so that those between are unknown. */
export function wavers(log: PulseLog, beam: Run): boolean {
  const { start, end } = widened(log, beam);
  for (let i = start + 1; i < end; i++)
    if (log.stepTo(i) > 1 && !isCopy(log, i, log, i - 1, 0xff)) return true;
  return false;
}

/** Whether the pulses of a walk through a beam are where the skim found them, and those between say the same. */
function headersAgree(log: PulseLog, beam: Run, walked: PulseLog, ignoredFlags: number): boolean {
  const origin = log.place[beam.start];
  for (let i = beam.start + 1; i < beam.end; i++) {
    if (walked.offset[log.place[i] - origin] !== log.offset[i]) return false;
    for (let place = log.place[i - 1] + 1; place < log.place[i]; place++)
      if (!isCopy(log, i, walked, place - origin, ignoredFlags)) return false;
  }
  return true;
}

/** Whether the pulses that the skim left out of a beam change nothing that was made of it. */
export function isAsPresumed({ log, timing, polarisation }: Grouping, beam: Run, walked: PulseLog): boolean {
  if (walked.length !== log.pulsesIn(beam) || walked.damage.length || wavers(log, beam)) return false;
  markGaps(walked, timing);
  if (!headersAgree(log, beam, walked, polarisation === 'alternates' ? HORIZONTAL : 0)) return false;
  const runsIn = (some: PulseLog, run: Run): string =>
    evenRuns(some, run, timing, polarisation)
      .runs.filter((even) => some.pulsesIn(even) >= MIN_POINTS)
      .map((even) => `${some.offset[even.start]} ${some.pulsesIn(even)}`)
      .join();
  return runsIn(log, beam) === runsIn(walked, walked.whole);
}
