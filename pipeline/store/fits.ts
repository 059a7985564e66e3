import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import type { Settings, Task } from '../campaign.js';
import type { RecordingFits } from '../fit.js';
import { ALGORITHM_VERSION, VERSION } from '../version.js';
import { writeAtomically } from './atomic.js';
import { privatePath } from './folder.js';

/** `usage` is set when another option would cure it. */
export type Outcome =
  { fits: RecordingFits; skipped?: undefined } | { fits?: undefined; skipped: string; usage?: boolean };

/** A file that was read, as it then was. */
export interface Source {
  path: string;
  identity: string;
}

/** The change time catches a file that was rewritten and then given its old modification time back. */
export function identify(path: string): Source {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return { path, identity: `${stats?.size} ${stats?.mtimeNs} ${stats?.ctimeNs}` };
}

const MAGIC = Buffer.from('clutterfit-fits 1\n\0\0');
/** Settings that only the later stages read. Any other, even one added later, is part of the key. */
const AFTER_FITTING: readonly (keyof Settings)[] = ['dnDefinition', 'seed'];

function sortedEntries(values: object, except: readonly string[] = []): unknown[] {
  return Object.entries(values)
    .filter(([key, value]) => value !== undefined && !except.includes(key))
    .sort();
}

/** Each recording's fits, in a file of its own. An entry that is stale or broken counts as absent. */
export class FitStore {
  constructor(
    private readonly folder: string,
    private readonly settings: Settings,
  ) {}

  /** Two tasks with the same path need fitting only once. */
  pathOf({ path, options }: Task): string {
    const key = JSON.stringify([
      VERSION,
      ALGORITHM_VERSION,
      path,
      sortedEntries(options),
      sortedEntries(this.settings, AFTER_FITTING),
    ]);
    return privatePath(
      this.folder,
      'fits',
      `${createHash('sha256').update(key).digest('hex').slice(0, 32)}.bin`,
    );
  }

  write(task: Task, sources: readonly Source[], outcome: Outcome, scratchFolder: string): void {
    const body = serialize({ sources, outcome });
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32LE(crc32(body));
    writeAtomically(this.pathOf(task), Buffer.concat([MAGIC, checksum, body]), scratchFolder);
  }

  read(task: Task): Outcome | undefined {
    try {
      const bytes = readFileSync(this.pathOf(task));
      const body = bytes.subarray(MAGIC.length + 4);
      if (!MAGIC.equals(bytes.subarray(0, MAGIC.length)) || bytes.readUInt32LE(MAGIC.length) !== crc32(body))
        return undefined;
      const { sources, outcome } = deserialize(body) as { sources: Source[]; outcome: Outcome };
      return sources.every(({ path, identity }) => identify(path).identity === identity)
        ? outcome
        : undefined;
    } catch {
      return undefined;
    }
  }

  /** The positions of the tasks that need fitting. One that was skipped is tried again. */
  missing(tasks: readonly Task[]): number[] {
    const firsts = new Map(tasks.map((task, index) => [this.pathOf(task), index] as const).reverse());
    return [...firsts.values()].sort((x, y) => x - y).filter((index) => !this.read(tasks[index])?.fits);
  }
}
