import type { Segment } from '../../spectrum/engine.js';
import { MIN_POINTS, planRuns, type SegmentPlan } from '../../spectrum/segments.js';
import {
  isBridgeable,
  longestBridge,
  longestOverhang,
  runsBetween,
  runsOf,
  type Run,
} from '../repair/bridge.js';
import { above, highest, liveGates } from '../choose-gates.js';
import { SIGNAL } from '../thresholds.js';

// A lost pulse has zeros, NaN or one fill value in all its gates. A gate that is always so is blanked, not lost.

/** Whether a gate has two different finite values of I or of Q. */
function varies(iq: Float32Array): boolean {
  let seen = 0;
  while (seen < iq.length && !Number.isFinite(iq[seen] + iq[seen + 1])) seen += 2;
  for (let at = seen + 2; at < iq.length; at += 2)
    if ((iq[at] !== iq[seen] || iq[at + 1] !== iq[seen + 1]) && Number.isFinite(iq[at] + iq[at + 1]))
      return true;
  return false;
}

/** Not finite, or with I as the fill value and Q as that or zero. */
function isFill(i: number, q: number): boolean {
  return i === q || q === 0 || !Number.isFinite(i + q);
}

function isFilledAlike(live: readonly Float32Array[], at: number): boolean {
  const [i, q] = [live[0][at], live[0][at + 1]];
  if (!Number.isFinite(i + q)) return live.every((iq) => !Number.isFinite(iq[at] + iq[at + 1]));
  return live.every((iq) => iq[at] === i && iq[at + 1] === q);
}

/** In a few gates of small whole numbers, a pulse can look like a fill by chance. A real one breaks the series. */
function breaksSeries(iq: Float32Array, { first, end }: Run, isFilled: Uint8Array): boolean {
  if (end - first >= SIGNAL.fillRunPulses || !Number.isFinite(iq[2 * first] + iq[2 * first + 1])) return true;
  const change = (pulse: number): number =>
    Math.hypot(iq[2 * pulse] - iq[2 * pulse - 2], iq[2 * pulse + 1] - iq[2 * pulse - 1]);
  let [sum, changes] = [0, 0];
  for (
    let pulse = Math.max(1, first - SIGNAL.fillContextPulses);
    pulse < Math.min(isFilled.length, end + SIGNAL.fillContextPulses);
    pulse++
  ) {
    // A quiet gate of whole numbers seldom changes at all, so only its real changes set the scale.
    if (isFilled[pulse] || isFilled[pulse - 1] || !change(pulse)) continue;
    sum += change(pulse);
    changes++;
  }
  return [first, end].some((pulse) => sum > 0 && change(pulse) * changes > SIGNAL.fillJump * sum);
}

function findFilledPulses({ series, points }: Segment): Run[] {
  const probe = series.findLast(varies);
  if (!probe) return [];
  let live: Float32Array[] | undefined;
  const filled: number[] = [];
  for (let at = 0; at < probe.length; at += 2)
    if (isFill(probe[at], probe[at + 1]) && isFilledAlike((live ??= series.filter(varies).reverse()), at))
      filled.push(at / 2);
  if (!filled.length) return [];
  const gaps = runsOf(filled);
  const isFilled = new Uint8Array(points);
  for (const pulse of filled) isFilled[pulse] = 1;
  // Blanked gates take the fill value too, but then agree with each other elsewhere.
  const isTelling = (iq: Float32Array): boolean => {
    let alike = 0;
    for (let pulse = 0; pulse < points; pulse++)
      if (!isFilled[pulse] && isFill(iq[2 * pulse], iq[2 * pulse + 1])) alike++;
    return alike < SIGNAL.mostFillLikeShare * (points - filled.length);
  };
  const telling: Float32Array[] = [];
  for (const iq of live ?? []) if (isTelling(iq) && telling.push(iq) === SIGNAL.fillGates) return gaps;
  return gaps.filter((gap) => telling.some((iq) => breaksSeries(iq, gap, isFilled)));
}

// When the transmitter misses a pulse, the receiver still records its noise, so no fill value marks the loss.

function powerAt(iq: Float32Array, pulse: number): number {
  return iq[2 * pulse] ** 2 + iq[2 * pulse + 1] ** 2;
}

/** The runs of pulses in which the strongest echoes all vanish at once. */
function findMisfires(segment: Segment): Run[] {
  const { series, survey, points } = segment;
  const live = liveGates(survey);
  const strongest = highest(live, survey.power, SIGNAL.misfireGates);
  if (above(strongest, survey.spike, SIGNAL.suspectSpike).length < SIGNAL.leastMisfireGates) return [];
  const noise = live.reduce((least, gate) => Math.min(least, survey.whitePower[gate]), Infinity);
  const strong = above(strongest, survey.power, SIGNAL.misfireStrength * noise);
  if (strong.length < SIGNAL.leastMisfireGates) return [];

  const isMissing = (pulse: number, share: number) => (gate: number) =>
    powerAt(series[gate], pulse) < share * survey.power[gate];
  const silent = [...Array(points).keys()].filter((pulse) =>
    strong.every(isMissing(pulse, SIGNAL.misfireShare)),
  );
  // Gates that see one echo fade together too, but gradually.
  const isLoud = (pulse: number): boolean =>
    pulse >= 0 && pulse < points && !strong.every(isMissing(pulse, SIGNAL.besideMisfireShare));
  return runsOf(silent).filter(({ first, end }) => isLoud(first - 1) || isLoud(end));
}

/** The runs of lost pulses in a segment. One in which no gate varies has none: see `isBlank`. */
export function findLostPulses(segment: Segment): Run[] {
  const pulses = [...findFilledPulses(segment), ...findMisfires(segment)].flatMap(({ first, end }) =>
    Array.from({ length: end - first }, (_, i) => first + i),
  );
  return runsOf([...new Set(pulses)].sort((x, y) => x - y));
}

/** Whether every pulse of a segment is the same fill. That is a loss only if the dwell has samples elsewhere. */
export function isBlank({ series }: Segment): boolean {
  return !series.some(varies) && series.every((iq) => isFill(iq[0], iq[1]));
}

/** The gaps that a segment holds, counted from its first pulse. Pulses outside the dwell are lost too. */
export function gapsWithin(gaps: readonly Run[], pulses: number, first: number, points: number): Run[] {
  const inside = runsBetween(gaps, pulses)
    .map((run) => ({ first: Math.max(run.first - first, 0), end: Math.min(run.end - first, points) }))
    .filter((run) => run.end > run.first);
  return runsBetween(inside, points);
}

/** The longest periodograms that avoid the gaps which are too long to bridge; none if they would be too short. */
export function planAroundGaps(
  gaps: readonly Run[],
  pulses: number,
  fullPoints: number,
): SegmentPlan | undefined {
  for (
    let points = fullPoints;
    points >= Math.max(MIN_POINTS, SIGNAL.shortestCutShare * fullPoints);
    points /= 2
  ) {
    const breaks = gaps.filter(({ first, end }) => end - first > longestBridge(points));
    const runs = runsBetween(breaks, pulses)
      .filter(({ first, end }) => end - first >= points - 2 * longestOverhang(points))
      .map(({ first, end }) => {
        const short = Math.max(0, points - (end - first));
        return { first: first - (short >> 1), end: end + short - (short >> 1) };
      });
    const plan = planRuns(runs, points, (first) =>
      isBridgeable(gapsWithin(gaps, pulses, first, points), points),
    );
    if (plan.firstPulses.length) return plan;
  }
  return undefined;
}
