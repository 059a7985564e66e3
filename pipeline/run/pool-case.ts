import { UsageError } from '../../src/errors.js';
import { GatePool, type Verdicts } from '../../src/gates/pool.js';
import type { Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import { fitsOfRows } from '../stages/fit.js';
import { poolCase, type Pooled } from '../stages/median.js';
import { hasRegion, rowsInRegion } from '../stages/region.js';
import { emptyExtent, widen, type MapExtent } from '../stages/report/map-extent.js';
import { Stopwatch } from '../stages/stopwatch.js';
import type { Outcome } from './store/fit-entry.js';
import { FitStore } from './store/fits.js';

// The per-case step, the same in a worker thread and in the main one: from the store to a case's median.

export interface CaseJob {
  folder: string;
  settings: Settings;
  /** The case's recordings. */
  tasks: Task[];
}

export interface PooledCase {
  pooled: Pooled;
  /** For each task that has fits, what the case's rules made of its gates. */
  verdicts: (Verdicts | undefined)[];
  extent: MapExtent;
  seconds: Record<string, number>;
}

/** A recording is fitted whole, so that it can serve several cases. Each takes the gates of its own region. */
export function inRegion(outcome: Outcome, { options }: Task): Outcome {
  if (!outcome.fits || !hasRegion(options)) return outcome;
  try {
    return { fits: fitsOfRows(outcome.fits, rowsInRegion(outcome.fits.table, options)) };
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    return { skipped: error.message, usage: true };
  }
}

export function poolStoredCase({ folder, settings, tasks }: CaseJob): PooledCase {
  const watch = new Stopwatch();
  const store = new FitStore(folder, settings);
  const pool = new GatePool(tasks.length);
  const extent = emptyExtent();
  const places = tasks.map((task) => {
    const stored = store.read(task);
    const fits = stored && inRegion(stored, task).fits;
    if (fits) widen(extent, fits.table);
    return fits && pool.add(fits);
  });
  const pooled = poolCase(pool.gates, settings);
  const verdicts = places.map((place) => (place === undefined ? undefined : pool.verdictsOf(place)));
  watch.lap('median');
  return { pooled, verdicts, extent, seconds: watch.seconds };
}
