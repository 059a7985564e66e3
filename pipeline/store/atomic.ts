import { randomUUID } from 'node:crypto';
import { mkdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

/** Has `write` fill a temporary file, then puts it in place in one step. `scratchFolder` must be on the same disk. */
export function replaceFile(
  path: string,
  write: (temporary: string) => void,
  scratchFolder = dirname(path),
): void {
  mkdirSync(dirname(path), { recursive: true });
  const temporary = join(scratchFolder, `.${basename(path).slice(0, 100)}.${randomUUID()}.tmp`);
  try {
    write(temporary);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { force: true });
  }
}

export function writeAtomically(path: string, content: string | Uint8Array, scratchFolder?: string): void {
  replaceFile(path, (temporary) => writeFileSync(temporary, content), scratchFolder);
}
