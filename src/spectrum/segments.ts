import { InputError } from '../errors.js';
import { hannOverlapCorrelation } from './window.js';

export const DEFAULT_POINTS = 4096;
export const MIN_POINTS = 16;
export const MAX_POINTS = 65536;

/** How a dwell is cut into periodograms, which are then averaged. */
export interface SegmentPlan {
  points: number;
  firstPulses: number[];
  /** Independent periodograms that the average is worth; overlap makes it fewer than the segments. */
  averages: number;
}

export function isValidPoints(points: number): boolean {
  return Number.isInteger(Math.log2(points)) && points >= MIN_POINTS && points <= MAX_POINTS;
}

/** The longest power of two that fits, in as few evenly spread segments as cover every pulse. */
export function planSegments(pulses: number, maxPoints: number = DEFAULT_POINTS): SegmentPlan {
  if (!isValidPoints(maxPoints)) {
    throw new InputError(
      `Points must be a power of two from ${MIN_POINTS} to ${MAX_POINTS}, not ${maxPoints}.`,
    );
  }
  if (!(pulses >= MIN_POINTS)) {
    throw new InputError(`A spectrum needs at least ${MIN_POINTS} pulses, and this dwell has ${pulses}.`);
  }
  const points = Math.min(maxPoints, 2 ** Math.floor(Math.log2(pulses)));
  return planRuns([{ first: 0, end: pulses }], points);
}

/** Covers each run of pulses, `first` to `end` − 1, with evenly spread segments, and keeps those that are usable. */
export function planRuns(
  runs: readonly { first: number; end: number }[],
  points: number,
  isUsable: (firstPulse: number) => boolean = () => true,
): SegmentPlan {
  const firstPulses = runs
    .flatMap(({ first, end }) => {
      const segments = Math.ceil((end - first) / points);
      const step = (end - first - points) / Math.max(segments - 1, 1);
      return Array.from({ length: segments }, (_, i) => first + Math.round(i * step));
    })
    .filter(isUsable);
  // The step exceeds half a segment whenever there are three or more, so only neighbours overlap.
  const shared = firstPulses
    .slice(1)
    .reduce((sum, first, i) => sum + 2 * hannOverlapCorrelation((first - firstPulses[i]) / points) ** 2, 0);
  return { points, firstPulses, averages: firstPulses.length ** 2 / (firstPulses.length + shared) };
}

export function describeSegments(pulses: number, plan: SegmentPlan): string {
  const segments = plan.firstPulses.length;
  if (segments === 1) return `${pulses} pulses: one ${plan.points}-point periodogram`;
  const { points, firstPulses } = plan;
  const isCut =
    firstPulses.some((first, i) => first > (i ? firstPulses[i - 1] + points : 0)) ||
    firstPulses[segments - 1] + points < pulses;
  if (isCut) return `${pulses} pulses: the mean of ${segments} ${points}-point periodograms between the gaps`;
  const overlapping = segments * plan.points > pulses ? 'overlapping ' : '';
  return `${pulses} pulses: the mean of ${segments} ${overlapping}${plan.points}-point periodograms that cover the dwell`;
}
