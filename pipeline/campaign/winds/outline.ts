import { extent, mean } from 'd3-array';
import { HOUR_MS, MINUTE_MS } from '../../../src/durations.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import type { LogOutline } from '../wind-record.js';
import type { WindLog } from './log.js';
import type { Reading } from './readings.js';

/** More than any zone is from UTC, so that the report can show a clock that is out by a zone. */
const MARGIN_MS = 15 * HOUR_MS;
const FINEST_MS = 10 * MINUTE_MS;
const MOST_POINTS = 15_000;

/** The log about some recordings' times, as means over steps that are long enough to keep it small. */
export function outlineOf(
  { readings, source }: WindLog,
  timesMs: readonly number[],
  gapMs: number,
): LogOutline {
  const [logStartMs, logEndMs] = [readings[0].endMs, readings[readings.length - 1].endMs];
  const [firstMs = logStartMs, lastMs = logEndMs] = extent(timesMs);
  // If the log misses the recordings altogether, its nearer end shows by how much.
  const fromMs = Math.min(firstMs, logEndMs) - MARGIN_MS;
  const toMs = Math.max(lastMs, logStartMs) + MARGIN_MS;
  const shown = readings.filter(({ endMs }) => endMs >= fromMs && endMs <= toMs);
  const stepMs = Math.max(FINEST_MS, (Math.min(toMs, logEndMs) - Math.max(fromMs, logStartMs)) / MOST_POINTS);

  const stretches: Reading[][] = [];
  shown.forEach((reading, i) => {
    if (!i || reading.startMs - shown[i - 1].endMs > Math.max(gapMs, stepMs)) stretches.push([]);
    stretches[stretches.length - 1].push(reading);
  });
  const pointOf = (step: Reading[]): [number, number] => [
    Math.round(mean(step, ({ startMs, endMs }) => (startMs + endMs) / 2) ?? NaN),
    Number(mean(step, ({ windMph }) => windMph)?.toFixed(2)),
  ];
  return {
    source,
    stretches: stretches.map((stretch) =>
      [...groupBy(stretch, ({ endMs }) => Math.ceil(endMs / stepMs)).values()].map(pointOf),
    ),
  };
}
