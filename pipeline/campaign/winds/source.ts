import { max } from 'd3-array';
import { MINUTE_MS } from '../../../src/durations.js';
import { InputError } from '../../../src/errors.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import { count, list, short } from '../../../src/text.js';
import type { Task } from '../campaign.js';
import type { Listed, WindSource } from '../sheet/winds.js';
import { timeInName } from '../time/file-name.js';
import { durationText, minuteText } from '../time/zones.js';
import type { RecordingWind } from '../wind-record.js';
import type { WindLog } from './log.js';
import { matchWind, windowAbout, type Match } from './match.js';
import { WIND_DEFAULTS, type WindOptions } from './options.js';
import { outlineOf } from './outline.js';

/**
 * When a recording's used beams began and ended, by its own clock. It is empty if the file has none.
 * The other tasks of its case may hold the rest of its sector.
 */
export type Clock = (task: Task, ofCase: readonly Task[]) => Promise<{ startMs?: number; endMs?: number }>;

/** A typed wind gets a note if it differs from the log's by more than both of these. */
const DISAGREEMENT = { ratio: 1.25, mph: 1 };

type Timing = Pick<RecordingWind, 'timeMs' | 'timeSource' | 'noWind'> & {
  lengthMs?: number;
  overruled?: string;
};

/** A filled cell comes first, as for every column; then the recording's own clock; then its name. */
async function timingOf(
  { task, timeMs, windMph }: Listed,
  clock: Clock,
  ofCase: readonly Task[],
): Promise<Timing> {
  // Opening a recording can mean reading all of it.
  if (timeMs !== undefined && windMph !== undefined) return { timeMs, timeSource: 'sheet' };
  let lack = 'it has no time of its own';
  const { startMs, endMs = startMs } = await clock(task, ofCase).catch(
    (error): Awaited<ReturnType<Clock>> => {
      if (!(error instanceof InputError)) throw error;
      lack = `its time could not be read (${error.message.replace(`${task.file}: `, '').replace(/\.$/, '')})`;
      return {};
    },
  );
  const own =
    startMs === undefined || endMs === undefined
      ? undefined
      : { timeMs: Math.round((startMs + endMs) / 2), lengthMs: endMs - startMs };
  if (timeMs !== undefined) {
    const apartMs = Math.abs(timeMs - (own?.timeMs ?? timeMs));
    const overruled = apartMs > 5 * MINUTE_MS ? `${task.file} (by ${durationText(apartMs)})` : undefined;
    return { timeMs, timeSource: 'sheet', lengthMs: own?.lengthMs, overruled };
  }
  if (own) return { ...own, timeSource: 'recording' };
  const named = timeInName(task.path);
  if ('timeMs' in named) return { ...named, timeSource: 'file name' };
  return { noWind: `${lack}, and ${named.why}` };
}

function timingNotes(listed: readonly Listed[], timings: readonly Timing[]): string[] {
  const named = timings.flatMap(({ timeSource, timeMs = NaN }, i) =>
    timeSource === 'file name' ? [`${listed[i].task.file} (${minuteText(timeMs)} UTC)`] : [],
  );
  const overruled = timings.flatMap((timing) => timing.overruled ?? []);
  return [
    named.length > 0 &&
      `The time of ${count(new Set(named).size, 'recording')} comes from the file name, taken as UTC unless it names a zone: ${list([...new Set(named)], 3)}.`,
    overruled.length > 0 &&
      `The sheet's time is used, though the recording's own clock differs: ${list([...new Set(overruled)], 5)}.`,
  ].filter((note) => note !== false);
}

/** Recordings are looked up in batches that need about this many readings. For each, a dense log is read again. */
const READINGS_AT_ONCE = 150_000;

/** The log's wind for each recording. */
async function matchAll(log: WindLog, timings: readonly Timing[], options: WindOptions): Promise<Match[]> {
  const matches: Match[] = timings.map(({ noWind = '' }) => ({ noWind }));
  const timed = timings.flatMap(({ timeMs, lengthMs = 0 }, index) =>
    timeMs === undefined ? [] : [{ index, timeMs, lengthMs, ...windowAbout(timeMs, lengthMs, options) }],
  );
  const batchMs = (READINGS_AT_ONCE * MINUTE_MS) / (max(log.readings, ({ minute }) => minute?.usable) ?? 1);
  let [heldMs, reachMs] = [0, -Infinity];
  const batches = groupBy(
    timed.sort((x, y) => x.fromMs - y.fromMs),
    ({ fromMs, toMs }) => {
      heldMs += Math.max(toMs - Math.max(fromMs, reachMs), 0);
      reachMs = Math.max(reachMs, toMs);
      return Math.floor(heldMs / batchMs);
    },
  );
  for (const batch of batches.values()) {
    const near = { readings: await log.readingsFor(batch), blind: log.blind };
    for (const { index, timeMs, lengthMs } of batch)
      matches[index] = matchWind(near, timeMs, lengthMs, options);
  }
  return matches;
}

function doubtsOf({ doubtful }: WindLog, recordings: readonly RecordingWind[]): string[] {
  return doubtful.flatMap(({ fromMs, toMs, why }) => {
    const within = recordings.filter(
      ({ timeMs = NaN, windSource }) => windSource === 'log' && timeMs >= fromMs && timeMs <= toMs,
    );
    return within.length
      ? `The wind is doubtful for ${list([...new Set(within.map(({ file }) => file))], 5)}: ${why}.`
      : [];
  });
}

/** Gives recordings their times, and from a log the winds that are not typed. */
export function windSource(log: WindLog, clock: Clock, options: WindOptions): WindSource {
  return async (listed) => {
    const timings: Timing[] = [];
    const cases = groupBy(
      listed.map(({ task }) => task),
      (task) => task.case,
    );
    for (const each of listed) timings.push(await timingOf(each, clock, cases.get(each.task.case) ?? []));
    const matches = await matchAll(log, timings, options);
    const disputed = new Set<string>();
    const recordings = listed.map(({ task, ...typed }, i): RecordingWind => {
      const { timeMs, timeSource } = timings[i];
      const known = { file: task.file, case: task.case, timeMs, timeSource };
      const match = matches[i];
      const { windMph, spreadMph, distanceMin } = typed;
      if (windMph === undefined)
        return { ...known, ...match, windSource: 'windMph' in match ? 'log' : undefined };
      if ('windMph' in match) {
        const [low, high] = [windMph, match.windMph].sort((x, y) => x - y);
        if (high > DISAGREEMENT.ratio * low && high > low + DISAGREEMENT.mph)
          disputed.add(`${task.file} (${short(windMph, 3)} mph typed, ${short(match.windMph, 3)} logged)`);
      }
      return { ...known, windMph, spreadMph, distanceMin, windSource: 'sheet' };
    });
    const notes = [...log.notes, ...timingNotes(listed, timings)];
    if (disputed.size)
      notes.push(
        `The typed wind is used, though the log disagrees: ${list([...disputed])}. Empty a wind's cell to use the log's.`,
      );
    const timesMs = recordings.flatMap(({ timeMs }) => timeMs ?? []);
    const outline = outlineOf(log, timesMs, (options.windGapMin ?? WIND_DEFAULTS.windGapMin) * MINUTE_MS);
    return {
      winds: { log: outline, recordings, warnings: [...log.warnings, ...doubtsOf(log, recordings)] },
      notes,
    };
  };
}
