import manifest from '../package.json' with { type: 'json' };

export const VERSION: string = manifest.version;

/** run.json gives it, so that results can be told apart. Raise it when the method changes them. */
export const ALGORITHM_VERSION = 4;

/** The layout of a result folder's files. Raising it needs a migration in run/store/results.ts. */
export const FORMAT_VERSION = 2;

export type FileKind = 'results' | 'constants' | 'plan' | 'run';

/** A stored file's text, which begins with its kind and format version. */
export function versioned(kind: FileKind, content: object, indent?: number): string {
  return `${JSON.stringify({ format: `clutterfit-${kind}`, format_version: FORMAT_VERSION, ...content }, null, indent)}\n`;
}
