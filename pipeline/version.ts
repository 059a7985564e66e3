import manifest from '../package.json' with { type: 'json' };

export const VERSION: string = manifest.version;

/** Raise this with any change to reading or fitting that can alter a stored fit, so that none is served stale. */
export const ALGORITHM_VERSION = 1;

/** The layout of a result folder's files. Raising it needs a migration in store/results.ts. */
export const FORMAT_VERSION = 1;
