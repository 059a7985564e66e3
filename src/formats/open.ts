import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { InputError } from '../errors.js';
import { ByteSource, withSource } from './byte-source.js';
import { bunzipTo } from './bzip2.js';
import { gunzipTo } from './compression.js';
import { checkCount, LIMITS } from './limits.js';
import type { Skim } from './pulses/skim.js';
import type { ReadContext, ReadOptions, Recording } from './recording.js';
import { formatOf, HEAD_BYTES, unrecognised, wrapperOf } from './registry.js';
import { unheededNotes } from './unheeded.js';

export interface OpenOptions extends ReadOptions {
  /** Where compressed data is unpacked. The system's temporary folder by default. */
  scratchFolder?: string;
  /** Told of each file just before it is opened. */
  onFile?: (path: string) => void;
  /** Lets a reader pass over the headers of beams that will not be used. */
  skim?: Skim;
}

export type OpenRecording = Recording & { close(): void };

const MAX_WRAPPERS = 3;

/** Owns every file that one recording has open. */
class Context implements ReadContext {
  readonly damage: string[] = [];
  private readonly sources: ByteSource[] = [];
  private scratch?: string;

  constructor(
    readonly path: string,
    readonly options: OpenOptions,
  ) {}

  private hold(path: string, isScratch: boolean): ByteSource {
    const source = new ByteSource(path, isScratch);
    this.sources.push(source);
    return source;
  }

  async spill(write: (path: string) => unknown): Promise<ByteSource> {
    const parent = this.options.scratchFolder ?? tmpdir();
    mkdirSync(parent, { recursive: true });
    this.scratch ??= mkdtempSync(join(parent, 'clutterfit-'));
    const path = join(this.scratch, String(this.sources.length));
    await write(path);
    return this.hold(path, true);
  }

  async companion(path: string): Promise<ByteSource> {
    this.options.onFile?.(path);
    let source = this.hold(path, false);
    // Bare samples can begin with anything.
    for (let depth = 0; depth < MAX_WRAPPERS && !path.endsWith('.sigmf-data'); depth++) {
      const packed = source;
      const wrapper = wrapperOf(packed.peek(0, 4));
      if (!wrapper) break;
      source = await this.spill(async (to) => {
        const fault = await (wrapper === 'gzip' ? gunzipTo(to, packed) : bunzipTo(to, packed));
        if (fault) this.damage.push(fault);
      });
    }
    return source;
  }

  close(): void {
    for (const source of this.sources.splice(0)) source.close();
    if (this.scratch) rmSync(this.scratch, { recursive: true, force: true });
  }
}

/** Recognises a file by its content and reads its headers. The caller closes the result. */
export async function openRecording(path: string, options: OpenOptions = {}): Promise<OpenRecording> {
  const context = new Context(path, options);
  let opened: Recording | undefined;
  const close = (): void => {
    opened?.close?.();
    context.close();
  };
  try {
    const source = await context.companion(path);
    const head = source.peek(0, HEAD_BYTES);
    const format = formatOf(head, path);
    if (!format) throw unrecognised(head);
    opened = await (await format.load()).read(source, context);
    opened.damage.unshift(...context.damage.splice(0));
    if (opened.dwells.every((dwell) => dwell.lost)) {
      throw new InputError(`It holds no whole dwell. ${opened.damage[0] ?? opened.notes.join(' ')}`.trim());
    }
    checkCount('beams', opened.dwells.length, LIMITS.beams);
    return { ...opened, notes: [...opened.notes, ...unheededNotes(options, format.honours, opened)], close };
  } catch (error) {
    close();
    // A broken wrapper is the likelier cause of whatever the reader then met.
    if (error instanceof InputError && context.damage.length)
      error.message = `${context.damage[0]} ${error.message}`;
    throw error;
  }
}

export function headOf(path: string): Buffer {
  return withSource(path, (source) => source.read(0, Math.min(source.size, HEAD_BYTES)));
}

/** Whether a file's format is known never to hold PRT, wavelength or ranges. */
export function isBare(path: string): boolean {
  return formatOf(headOf(path), path)?.bare ?? false;
}
