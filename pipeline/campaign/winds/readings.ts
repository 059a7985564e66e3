import { bisector } from 'd3-array';
import { MINUTE_MS } from '../../../src/durations.js';
import type { Minute } from './minutes.js';

/** The mean wind between two UTC times. They are equal for a reading of one instant. */
export interface Reading {
  startMs: number;
  endMs: number;
  windMph: number;
  /** Set if it stands for several rows of one minute. */
  minute?: Minute;
}

export interface Span {
  fromMs: number;
  toMs: number;
}

export const byEnd = bisector((reading: Reading) => reading.endMs);

/** In the order in which they end. Downloads often overlap, so a reading that is there twice counts once. */
export function merged(readings: readonly Reading[]): Reading[] {
  const all = readings.toSorted((x, y) => x.endMs - y.endMs || x.windMph - y.windMph);
  return all.filter(({ endMs, windMph }, i) => endMs !== all[i - 1]?.endMs || windMph !== all[i - 1].windMph);
}

/** Of readings in order, those in a span and the nearest on either side, with any others of the same minutes. */
export function around(readings: readonly Reading[], { fromMs, toMs }: Span): Reading[] {
  const beforeMs = readings[byEnd.left(readings, fromMs) - 1]?.endMs ?? fromMs;
  const afterMs = readings[byEnd.right(readings, toMs)]?.endMs ?? toMs;
  return readings.slice(
    byEnd.left(readings, beforeMs - MINUTE_MS),
    byEnd.right(readings, afterMs + MINUTE_MS),
  );
}

/** Of readings in order, those that end in none of some spans. */
export function outside(readings: Reading[], spans: readonly Span[]): Reading[] {
  if (!spans.length) return readings;
  const within = new Uint8Array(readings.length);
  for (const { fromMs, toMs } of spans)
    within.fill(1, byEnd.right(readings, fromMs - 1), byEnd.right(readings, toMs));
  return readings.filter((_, i) => !within[i]);
}
