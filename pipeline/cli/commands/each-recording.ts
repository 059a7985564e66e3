import { InputError } from '../../../src/errors.js';
import { outlineOf, type Outline } from '../../../src/scans/outline.js';
import { groupBy } from '../../../src/statistics/descriptive.js';
import type { Campaign, RecordingOptions, Task } from '../../campaign/campaign.js';
import { type Settings, settingsOf } from '../../campaign/settings.js';
import { isSheet, readCampaign, singleRecording, withSingleWind } from '../../campaign/sheet/read.js';
import type { WindSource } from '../../campaign/sheet/winds.js';
import type { RecordingWind } from '../../campaign/wind-record.js';
import { withOpened, withSkimmed } from '../../run/opening.js';
import { ingest, type Ingested } from '../../stages/ingest.js';
import { joinScans } from '../../stages/scans.js';
import { recordingOptionsOf } from '../../campaign/recording-fields.js';
import { announce } from '../announce.js';

// For the commands that open recordings themselves, one at a time, and have no result folder.

/** Opens a recording, reading every header, for as long as `use` takes. To read samples, `use` first awaits `prepare`. */
export function withRecording<T>(
  task: Task,
  centreDeg: number,
  use: (recording: Ingested) => T | Promise<T>,
): Promise<T> {
  return withOpened(task, undefined, (opened) => use(ingest(opened, task.options, centreDeg)));
}

/** The same, but as a run opens it: beams that are not read are only skimmed, and `use` may be called again. */
export function withSkimmedRecording<T>(
  task: Task,
  centreDeg: number,
  use: (recording: Ingested) => T | Promise<T>,
): Promise<T> {
  return withSkimmed(task, (opened) => use(ingest(opened, task.options, centreDeg)));
}

/** A file that cannot be read has no outline. That is reported when its samples are wanted. */
export async function outlineIfReadable(task: Task): Promise<Outline | undefined> {
  try {
    return await withSkimmed(task, (opened) => outlineOf(opened, task.options.prtMs));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Makes one task of the files of each scan, in the cases that have a wanted task. */
async function withScansJoined(
  campaign: Campaign,
  centreDeg: number,
  isWanted: (task: Task) => boolean = () => true,
): Promise<Campaign> {
  const outlines = new Map<Task, Outline>();
  for (const tasks of groupBy(campaign.tasks, (task) => task.case).values()) {
    for (const task of tasks.length > 1 && tasks.some(isWanted) ? tasks : []) {
      const outline = await outlineIfReadable(task);
      if (outline) outlines.set(task, outline);
    }
  }
  return joinScans(campaign, centreDeg, (task) => outlines.get(task)).campaign;
}

/** A sheet, or one recording. Unlike a run, a look at a recording does not need its PRT and wavelength. */
export async function campaignToRead(
  args: RecordingOptions & Partial<Settings> & { input: string },
  { winds, isWanted }: { winds?: WindSource; isWanted?: (task: Task) => boolean } = {},
): Promise<Campaign> {
  const { input } = args;
  const campaign = isSheet(input)
    ? await readCampaign(input, recordingOptionsOf(args), undefined, winds)
    : await withSingleWind(singleRecording(input, recordingOptionsOf(args)), winds);
  const joined = await withScansJoined(campaign, settingsOf(args).centreDeg, isWanted);
  announce(joined);
  return joined;
}

/** The time and the wind that a task's first file was given, where a log or the sheet gives times. */
export function windOf({ winds }: Campaign, task: Task): RecordingWind | undefined {
  return winds?.recordings.find((each) => each.file === task.file && each.case === task.case);
}

/** In a sheet, one bad recording must not stop the rest. */
export function skippable(campaign: Campaign, error: unknown): string {
  if (campaign.single || !(error instanceof InputError)) throw error;
  return error.message;
}
