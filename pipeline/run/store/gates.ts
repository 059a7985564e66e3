import { existsSync } from 'node:fs';
import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { RecordBatchReader } from 'apache-arrow';
import type { Status } from '../../../src/gates/status.js';

export interface StoredVerdict {
  case: string;
  status: Status;
  /** Empty for a usable gate, and in a folder of format 1. */
  reason: string;
}

/** What a run made of one gate, in each case that used it. It is empty if the folder has no gates.arrow. */
export async function storedVerdicts(
  folder: string,
  wanted: { file: string; dwell: number; gate: number },
): Promise<StoredVerdict[]> {
  const path = join(folder, 'gates.arrow');
  if (!existsSync(path)) return [];
  const verdicts: StoredVerdict[] = [];
  const file = await open(path);
  try {
    // A batch holds one recording's part in one case.
    for await (const batch of await RecordBatchReader.from(file)) {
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
  } finally {
    await file.close();
  }
  return verdicts;
}
