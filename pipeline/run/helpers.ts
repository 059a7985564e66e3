import type { Piscina } from 'piscina';
import { bytesReadSoFar, countBytesRead } from '../../src/formats/byte-source.js';
import type { Skim } from '../../src/formats/pulses/skim.js';
import type { GateSource } from '../../src/gates/gate.js';
import { examineDwells, type ExaminedGates } from '../../src/gates/recording-gates.js';
import type { Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import { ingest, type Ingested } from '../stages/ingest.js';
import { measureDwell, type MeasuredDwell } from '../stages/periodogram.js';
import { openScan } from '../stages/scans.js';
import { startThreads } from './threads.js';

// When there are fewer recordings than cores, the worker that has a long one starts helper threads. Each opens the
// recording for itself, and all take its dwells from one queue. Then each fits a share of them. A dwell's result does not
// depend on who takes it.

/** Fewer samples than this are measured in the second or so that a thread takes to start and come up to speed. */
const LEAST_SAMPLES_TO_SHARE = 2 ** 27;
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

/** A long recording's spectra fill most of its memory, and would otherwise be copied each time they change threads. */
function inSharedMemory(dwell: MeasuredDwell): MeasuredDwell {
  if ('failure' in dwell) return dwell;
  const { spectra } = dwell.beam;
  const values = new Float64Array(new SharedArrayBuffer(spectra.values.byteLength));
  values.set(spectra.values);
  spectra.values = values;
  return dwell;
}

/** The whole periodograms are for the report, and a helper needs none to fit the gates. */
function withoutExamples(source: GateSource): GateSource {
  return { ...source, beam: { ...source.beam, whole: new Map() } };
}

function measureFromQueue(recording: Ingested, { settings, queue }: HelperJob): Map<number, MeasuredDwell> {
  const measured = new Map<number, MeasuredDwell>();
  for (let i = Atomics.add(queue, 0, 1); i < recording.used.length; i = Atomics.add(queue, 0, 1))
    measured.set(i, inSharedMemory(measureDwell(recording, recording.used[i], settings)));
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
  return samples >= LEAST_SAMPLES_TO_SHARE && bytesRead < LEAST_BYTES_PER_SAMPLE * samples;
}

/** A worker's helper threads. What one of them fails to do, the worker does, and so meets the error if it recurs. */
export class Helpers {
  private readonly pool: Piscina;

  constructor(private readonly threads: number) {
    this.pool = startThreads(threads);
  }

  private ask<Result>(name: 'help' | 'examineDwells', job: unknown): Promise<Result | undefined> {
    return (this.pool.run(job, { name }) as Promise<Result>).catch(() => undefined);
  }

  /** Measures each of `recording.used`. */
  async measure(recording: Ingested, sharing: Sharing): Promise<MeasuredDwell[]> {
    const job = { ...sharing, queue: new Int32Array(new SharedArrayBuffer(4)) };
    const helping = Array.from({ length: this.threads }, () => this.ask<HelperResult>('help', job));
    const measured = measureFromQueue(recording, job);
    for (const helper of helping) {
      const result = measured.size < recording.used.length ? await helper : undefined;
      for (const [i, dwell] of result?.measured ?? []) measured.set(i, dwell);
      countBytesRead(result?.bytesRead ?? 0);
    }
    return recording.used.map(
      (dwell, i) => measured.get(i) ?? measureDwell(recording, dwell, sharing.settings),
    );
  }

  /** Judges and fits the gates, in a run of dwells for each thread. */
  async examine(sources: readonly GateSource[]): Promise<ExaminedGates[]> {
    const edge = (share: number): number => Math.ceil((share * sources.length) / (this.threads + 1));
    const shares = Array.from({ length: this.threads }, (_, i) => sources.slice(edge(i + 1), edge(i + 2)));
    const helping = shares.map((share) =>
      this.ask<ExaminedGates>('examineDwells', share.map(withoutExamples)),
    );
    const parts = [examineDwells(sources.slice(0, edge(1)))];
    for (const [i, share] of shares.entries()) parts.push((await helping[i]) ?? examineDwells(share));
    return parts;
  }

  close(): Promise<void> {
    return this.pool.destroy();
  }
}
