import { accessSync, constants, existsSync, readdirSync, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, relative, resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';

export interface FoundFiles {
  files: { file: string; path: string }[];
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

async function matching(pattern: string, folder: string): Promise<string[]> {
  if (existsSync(resolve(folder, pattern)) || !/[*?[{]/.test(pattern))
    return [findLoosely(resolve(folder, pattern)) ?? []].flat();
  const { glob } = await import('tinyglobby');
  // Brackets that are round belong to names such as "scan (2)".
  const paths = await glob(pattern.replace(/[()]/g, '\\$&'), {
    cwd: folder,
    absolute: true,
    expandDirectories: false,
  });
  return withoutSigmfData(paths.map((path) => resolve(path))).sort();
}

/** The files that one cell names: a path from the sheet's folder, a glob, or a path as Windows wrote it. */
export async function findFiles(text: string, sheetPath: string): Promise<FoundFiles> {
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
    const paths = (await matching(pattern, folder)).filter((path) => path !== sheetPath);
    if (!paths.length) continue;
    paths.forEach(checkReadable);
    const files = paths.map((path) => ({
      path,
      file: isAbsolute(pattern) ? path : relative(folder, path).replaceAll('\\', '/'),
    }));
    const moved = pattern !== written || (!/[*?[{]/.test(pattern) && paths[0] !== resolve(folder, pattern));
    return { files, note: moved ? `"${text}" was found as ${files[0].file}.` : undefined };
  }
  throw new UsageError(
    `"${text}" ${/[*?]/.test(text) ? 'matches no file' : 'does not exist'}: paths start from the sheet's folder, ${folder}`,
  );
}
