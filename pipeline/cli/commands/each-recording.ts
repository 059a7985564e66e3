import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError, messageOf } from '../../../src/errors.js';
import { openRecording } from '../../../src/formats/open.js';
import { memo } from '../../../src/memo.js';
import type { Campaign, Task } from '../../campaign/campaign.js';
import { recordingOptionsOf, type Arguments } from '../flags.js';
import { ingest, type Ingested } from '../../stages/ingest.js';
import { isSheet, readCampaign, singleRecording } from '../../campaign/sheet/read.js';
import { removeAtExit } from '../../run/store/folder.js';
import { warn } from '../terminal.js';

/** Where compressed recordings are unpacked. It is made only if needed. */
const scratch = memo<void, string>(() => {
  const path = join(tmpdir(), `clutterfit-${randomUUID()}`);
  removeAtExit(path);
  return path;
});

/** A sheet, or one recording. Unlike a run, a look at a recording does not need its PRT and wavelength. */
export async function campaignToRead(args: Arguments): Promise<Campaign> {
  const input = args.input as string;
  const campaign = isSheet(input)
    ? await readCampaign(input, recordingOptionsOf(args))
    : singleRecording(input, recordingOptionsOf(args));
  for (const note of campaign.notes) warn('note', note);
  return campaign;
}

/** Opens a recording for as long as `use` takes. A fault in it is reported under its name. */
export async function withRecording<T>(
  task: Task,
  centreDeg: number,
  use: (recording: Ingested) => T | Promise<T>,
): Promise<T> {
  // Lets Ctrl-C through between recordings.
  await setImmediate();
  try {
    const opened = await openRecording(task.path, { ...task.options, scratchFolder: scratch() });
    try {
      return await use(ingest(opened, task.options, centreDeg));
    } finally {
      opened.close();
    }
  } catch (error) {
    if (error instanceof InputError) error.message = `${task.file}: ${messageOf(error)}`;
    throw error;
  }
}

/** In a sheet, one bad recording must not stop the rest. */
export function skippable(campaign: Campaign, error: unknown): string {
  if (campaign.single || !(error instanceof InputError)) throw error;
  return error.message;
}
