import { InputError } from '../../src/errors.js';
import { outlineOf, timeOf, type Outline } from '../../src/scans/outline.js';
import { findScans } from '../../src/scans/seams.js';
import { wholeSectors } from '../../src/scans/whole-sectors.js';
import type { Task } from '../campaign/campaign.js';
import type { Span } from '../campaign/winds/draft.js';
import { ingest } from '../stages/ingest.js';
import { withoutRegion } from '../stages/region.js';
import { siblingsOf, valuesKey } from '../stages/scans.js';
import { settingsOf } from '../campaign/settings.js';
import { withSkimmed } from './opening.js';

// When each recording was made. The files of one sector have one time, that of its centre, and so get one wind.

/** When the used beams were taken, and when the whole sector was. The files of a sector share one `whole`. */
export type Times = Span & { whole: Span };
type Look = { times: Times; outline: Outline } | InputError;

function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

async function lookAt(task: Task, centreDeg: number): Promise<Look> {
  const options = withoutRegion(task.options);
  try {
    return await withSkimmed(task, (opened) => {
      const ingested = attempt(() => ingest(opened, options, centreDeg));
      const whole = timeOf((ingested ?? opened).dwells);
      // A piece of a sector may hold none of the centre, and still has a time.
      const times = { ...(ingested ? timeOf(ingested.used) : whole), whole };
      return { times, outline: outlineOf(opened, options.prtMs) };
    });
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** Returns a function from a task, and the tasks of its case, to its times. `onOpened` is called once for each file. */
export function recordingClock(
  args: { centreDeg?: number },
  onOpened?: (task: Task, outline?: Outline) => void,
): (task: Task, ofCase: readonly Task[]) => Promise<Times> {
  const { centreDeg } = settingsOf({ centreDeg: args.centreDeg });
  const byFiles = new Map<string, Look>();
  const look = async (task: Task): Promise<Look> => {
    const key = JSON.stringify([task.path, task.parts, valuesKey(withoutRegion(task.options))]);
    const found = byFiles.get(key) ?? (await lookAt(task, centreDeg));
    if (!byFiles.has(key) && !task.parts) onOpened?.(task, 'outline' in found ? found.outline : undefined);
    byFiles.set(key, found);
    return found;
  };

  const sectors = new Map<Task, Task>();
  const findSectors = async (tasks: readonly Task[]): Promise<void> => {
    const outlines = new Map<Task, Outline>();
    for (const task of tasks) {
      sectors.set(task, task);
      const found = await look(task);
      if ('outline' in found) outlines.set(task, found.outline);
    }
    for (const [first, ...rest] of findScans(outlines).flatMap(wholeSectors)) {
      const sector = rest.length
        ? { ...first, parts: rest.map(({ file, path }) => ({ file, path })) }
        : first;
      for (const task of [first, ...rest]) sectors.set(task, sector);
    }
  };

  return async (task, ofCase) => {
    if (!sectors.has(task))
      await findSectors(siblingsOf(ofCase)[ofCase.indexOf(task)].map((index) => ofCase[index]));
    const found = await look(sectors.get(task) ?? task);
    if (found instanceof InputError) throw found;
    return found.times;
  };
}
