import { max, sum } from 'd3-array';
import { MINUTE_MS } from '../../../src/durations.js';
import { short } from '../../../src/text.js';
import { durationText, minuteText } from '../time/zones.js';
import type { WindLog } from './log.js';
import { WIND_DEFAULTS, type WindOptions } from './options.js';
import { byEnd, type Reading, type Span } from './readings.js';

// The wind that a log gives for one recording.

export type Match = { windMph: number; spreadMph: number; distanceMin: number } | { noWind: string };

/** Anemometers stall in less, and f is fitted against ln(wind), which has no value at zero. */
const CALM_MPH = 0.5;
/** A reading of one instant is given this length, so that it too has an overlap with the window. */
const INSTANT_MS = 1000;

interface Weighted {
  reading: Reading;
  weight: number;
}

function distanceMs({ startMs, endMs }: Reading, timeMs: number): number {
  return Math.max(startMs - timeMs, timeMs - endMs, 0);
}

/** Readings are in the order of their ends, so the longest average says how far past a window to look. */
const longestMs = new WeakMap<readonly Reading[], number>();

/** The readings that overlap a window, each weighted by the milliseconds of its overlap. */
function within(readings: readonly Reading[], fromMs: number, toMs: number): Weighted[] {
  const reachMs = longestMs.get(readings) ?? max(readings, ({ startMs, endMs }) => endMs - startMs) ?? 0;
  longestMs.set(readings, reachMs);
  return readings
    .slice(byEnd.left(readings, fromMs), byEnd.right(readings, toMs + reachMs + INSTANT_MS))
    .map((reading) => {
      const padMs = reading.startMs === reading.endMs ? INSTANT_MS / 2 : 0;
      return {
        reading,
        weight: Math.min(reading.endMs + padMs, toMs) - Math.max(reading.startMs - padMs, fromMs),
      };
    })
    .filter(({ weight }) => weight > 0);
}

/** The readings on either side of a time, weighted for a straight line from the end of one to the start of the next. */
function between(before: Reading, after: Reading, timeMs: number): Weighted[] {
  const share = timeMs >= after.startMs ? 1 : (timeMs - before.endMs) / (after.startMs - before.endMs);
  return [
    { reading: before, weight: 1 - share },
    { reading: after, weight: share },
  ];
}

function summarise(used: readonly Weighted[], nearestMs: number): Match {
  const meanOf = (valueOf: (windMph: number) => number): number =>
    sum(used, ({ reading, weight }) => weight * valueOf(reading.windMph)) / sum(used, ({ weight }) => weight);
  const windMph = meanOf((each) => each);
  // A reading of zero says only that the wind was too light to measure, so a mean that leans on such is no wind.
  if (windMph < CALM_MPH || meanOf((each) => Number(each === 0)) >= 0.5)
    return { noWind: `the log shows a calm (${short(windMph, 2)} mph)` };
  return {
    windMph,
    spreadMph: Math.sqrt(meanOf((each) => (each - windMph) ** 2)),
    distanceMin: nearestMs / MINUTE_MS,
  };
}

/** The time to average over. `lengthMs` is how long the recording's beams took, which widens it if that is longer. */
export function windowAbout(timeMs: number, lengthMs: number, options: WindOptions): Span {
  const windowMs = Math.max((options.windWindowMin ?? WIND_DEFAULTS.windWindowMin) * MINUTE_MS, lengthMs);
  return { fromMs: timeMs - windowMs / 2, toMs: timeMs + windowMs / 2 };
}

/** The mean over a window about `timeMs`, or where the log is sparser than that, the line between two readings. */
export function matchWind(
  { readings, blind }: Pick<WindLog, 'readings' | 'blind'>,
  timeMs: number,
  lengthMs: number,
  options: WindOptions,
): Match {
  const { windGapMin = WIND_DEFAULTS.windGapMin } = options;
  const { fromMs, toMs } = windowAbout(timeMs, lengthMs, options);
  const blindIn = (startMs: number, endMs: number): string | undefined =>
    blind.find((span) => span.fromMs <= endMs && startMs <= span.toMs)?.why;
  const ambiguous = blindIn(timeMs, timeMs);
  if (ambiguous) return { noWind: ambiguous };

  const next = byEnd.left(readings, timeMs);
  const [before, after]: (Reading | undefined)[] = [readings[next - 1], readings[next]];
  const nearestMs = Math.min(
    ...[before, after].map((reading) => (reading ? distanceMs(reading, timeMs) : Infinity)),
  );
  const inside = within(readings, fromMs, toMs);
  if (inside.length > 1 || sum(inside, ({ weight }) => weight) >= (toMs - fromMs) / 2)
    return summarise(inside, nearestMs);

  const gapMs = before && after ? after.startMs - before.endMs : Infinity;
  const hidden = before && after && blindIn(before.endMs, after.startMs);
  if (before && after && gapMs <= windGapMin * MINUTE_MS && !hidden)
    return summarise(between(before, after, timeMs), nearestMs);
  if (inside.length) return summarise(inside, nearestMs);
  if (hidden) return { noWind: hidden };
  if (before && after)
    return {
      noWind: `it lies in a gap of ${durationText(gapMs)} in the log, and --wind-gap-min is ${windGapMin}`,
    };
  const edge = after
    ? `before the log starts, at ${minuteText(after.startMs)}`
    : `after the log ends, at ${minuteText(before?.endMs ?? NaN)}`;
  return { noWind: `it is outside the log: ${durationText(nearestMs)} ${edge} UTC` };
}
