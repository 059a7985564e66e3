import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { tableBytes, tableIn } from '../../src/fitting/gate-table.js';
import { ByteSource } from '../../src/formats/byte-source.js';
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

/** An entry is this, the table's length, a checksum, the table, and then the rest as V8 serialises it. */
const MAGIC = 'clutterfit-fits1';
const HEAD_BYTES = MAGIC.length + 8;
/** Settings that only the later stages read. Any other, even one added later, is part of the key. */
const AFTER_FITTING: readonly (keyof Settings)[] = ['dnDefinition', 'seed'];

function sortedEntries(values: object, except: readonly string[] = []): unknown[] {
  return Object.entries(values)
    .filter(([key, value]) => value !== undefined && !except.includes(key))
    .sort();
}

/** Each recording's fits, in a file of its own. An entry that is stale or broken counts as absent. */
export class FitStore {
  private buffer = Buffer.alloc(0);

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
    const table = outcome.fits ? tableBytes(outcome.fits.table) : new Uint8Array(0);
    const rest = serialize({
      sources,
      outcome: { ...outcome, fits: outcome.fits && { ...outcome.fits, table: undefined } },
    });
    const head = Buffer.alloc(HEAD_BYTES, MAGIC);
    head.writeUInt32LE(table.length, MAGIC.length);
    head.writeUInt32LE(crc32(rest, crc32(table)), MAGIC.length + 4);
    writeAtomically(this.pathOf(task), [head, table, rest], scratchFolder);
  }

  /** The arrays of what it returns last only until the next call, which reads into the same memory. */
  read(task: Task): Outcome | undefined {
    let file: ByteSource | undefined;
    try {
      file = new ByteSource(this.pathOf(task));
      if (file.size > this.buffer.length) this.buffer = Buffer.alloc(Math.ceil(1.25 * file.size));
      const bytes = this.buffer.subarray(0, file.size);
      file.readInto(0, bytes);
      const whole =
        bytes.toString('latin1', 0, MAGIC.length) === MAGIC &&
        bytes.readUInt32LE(MAGIC.length + 4) === crc32(bytes.subarray(HEAD_BYTES));
      if (!whole) return undefined;
      const tableEnd = HEAD_BYTES + bytes.readUInt32LE(MAGIC.length);
      const { sources, outcome } = deserialize(bytes.subarray(tableEnd)) as {
        sources: Source[];
        outcome: Outcome;
      };
      if (outcome.fits) outcome.fits.table = tableIn(bytes.subarray(HEAD_BYTES, tableEnd));
      return sources.every(({ path, identity }) => identify(path).identity === identity)
        ? outcome
        : undefined;
    } catch {
      return undefined;
    } finally {
      file?.close();
    }
  }

  /** The positions of the tasks that need fitting. One that was skipped is tried again. */
  missing(tasks: readonly Task[]): number[] {
    const firsts = new Map(tasks.map((task, index) => [this.pathOf(task), index] as const).reverse());
    return [...firsts.values()].sort((x, y) => x - y).filter((index) => !this.read(tasks[index])?.fits);
  }
}
