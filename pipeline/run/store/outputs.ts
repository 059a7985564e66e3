import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../../../src/errors.js';
import { list } from '../../../src/text.js';
import { writeAtomically } from './atomic.js';
import { privatePath, scratchFolder } from './folder.js';

// prettier-ignore
const MAIN_FILES = [
  'gates.arrow', 'cases.csv', 'constants.csv', 'constants.json', 'constants.tex', 'curves.csv', 'spectra.csv',
  'shapes.csv', 'filters.csv', 'figure5.svg', 'figure6.svg', 'report.html', 'results.json', 'run.json',
];

/** A list of files may have been edited, so only names that we could have written are believed. */
function isOutputName(name: unknown): name is string {
  return typeof name === 'string' && (MAIN_FILES.includes(name) || /^figures\/[\w-]+\.svg$/.test(name));
}

function listedIn(path: string): string[] {
  try {
    const { format, outputs } = JSON.parse(readFileSync(path, 'utf8')) as {
      format: string;
      outputs: unknown[];
    };
    return format.startsWith('clutterfit-') ? outputs.filter(isOutputName) : [];
  } catch {
    return [];
  }
}

/** The files that we wrote. run.json lists them too, since a folder is often copied without its hidden part. */
function ownFiles(folder: string): Set<string> {
  return new Set([...listedIn(privatePath(folder, 'outputs.json')), ...listedIn(join(folder, 'run.json'))]);
}

/** Refuses a folder in which a result would replace somebody else's file, or an input. */
export function checkFree(
  folder: string,
  inputs: readonly string[] = [],
  names: readonly string[] = MAIN_FILES,
): void {
  const own = ownFiles(folder);
  const given = new Set(inputs.map((input) => resolve(input)));
  const taken = names.filter(
    (name) => (!own.has(name) || given.has(resolve(folder, name))) && existsSync(join(folder, name)),
  );
  if (taken.length)
    throw new UsageError(
      `${folder} already holds ${list(taken)}, which clutterfit did not write and will not replace. Move that, or give another --out.`,
    );
}

/** A set of result files. All are written aside first, so a run that fails leaves the earlier set as it was. */
export class Outputs {
  readonly names: string[] = [];
  private readonly staging: string;

  /** The caller holds the folder's lock. */
  constructor(private readonly folder: string) {
    this.staging = mkdtempSync(join(scratchFolder(folder), 'outputs-'));
    mkdirSync(join(this.staging, 'figures'));
  }

  /** Where to write a file that is streamed. */
  pathFor(name: string): string {
    this.names.push(name);
    return join(this.staging, name);
  }

  write(name: string, content: string): void {
    writeFileSync(this.pathFor(name), content);
  }

  /** Moves the files into place, in the order written. Our earlier files that are neither among them nor `kept` go. */
  publish(kept: readonly string[] = []): void {
    const { folder, names, staging } = this;
    checkFree(folder, [], names);
    const earlier = [...ownFiles(folder)];
    const record = (outputs: readonly string[]): void =>
      writeAtomically(
        privatePath(folder, 'outputs.json'),
        JSON.stringify({ format: 'clutterfit-outputs', format_version: 1, outputs }),
        staging,
      );
    // Claimed first, so that after a kill half-way the new files are still known as ours.
    record([...earlier, ...names]);
    for (const parent of new Set(names.map(dirname))) mkdirSync(join(folder, parent), { recursive: true });
    for (const name of names) renameSync(join(staging, name), join(folder, name));
    const current = new Set([...names, ...kept]);
    for (const name of earlier) if (!current.has(name)) rmSync(join(folder, name), { force: true });
    record([...current]);
  }
}
