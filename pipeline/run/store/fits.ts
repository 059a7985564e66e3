import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Outline } from '../../../src/scans/outline.js';
import type { Task } from '../../campaign/campaign.js';
import type { Settings } from '../../campaign/settings.js';
import { withoutRegion } from '../../stages/region.js';
import { valuesKey } from '../../stages/scans.js';
import { ALGORITHM_VERSION, VERSION } from '../../version.js';
import { entryIn, identify, type Outcome, type Source } from './fit-entry.js';
import { privatePath } from './folder.js';

/** The build sets this to a hash of all the code that reads and fits a recording: see scripts/build-command.js. */
declare const FITTING_CODE_HASH: string | undefined;
const CODE = typeof FITTING_CODE_HASH === 'undefined' ? 'unbuilt' : FITTING_CODE_HASH;

/** Settings that only the later stages read. Any other, even one added later, is part of the key. */
const AFTER_FITTING: Partial<Record<keyof Settings, undefined>> = {
  dnDefinition: undefined,
  widthTolerancePercent: undefined,
  dnToleranceDb: undefined,
  misfitToleranceDb: undefined,
  filterPulses: undefined,
  suppressionDb: undefined,
  seed: undefined,
};

/** What the store holds of a file's outline, as JSON. */
export interface OutlineEntry {
  sources: readonly Source[];
  outline: Outline;
}

/** Reads an entry. One that is broken, or whose recording has changed since, counts as absent. */
function freshEntry<Entry extends { sources: readonly Source[] }>(
  path: string,
  parse: (bytes: Buffer) => Entry | undefined,
): Entry | undefined {
  try {
    const entry = parse(readFileSync(path));
    return entry?.sources.every((source) => identify(source.path).identity === source.identity)
      ? entry
      : undefined;
  } catch {
    return undefined;
  }
}

/** Each recording's fits, and each file's outline, in a file of its own whose name is a hash of all that it depends on. */
export class FitStore {
  private readonly outlines = new Map<string, Outline | undefined>();

  constructor(
    private readonly folder: string,
    private readonly settings: Settings,
  ) {}

  private nameOf({ path, parts = [], options }: Task, settings: object): string {
    const paths = [path, ...parts.map((part) => part.path)];
    const key = JSON.stringify([
      VERSION,
      ALGORITHM_VERSION,
      CODE,
      paths,
      valuesKey(withoutRegion(options)),
      valuesKey(settings),
    ]);
    return createHash('sha256').update(key).digest('hex').slice(0, 32);
  }

  /** Tasks that differ only in case or region have the same path, so a recording is read once for them all. */
  pathOf(task: Task): string {
    return privatePath(
      this.folder,
      'fits',
      `${this.nameOf(task, { ...this.settings, ...AFTER_FITTING })}.bin`,
    );
  }

  outlinePathOf(task: Task): string {
    return privatePath(this.folder, 'outlines', `${this.nameOf(task, {})}.json`);
  }

  read(task: Task): Outcome | undefined {
    return freshEntry(this.pathOf(task), entryIn)?.outcome;
  }

  outline(task: Task): Outline | undefined {
    const path = this.outlinePathOf(task);
    if (!this.outlines.get(path))
      this.outlines.set(
        path,
        freshEntry(path, (bytes) => JSON.parse(bytes.toString()) as OutlineEntry)?.outline,
      );
    return this.outlines.get(path);
  }
}
