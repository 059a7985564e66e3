import { randomUUID } from 'node:crypto';
import { closeSync, mkdirSync, openSync, renameSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { writeParts } from '../../../src/formats/write-parts.js';

function temporaryFor(path: string, folder: string): string {
  mkdirSync(dirname(path), { recursive: true });
  return join(folder, `.${basename(path).slice(0, 100)}.${randomUUID()}.tmp`);
}

/** Writes a temporary file, then puts it in place in one step. `scratchFolder` must be on the same disk. */
export function writeAtomically(
  path: string,
  content: string | readonly Uint8Array[],
  scratchFolder = dirname(path),
): void {
  const temporary = temporaryFor(path, scratchFolder);
  try {
    const descriptor = openSync(temporary, 'w');
    try {
      writeParts(descriptor, typeof content === 'string' ? [Buffer.from(content)] : content);
    } finally {
      closeSync(descriptor);
    }
    renameSync(temporary, path);
  } catch (error) {
    rmSync(temporary, { force: true });
    throw error;
  }
}

/** The same for a long write, which Ctrl-C can stop between its steps. */
export async function writeInSteps(
  path: string,
  writing: (temporary: string) => Generator<void>,
): Promise<void> {
  const temporary = temporaryFor(path, dirname(path));
  const clear = (): void => rmSync(temporary, { force: true });
  process.on('exit', clear);
  try {
    for (const steps = writing(temporary); !steps.next().done;) await setImmediate();
    renameSync(temporary, path);
  } finally {
    process.off('exit', clear);
    clear();
  }
}
