import {
  accessSync,
  constants,
  existsSync,
  lstatSync,
  readdirSync,
  readlinkSync,
  realpathSync,
  statSync,
} from 'node:fs';
import { join, parse, resolve } from 'node:path';
import picomatch from 'picomatch';

// Glob libraries pass over dead links and closed folders in silence. This walk names them.

export interface Walked {
  /** Readable files, as absolute paths. */
  paths: string[];
  unreadable: { path: string; reason: string }[];
}

export function isPattern(text: string): boolean {
  return /[*?[{]/.test(text);
}

function succeeds(action: () => unknown): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

export function isLink(path: string): boolean {
  return succeeds(() => readlinkSync(path));
}

export function canList(folder: string): boolean {
  return succeeds(() => accessSync(folder, constants.R_OK | constants.X_OK));
}

function isFolder(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

/** Why an entry of a folder cannot be opened, if so. */
export function whyUnreadable(path: string): string | undefined {
  if (!existsSync(path)) {
    if (isLink(path))
      return `It is a link to ${readlinkSync(path)}, which cannot be reached. Mend or remove the link.`;
    // Node gives this character in place of bytes that are not UTF-8, and then cannot find the name.
    return path.includes('\ufffd') ? 'Its name is not UTF-8. Rename it.' : 'It cannot be reached.';
  }
  if (isFolder(path)) return canList(path) ? undefined : 'The folder cannot be read. Check its permissions.';
  if (!statSync(path).isFile()) return 'It is not an ordinary file.';
  return succeeds(() => accessSync(path, constants.R_OK))
    ? undefined
    : 'It cannot be read. Check its permissions.';
}

/** Writes out braces that span folders, as in {a/x,b/y}, since a pattern is matched one folder at a time. */
function withoutSpanningBraces(pattern: string): string[] {
  const [, before, choices, after] = /^(.*?)\{(?=[^{}]*,)([^{}]*\/[^{}]*)\}(.*)$/s.exec(pattern) ?? [];
  if (choices === undefined) return [pattern];
  return choices.split(',').flatMap((choice) => withoutSpanningBraces(before + choice + after));
}

/** The files that a glob matches. Links are followed, and hidden names match only a pattern that starts with a dot. */
export function walk(pattern: string, from: string): Walked {
  const paths = new Set<string>();
  const unreadable = new Map<string, string>();

  /** `above` holds the real folders that `**` has come through, so that a link back up cannot loop. */
  const visit = (path: string, parts: readonly string[], above: readonly string[] = []): void => {
    const [part, ...rest] = parts;
    // Only a folder can hold what is still sought, and only a file can match.
    if (existsSync(path) && isFolder(path) === (part === undefined)) return;
    // A name that exists is meant as it stands, even if it has brackets. A folder need not be listable for that.
    if (part !== undefined && !/[*?]/.test(part) && succeeds(() => lstatSync(join(path, part))))
      return visit(join(path, part), rest);
    const reason = whyUnreadable(path);
    if (reason) return void unreadable.set(path, reason);
    if (part === undefined) return void paths.add(path);
    if (!isPattern(part)) return;

    const names = readdirSync(path);
    if (part !== '**') {
      // Round brackets belong to names such as "scan (2)".
      const matches = picomatch(part.replace(/[()]/g, '\\$&'), { nonegate: true });
      for (const name of names) if (matches(name)) visit(join(path, name), rest);
    } else if (!above.includes(realpathSync(path))) {
      visit(path, rest.length ? rest : ['*']);
      const through = [...above, realpathSync(path)];
      for (const name of names) if (!name.startsWith('.')) visit(join(path, name), parts, through);
    }
  };
  for (const each of withoutSpanningBraces(pattern)) {
    const { root } = parse(each);
    visit(resolve(from, root), each.slice(root.length).split('/').filter(Boolean));
  }
  return { paths: [...paths], unreadable: [...unreadable].map(([path, reason]) => ({ path, reason })) };
}
