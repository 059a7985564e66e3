import { existsSync, realpathSync } from 'node:fs';
import { UsageError } from '../../../src/errors.js';

/** Refuses to replace a file unless told to, and an input even then. */
export function checkNewFile(path: string, force: unknown, inputs: readonly string[] = []): void {
  if (!existsSync(path)) return;
  if (inputs.some((input) => realpathSync(input) === realpathSync(path)))
    throw new UsageError(`${path} is an input, which is never changed. Give another --out.`);
  if (!force) throw new UsageError(`${path} exists. Give another --out, or --force to replace it.`);
}
