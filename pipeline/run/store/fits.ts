import { createHash } from 'node:crypto';
import { ByteSource } from '../../../src/formats/byte-source.js';
import type { Settings } from '../../campaign/settings.js';
import type { Task } from '../../campaign/campaign.js';
import { ALGORITHM_VERSION, VERSION } from '../../version.js';
import { entryIn, identify, type Outcome } from './fit-entry.js';
import { privatePath } from './folder.js';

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

  /** The arrays of what it returns last only until the next call, which reads into the same memory. */
  read(task: Task): Outcome | undefined {
    let file: ByteSource | undefined;
    try {
      file = new ByteSource(this.pathOf(task));
      if (file.size > this.buffer.length) this.buffer = Buffer.alloc(Math.ceil(1.25 * file.size));
      const bytes = this.buffer.subarray(0, file.size);
      file.readInto(0, bytes);
      const entry = entryIn(bytes);
      const fresh = entry?.sources.every(({ path, identity }) => identify(path).identity === identity);
      return fresh ? entry?.outcome : undefined;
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
