import { pointingAt, pointingOf, separationDeg, type Beam } from './beam.js';
import { AFTER_DAMAGE, type PulseLog } from './log.js';
import type { Scan } from './pointing.js';

/** A beam and its number. One that is too short to be listed is numbered as if it were: −1, or one past the last. */
export interface EndBeam {
  beam: Beam;
  index: number;
}

/** The beams that hold a log's first and last pulse, however few pulses of them the file has. */
export function endBeams(log: PulseLog, scan: Scan): [EndBeam | undefined, EndBeam | undefined] {
  const { beams, moving } = scan;
  if (scan.rotationDegPerS || !beams.length) return [undefined, undefined];
  const limitDeg = Math.max(0.01, 6 * scan.jitterDeg);
  const pointsLike = (i: number, other: number): boolean =>
    !moving[i] && separationDeg(log, i, pointingAt(log, other)) <= limitDeg;

  const first = (): EndBeam | undefined => {
    if (beams[0].start === 0) return { beam: beams[0], index: 0 };
    let end = 0;
    while (end < beams[0].start && pointsLike(end, 0)) end++;
    return end ? { beam: pointingOf(log, { start: 0, end }), index: -1 } : undefined;
  };
  const last = (): EndBeam | undefined => {
    const [index, end] = [beams.length - 1, log.length];
    if (beams[index].end === end) return { beam: beams[index], index };
    let start = end;
    while (start > beams[index].end && pointsLike(start - 1, end - 1)) start--;
    return start < end ? { beam: pointingOf(log, { start, end }), index: index + 1 } : undefined;
  };
  return [log.flags[0] & AFTER_DAMAGE ? undefined : first(), log.damaged ? undefined : last()];
}
