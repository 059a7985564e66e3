import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { extent } from 'd3-array';
import * as z from 'zod';
import { UsageError } from '../../../src/errors.js';
import { groupBy, mean } from '../../../src/statistics/descriptive.js';
import { list, short } from '../../../src/text.js';
import type { Campaign, CaseConditions, LeftOut, Task } from '../campaign.js';
import { minuteText } from '../time/zones.js';
import type { LogOutline, RecordingWind, WindRecord } from '../wind-record.js';
import { WIND_RATIO } from './checks.js';
import { outlinePath } from './files.js';

// From each recording's wind, typed or logged, to each case's.

/** A recording, with what the sheet says of its time and wind. */
export type Listed = { task: Task } & Pick<
  RecordingWind,
  'timeMs' | 'windMph' | 'spreadMph' | 'distanceMin' | 'noWind'
>;

/** Looks recordings up in a wind log. The record has an entry for each, in their order. */
export type WindSource = (listed: readonly Listed[]) => Promise<{ winds: WindRecord; notes: string[] }>;

/** Beyond these, a logged wind may be far from the wind during the recording. */
const LARGE_SPREAD_SHARE = 0.25;
const LARGE_DISTANCE_MIN = 15;

export function doubtsOf(recordings: readonly RecordingWind[]): string[] {
  const gusty = recordings.flatMap(({ file, windMph = NaN, spreadMph = 0 }) =>
    spreadMph > LARGE_SPREAD_SHARE * windMph
      ? [`${file} (${short(windMph, 3)} ± ${short(spreadMph, 2)} mph)`]
      : [],
  );
  const far = recordings.flatMap(({ file, distanceMin = 0 }) =>
    distanceMin > LARGE_DISTANCE_MIN ? [`${file} (${Math.round(distanceMin)} min)`] : [],
  );
  const warning = (text: string, files: string[]): string[] =>
    files.length ? [`${text}: ${list([...new Set(files)], 5)}.`] : [];
  return [
    ...warning(
      `The wind's spread is over ${100 * LARGE_SPREAD_SHARE}% of its mean, so the wind is uncertain for`,
      gusty,
    ),
    ...warning(
      `The log's nearest reading is over ${LARGE_DISTANCE_MIN} minutes away, so the wind is uncertain for`,
      far,
    ),
  ];
}

export function whyNoWind({ timeMs, noWind = '' }: RecordingWind): string {
  const when = timeMs === undefined ? '' : ` for ${minuteText(timeMs)} UTC`;
  return `No wind${when}: ${noWind.replace(/\.$/, '')}. Type its ${when ? 'wind' : 'time or wind'} in the sheet to use it.`;
}

/** The outline of the log that `init` left beside the sheet. It is only plotted, and never gives a wind. */
function storedOutline(sheetPath: string, notes: string[]): LogOutline | undefined {
  const path = outlinePath(sheetPath);
  if (!existsSync(path)) return undefined;
  const point = z.tuple([z.number().min(-4e12).max(8e12), z.number().min(0)]);
  const schema = z.object({ source: z.string(), stretches: z.array(z.array(point).min(1)) });
  try {
    return schema.parse(JSON.parse(readFileSync(path, 'utf8')));
  } catch {
    notes.push(
      `${basename(path)} cannot be read, so the report plots no wind log. Give --wind-log to plot it.`,
    );
    return undefined;
  }
}

/** The times and winds as the sheet gives them, for a run with no wind log. */
function asListed(sheetPath: string, listed: readonly Listed[]): Awaited<ReturnType<WindSource>> {
  const notes: string[] = [];
  const recordings = listed.map(({ task, noWind, ...typed }): RecordingWind => ({
    file: task.file,
    case: task.case,
    ...typed,
    timeSource: typed.timeMs === undefined ? undefined : 'sheet',
    ...(typed.windMph === undefined ? { noWind } : { windSource: 'sheet' }),
  }));
  const log = listed.some(({ timeMs }) => timeMs !== undefined) ? storedOutline(sheetPath, notes) : undefined;
  return { winds: { log, recordings, warnings: [] }, notes };
}

/** A case's wind is its recordings' mean. Its spread takes in both theirs and the differences between them. */
function withCaseWind(
  conditions: CaseConditions,
  recordings: readonly RecordingWind[],
  warnings: string[],
): CaseConditions {
  const winds = recordings.map(({ windMph = NaN }) => windMph);
  const logged = recordings.some(({ windSource }) => windSource === 'log');
  const windMph = logged ? mean(winds) : (conditions.windMph ?? NaN);
  const [lowMph = NaN, highMph = NaN] = extent(winds);
  if (logged && highMph > WIND_RATIO * lowMph)
    warnings.push(
      `The winds of case "${conditions.name}" run from ${short(lowMph, 3)} to ${short(highMph, 3)} mph. Their mean is used, but the case may be better split.`,
    );
  if (recordings.every(({ spreadMph }) => spreadMph === undefined)) return { ...conditions, windMph };
  const variance = mean(recordings.map(({ spreadMph = 0 }, i) => spreadMph ** 2 + (winds[i] - windMph) ** 2));
  return { ...conditions, windMph, windSpreadMph: Math.sqrt(variance) };
}

/** Settles the winds of a campaign, whose tasks `listed` holds. A sheet's recordings that get none are left out. */
export async function withWinds(
  campaign: Campaign,
  listed: readonly Listed[],
  source?: WindSource,
): Promise<Campaign> {
  const { winds, notes } = source ? await source(listed) : asListed(campaign.input, listed);
  const hasWind = (recording: RecordingWind): boolean => recording.windMph !== undefined;
  const windy = winds.recordings.filter(hasWind);
  const windless = winds.recordings.filter((recording) => !hasWind(recording));
  const leftOut = windless.map((each): LeftOut => ({
    file: each.file,
    case: each.case,
    reason: whyNoWind(each),
  }));
  const reasons = leftOut.slice(0, 10).map(({ file, reason }) => `${file}: ${reason}`);
  if (!windy.length && !campaign.single)
    throw new UsageError(['No recording has a wind.', ...reasons, ...notes].join('\n  '));

  const byCase = groupBy(windy, (recording) => recording.case);
  const warnings = [...winds.warnings, ...doubtsOf(windy)];
  const cases = campaign.cases.flatMap((conditions) => {
    const recordings = byCase.get(conditions.name);
    return recordings ? [withCaseWind(conditions, recordings, warnings)] : [];
  });
  const allNotes = [...campaign.notes, ...notes];
  // One recording needs no wind to be fitted.
  if (!windy.length) {
    warnings.push(`${windless[0].file} has no wind: ${windless[0].noWind}.`);
    return { ...campaign, notes: allNotes, winds: { ...winds, warnings } };
  }
  const worthKeeping =
    source !== undefined || warnings.length > 0 || listed.some(({ timeMs }) => timeMs !== undefined);
  return {
    ...campaign,
    cases,
    tasks: campaign.tasks.filter((_, i) => hasWind(winds.recordings[i])),
    notes: allNotes,
    leftOut: [...(campaign.leftOut ?? []), ...leftOut],
    winds: worthKeeping ? { ...winds, recordings: [...windy, ...windless], warnings } : undefined,
  };
}
