import { statSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { crc32 } from 'node:zlib';
import { tableBytes, tableIn } from '../../../src/gates/table.js';
import type { RecordingFits } from '../../stages/fit.js';
import { writeAtomically } from './atomic.js';

// The file that holds one recording's fits.

/** `usage` is set when another option would cure it. */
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

/** An entry is this, the table's length, a checksum, the table, and then the rest as V8 serialises it. */
const MAGIC = 'clutterfit-fits1';
const HEAD_BYTES = MAGIC.length + 8;

export function writeEntry(path: string, { sources, outcome }: Entry, scratchFolder: string): void {
  const table = outcome.fits ? tableBytes(outcome.fits.table) : new Uint8Array(0);
  const rest = serialize({
    sources,
    outcome: { ...outcome, fits: outcome.fits && { ...outcome.fits, table: undefined } },
  });
  const head = Buffer.alloc(HEAD_BYTES, MAGIC);
  head.writeUInt32LE(table.length, MAGIC.length);
  head.writeUInt32LE(crc32(rest, crc32(table)), MAGIC.length + 4);
  writeAtomically(path, [head, table, rest], scratchFolder);
}

/** Its arrays are views of `bytes`, which must be aligned. Broken bytes give undefined, or throw. */
export function entryIn(bytes: Buffer): Entry | undefined {
  const whole =
    bytes.toString('latin1', 0, MAGIC.length) === MAGIC &&
    bytes.readUInt32LE(MAGIC.length + 4) === crc32(bytes.subarray(HEAD_BYTES));
  if (!whole) return undefined;
  const tableEnd = HEAD_BYTES + bytes.readUInt32LE(MAGIC.length);
  const entry = deserialize(bytes.subarray(tableEnd)) as Entry;
  if (entry.outcome.fits) entry.outcome.fits.table = tableIn(bytes.subarray(HEAD_BYTES, tableEnd));
  return entry;
}
