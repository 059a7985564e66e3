import { InputError } from '../errors.js';
import type { ByteSource } from './byte-source.js';
import { LIMITS } from './limits.js';

// The directory of a zip archive, with the 64-bit extensions that NumPy uses. Members are then read in place.

export interface ZipMember {
  name: string;
  /** 0 if it is stored as it is, and 8 if it is deflated. */
  method: number;
  encrypted: boolean;
  crc32: number;
  packedBytes: number;
  /** Of its local header. */
  offset: number;
}

const [DIRECTORY_ENTRY, DIRECTORY_END, LOCATOR_64] = ['PK\x01\x02', 'PK\x05\x06', 'PK\x06\x07'];
const [ENTRY_BYTES, END_BYTES, LOCATOR_BYTES, LOCAL_BYTES] = [46, 22, 20, 30];
const MAX_COMMENT_BYTES = 65535;
/** Stands in a 32-bit field whose value is in a 64-bit one. */
const WIDE = 0xffffffff;

function corrupt(): InputError {
  return new InputError(
    'Its zip directory is missing or corrupt, as when a file is cut short. Copy it again.',
  );
}

function directoryOf(source: ByteSource): Buffer {
  const length = Math.min(source.size, LOCATOR_BYTES + END_BYTES + MAX_COMMENT_BYTES);
  const tail = source.read(source.size - length, length);
  const end = tail.lastIndexOf(DIRECTORY_END, undefined, 'latin1');
  if (end < 0 || end + END_BYTES > length) throw corrupt();
  let [bytes, offset] = [tail.readUInt32LE(end + 12), tail.readUInt32LE(end + 16)];
  const locator = end - LOCATOR_BYTES;
  if (locator >= 0 && tail.toString('latin1', locator, locator + 4) === LOCATOR_64) {
    const wide = source.read(Number(tail.readBigUInt64LE(locator + 8)), 56);
    [bytes, offset] = [40, 48].map((at) => Number(wide.readBigUInt64LE(at)));
  }
  if (bytes > LIMITS.headerBytes || offset + bytes > source.size) throw corrupt();
  return source.read(offset, bytes);
}

/** The 64-bit values among an entry's extra fields. */
function wideValues(extra: Buffer): number[] {
  for (let at = 0; at + 4 <= extra.length; at += 4 + extra.readUInt16LE(at + 2)) {
    if (extra.readUInt16LE(at) !== 1) continue;
    const field = extra.subarray(at + 4, at + 4 + extra.readUInt16LE(at + 2));
    return Array.from({ length: field.length >> 3 }, (_, i) => Number(field.readBigUInt64LE(8 * i)));
  }
  return [];
}

export function zipMembers(source: ByteSource): ZipMember[] {
  const directory = directoryOf(source);
  const members: ZipMember[] = [];
  for (let at = 0; at < directory.length;) {
    const entry = directory.subarray(at);
    if (entry.length < ENTRY_BYTES || entry.toString('latin1', 0, 4) !== DIRECTORY_ENTRY) throw corrupt();
    const [nameBytes, extraBytes, commentBytes] = [28, 30, 32].map((field) => entry.readUInt16LE(field));
    const extra = ENTRY_BYTES + nameBytes;
    const wide = wideValues(entry.subarray(extra, extra + extraBytes));
    const [, packedBytes, offset] = [24, 20, 42]
      .map((field) => entry.readUInt32LE(field))
      .map((value) => (value === WIDE ? (wide.shift() ?? WIDE) : value));
    members.push({
      name: entry.toString('utf8', ENTRY_BYTES, extra),
      method: entry.readUInt16LE(10),
      encrypted: (entry[8] & 1) === 1,
      crc32: entry.readUInt32LE(16),
      packedBytes,
      offset,
    });
    at += extra + extraBytes + commentBytes;
  }
  return members;
}

/** Where a member's own bytes start and end. */
export function extentOfMember(
  source: ByteSource,
  { offset, packedBytes }: ZipMember,
): { start: number; end: number } {
  const header = source.read(offset, LOCAL_BYTES);
  const start = offset + LOCAL_BYTES + header.readUInt16LE(26) + header.readUInt16LE(28);
  if (start + packedBytes > source.size) throw corrupt();
  return { start, end: start + packedBytes };
}

/** The name of an archive's first member, from its first bytes, one character to a byte. */
export function firstMemberName(head: string): string | undefined {
  if (!head.startsWith('PK\x03\x04')) return undefined;
  return head.slice(LOCAL_BYTES, LOCAL_BYTES + head.charCodeAt(26) + 256 * head.charCodeAt(27));
}
