import { randomUUID } from 'node:crypto';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { InputError, isSystemError, messageOf } from '../../src/errors.js';
import { skimming, type Skim } from '../../src/formats/pulses/skim.js';
import type { Recording } from '../../src/formats/recording.js';
import { memo } from '../../src/memo.js';
import type { Task } from '../campaign/campaign.js';
import { openScan } from '../stages/scans.js';
import { removeAtExit } from './store/folder.js';

// Opening a recording outside a run's workers, where there is no result folder to unpack it in.

/** Where compressed recordings are unpacked. It is made only if needed. */
const scratch = memo<void, string>(() => {
  const path = join(tmpdir(), `clutterfit-${randomUUID()}`);
  removeAtExit(path);
  return path;
});

/** A fault in the recording is reported under its name. */
export async function withOpened<T>(
  task: Task,
  skim: Skim | undefined,
  use: (opened: Recording) => T | Promise<T>,
): Promise<T> {
  // Lets Ctrl-C through between recordings.
  await setImmediate();
  try {
    const opened = await openScan(task, { scratchFolder: scratch(), skim }).catch((error: unknown) => {
      const unreadable = isSystemError(error) && !messageOf(error).includes('write');
      throw unreadable ? new InputError(`It could not be read (${messageOf(error)}).`) : error;
    });
    try {
      return await use(opened);
    } finally {
      opened.close();
    }
  } catch (error) {
    if (error instanceof InputError) error.message = `${task.file}: ${messageOf(error)}`;
    throw error;
  }
}

/** Opens a recording as its reader gives it, skimming the beams that are not read. `use` may be called again. */
export function withSkimmed<T>(task: Task, use: (opened: Recording) => T | Promise<T>): Promise<T> {
  return skimming((skim) => withOpened(task, skim, use));
}
