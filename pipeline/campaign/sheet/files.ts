import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, parse, relative, resolve, sep } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { canList, isLink, isPattern, walk, whyUnreadable, type Walked } from './glob.js';

export interface FoundFiles {
  files: { file: string; path: string }[];
  /** What a glob would have taken in, had it been readable. */
  unreadable: { file: string; reason: string }[];
  note?: string;
}

/** A SigMF pair is one recording, which its metadata stands for. */
export function withoutSigmfData(paths: readonly string[]): string[] {
  const stems = new Set(paths.map((path) => /^(.*)\.sigmf-meta(\.gz|\.bz2)?$/s.exec(path)?.[1]));
  return paths.filter((path) => !stems.has(/^(.*)\.sigmf-data(\.gz|\.bz2)?$/s.exec(path)?.[1] ?? path));
}

/** A file's name without its ending, or that of its compression. */
export function stemOf(file: string): string {
  return file.replace(/(\.[a-z][\w-]*)?(\.gz|\.bz2)?$/i, '') || file;
}

/** Windows ignores letter case in paths, and macOS splits accents from their letters. */
function findLoosely(path: string): string | undefined {
  if (existsSync(path)) return path;
  const folder = dirname(path) === path ? undefined : findLoosely(dirname(path));
  const loose = (name: string): string => name.normalize('NFC').toLowerCase();
  if (!folder || !statSync(folder).isDirectory()) return undefined;
  if (!canList(folder)) throw new UsageError(`${folder} cannot be read: check its permissions`);
  const matches = readdirSync(folder).filter((name) => loose(name) === loose(basename(path)));
  return matches.length === 1 ? join(folder, matches[0]) : undefined;
}

export function checkReadable(path: string): void {
  if (!existsSync(path)) throw new UsageError(`${path} does not exist`);
  if (statSync(path).isDirectory())
    throw new UsageError(`${path} is a folder: name its files, as in ${basename(path)}/*`);
  if (!statSync(path).isFile())
    throw new UsageError(
      `${path} is not an ordinary file: recordings are read in slices, which a pipe does not allow`,
    );
  try {
    accessSync(path, constants.R_OK);
  } catch {
    throw new UsageError(`${path} cannot be read: check its permissions`);
  }
}

function matching(pattern: string, folder: string): Walked {
  if (isPattern(pattern) && !existsSync(resolve(folder, pattern))) {
    const { paths, unreadable } = walk(pattern, folder);
    return { paths: withoutSigmfData(paths).sort(), unreadable };
  }
  const path = findLoosely(resolve(folder, pattern));
  if (path) checkReadable(path);
  else if (isLink(resolve(folder, pattern)))
    throw new UsageError(`"${pattern}": ${whyUnreadable(resolve(folder, pattern))}`);
  return { paths: path ? [path] : [], unreadable: [] };
}

/** A path as a sheet in `folder` would write it. */
export function pathFrom(folder: string, path: string): string {
  return relative(folder, path).split(sep).join('/');
}

/** The files that one cell names: a path from the sheet's folder, a glob, or a path as Windows wrote it. */
export function findFiles(text: string, sheetPath: string): FoundFiles {
  const folder = dirname(sheetPath);
  const unquoted = /^"(.*)"$/s.exec(text)?.[1] ?? text;
  const written = existsSync(resolve(folder, text))
    ? text
    : unquoted.replaceAll('\\', '/').replace(/^~(?=\/)/, () => homedir());
  // A drive or a share from another machine: the data may have moved together with the sheet.
  const foreign = process.platform !== 'win32' && /^([a-z]:\/|\/\/)/i.test(written);
  const parts = written.split('/').filter(Boolean);
  const tries = [written, ...(foreign ? parts.slice(1).map((_, i) => parts.slice(i + 1).join('/')) : [])];
  for (const pattern of tries) {
    const nameOf = (path: string): string => (isAbsolute(pattern) ? path : pathFrom(folder, path));
    const found = matching(pattern, folder);
    const files = found.paths
      .filter((path) => path !== sheetPath && path !== outlinePath(sheetPath))
      .map((path) => ({ path, file: nameOf(path) }));
    const unreadable = found.unreadable.map(({ path, reason }) => ({ file: nameOf(path), reason }));
    if (!files.length && !unreadable.length) continue;
    const moved =
      files.length > 0 &&
      (pattern !== written || (!isPattern(pattern) && files[0].path !== resolve(folder, pattern)));
    return { files, unreadable, note: moved ? `"${text}" was found as ${files[0].file}.` : undefined };
  }
  throw new UsageError(
    `"${text}" ${/[*?]/.test(text) ? 'matches no file' : 'does not exist'}: paths start from the sheet's folder, ${folder}`,
  );
}

/** Where `init` keeps the outline of the wind log, for the report's plot. */
export function outlinePath(sheetPath: string): string {
  return join(dirname(sheetPath), `${parse(sheetPath).name}.winds.json`);
}
