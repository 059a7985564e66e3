import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { checkReadable } from '../sheet/files.js';
import { isPattern, walk } from '../sheet/glob.js';

/** The files that some paths or globs name, each once. One that cannot be read would leave a gap, so it is refused. */
export function logPaths(patterns: readonly string[]): string[] {
  const paths = patterns.flatMap((pattern) => {
    if (existsSync(pattern) || !isPattern(pattern)) {
      checkReadable(pattern);
      return [resolve(pattern)];
    }
    const { paths: found, unreadable } = walk(pattern, '.');
    if (unreadable.length) throw new UsageError(`${unreadable[0].path}: ${unreadable[0].reason}`);
    if (!found.length) throw new UsageError(`--wind-log "${pattern}" matches no file.`);
    return found.sort();
  });
  return [...new Set(paths)];
}
