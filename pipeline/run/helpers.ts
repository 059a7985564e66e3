import { Piscina } from 'piscina';
import { bytesReadSoFar, countBytesRead } from '../../src/formats/byte-source.js';
import type { Skim } from '../../src/formats/pulses/skim.js';
import type { Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import { ingest, type Ingested } from '../stages/ingest.js';
import { measureDwell, type MeasuredDwell } from '../stages/periodogram.js';
import { openScan } from '../stages/scans.js';

// When there are fewer recordings than cores, the worker that has a long one starts helper threads. Each opens the
// recording for itself, and all take its dwells from one queue. A dwell's result does not depend on who measures it.

/** Fewer samples than this are measured in the time that a thread takes to start. */
const LEAST_SAMPLES_TO_SHARE = 2 ** 24;
/** An I/Q sample takes at least this much of a file. */
const LEAST_BYTES_PER_SAMPLE = 2;

/** What a helper needs to see the same dwells as its worker. */
export interface Sharing {
  task: Task;
  settings: Settings;
  scratchFolder: string;
  skim: Skim | undefined;
}

interface HelperJob extends Sharing {
  /** In shared memory: the position of the next dwell that nobody has taken. */
  queue: Int32Array;
}

interface HelperResult {
  measured: Map<number, MeasuredDwell>;
  bytesRead: number;
}

function measureFromQueue(recording: Ingested, { settings, queue }: HelperJob): Map<number, MeasuredDwell> {
  const measured = new Map<number, MeasuredDwell>();
  for (let i = Atomics.add(queue, 0, 1); i < recording.used.length; i = Atomics.add(queue, 0, 1))
    measured.set(i, measureDwell(recording, recording.used[i], settings));
  return measured;
}

/** Runs in a helper thread. */
export async function help(job: HelperJob): Promise<HelperResult> {
  const { task, settings, scratchFolder, skim } = job;
  const bytesAtStart = bytesReadSoFar();
  const opened = await openScan(task, { scratchFolder, skim });
  try {
    const measured = measureFromQueue(ingest(opened, task.options, settings.centreDeg), job);
    return { measured, bytesRead: bytesReadSoFar() - bytesAtStart };
  } finally {
    opened.close();
  }
}

/** If opening and preparing has already gone through the samples, as in a compressed file, each helper would do so again. */
export function isWorthSharing({ used }: Ingested, bytesRead: number): boolean {
  const samples = used.reduce((sum, dwell) => sum + dwell.pulses * dwell.gates, 0);
  return used.length > 1 && samples >= LEAST_SAMPLES_TO_SHARE && bytesRead < LEAST_BYTES_PER_SAMPLE * samples;
}

/** Measures each of `recording.used`, with so many threads besides this one. */
export async function measureWithHelpers(
  recording: Ingested,
  sharing: Sharing,
  helpers: number,
): Promise<MeasuredDwell[]> {
  const job = { ...sharing, queue: new Int32Array(new SharedArrayBuffer(4)) };
  const threads = Math.min(helpers, recording.used.length - 1);
  const pool = new Piscina<HelperJob, HelperResult>({
    filename: new URL('./worker.js', import.meta.url).href,
    name: 'help',
    minThreads: threads,
    maxThreads: threads,
  });
  pool.on('error', () => undefined);
  try {
    const helping = Array.from({ length: threads }, () => pool.run(job).catch(() => undefined));
    const measured = measureFromQueue(recording, job);
    for (const helper of helping) {
      const result = measured.size < recording.used.length ? await helper : undefined;
      for (const [i, dwell] of result?.measured ?? []) measured.set(i, dwell);
      countBytesRead(result?.bytesRead ?? 0);
    }
    // The dwells of a helper that failed are measured here, where its error, if it recurs, is dealt with.
    return recording.used.map(
      (dwell, i) => measured.get(i) ?? measureDwell(recording, dwell, sharing.settings),
    );
  } finally {
    await pool.destroy();
  }
}
