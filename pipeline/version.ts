import manifest from '../package.json' with { type: 'json' };

export const VERSION: string = manifest.version;

/** Raise this with any change to reading or fitting that can alter a stored fit, so that none is served stale. */
export const ALGORITHM_VERSION = 1;

/** The layout of a result folder's files. Raising it needs a migration in store/results.ts. */
export const FORMAT_VERSION = 2;

export type FileKind = 'results' | 'constants' | 'plan' | 'run';

/** A stored file's text, which begins with its kind and format version. */
export function versioned(kind: FileKind, content: object, indent?: number): string {
  return `${JSON.stringify({ format: `clutterfit-${kind}`, format_version: FORMAT_VERSION, ...content }, null, indent)}\n`;
}
