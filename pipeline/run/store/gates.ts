import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { RecordBatchReader, type RecordBatch } from 'apache-arrow';
import type { Status } from '../../../src/gates/status.js';

export interface StoredVerdict {
  case: string;
  status: Status;
  /** Empty for a usable gate, and in a folder of format 1. */
  reason: string;
}

/** The parts of a folder's gates.arrow, if it has one. Each is one recording's part in one case. */
export async function* storedBatches(folder: string): AsyncGenerator<RecordBatch> {
  const path = join(folder, 'gates.arrow');
  if (!existsSync(path)) return;
  const file = await open(path);
  try {
    yield* await RecordBatchReader.from(file);
  } finally {
    await file.close();
  }
}

/** What a run made of one gate, in each case that used it. */
export async function storedVerdicts(
  folder: string,
  wanted: { file: string; dwell: number; gate: number },
): Promise<StoredVerdict[]> {
  const verdicts: StoredVerdict[] = [];
  for await (const batch of storedBatches(folder)) {
    const cell = (name: string, row: number): unknown => batch.getChild(name)?.get(row);
    if (cell('file', 0) !== wanted.file) continue;
    const [dwells, gates] = ['dwell', 'gate'].map((name) => batch.getChild(name)?.toArray() as Int32Array);
    const row = gates.findIndex((gate, at) => gate === wanted.gate && dwells[at] === wanted.dwell);
    if (row >= 0)
      verdicts.push({
        case: cell('case', row),
        status: cell('status', row),
        reason: cell('reason', row) ?? '',
      } as StoredVerdict);
  }
  return verdicts;
}
