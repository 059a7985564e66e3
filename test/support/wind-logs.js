// Reading a log that a test has written, and showing what came of it.
import { readWindLog } from '../../pipeline/campaign/winds/log.ts';
import { windSource } from '../../pipeline/campaign/winds/source.ts';
import { UsageError } from '../../src/errors.ts';

export const MPH_PER_MPS = 3600 / 1609.344;
export const MPH_PER_KNOT = 1852 / 1609.344;

/** `write` puts some content in a new file, and returns its path. */
export function logReaders(write) {
  const read = (content, options = {}) => readWindLog([write(content)], options);
  const refusal = (content, options) =>
    read(content, options).then(
      () => 'accepted',
      (error) => (error instanceof UsageError ? error.message : error),
    );
  return { read, refusal };
}

/** Each reading as its end in UTC, its length in minutes, and its wind in some unit. */
export const shown = ({ readings }, mphPerUnit = 1) =>
  readings.map(({ startMs, endMs, windMph }) => [
    new Date(endMs).toISOString().slice(0, 16),
    (endMs - startMs) / 60_000,
    Number((windMph / mphPerUnit).toFixed(3)),
  ]);

/** What a log gives recordings that were made at some times. */
export async function windsAt(log, timesMs, options = {}) {
  const listed = timesMs.map((timeMs, i) => ({ task: { file: `scan-${i}`, case: 'a' }, timeMs }));
  return (await windSource(log, async () => ({}), options)(listed)).winds;
}
