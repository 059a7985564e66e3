import { statSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import type { RecordingFits } from '../../stages/fit.js';
import { writeAtomically } from './atomic.js';
import { ALIGNMENT, deserialise, serialise } from './serialise.js';

// The file that holds one recording's fits.

/** A recording's fits, or why it was skipped. `usage` is set if the user can cure that with an option. */
export type Outcome =
  { fits: RecordingFits; skipped?: undefined } | { fits?: undefined; skipped: string; usage?: boolean };

/** A file that was read, as it then was. */
export interface Source {
  path: string;
  identity: string;
}

export interface Entry {
  sources: readonly Source[];
  outcome: Outcome;
}

/** The change time catches a file that was rewritten and then given its old modification time back. */
export function identify(path: string): Source {
  const stats = statSync(path, { bigint: true, throwIfNoEntry: false });
  return { path, identity: `${stats?.size} ${stats?.mtimeNs} ${stats?.ctimeNs}` };
}

/** An entry's file holds this signature, a checksum, and then the content. */
const MAGIC = 'clutterfit-fits3';
const HEAD_BYTES = MAGIC.length + ALIGNMENT;

export function writeEntry(path: string, entry: Entry, scratchFolder: string): void {
  const content = serialise(entry);
  const head = Buffer.alloc(HEAD_BYTES, MAGIC);
  head.writeUInt32LE(
    content.reduce((checksum, part) => crc32(part, checksum), 0),
    MAGIC.length,
  );
  writeAtomically(path, [head, ...content], scratchFolder);
}

/** Its arrays can be views of `bytes`. Broken bytes give undefined, or throw. */
export function entryIn(bytes: Buffer): Entry | undefined {
  const content = bytes.subarray(HEAD_BYTES);
  const whole =
    bytes.toString('latin1', 0, MAGIC.length) === MAGIC &&
    bytes.readUInt32LE(MAGIC.length) === crc32(content);
  return whole ? (deserialise(content) as Entry) : undefined;
}
