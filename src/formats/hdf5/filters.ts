import { MessageChannel } from 'node:worker_threads';
import { constants, inflateSync } from 'node:zlib';
import { InputError, messageOf } from '../../errors.js';
import { corruptHdf5 } from './library.js';

// The filters that an HDF5 chunk passes through on its way to the file, undone.

export interface Filter {
  id: number;
  name: string;
}

/** What the chunks of one dataset share. */
interface Unpacking {
  chunkBytes: number;
  elementBytes: number;
}

const CHECKSUM_BYTES = 4;

const { port1: nowhere } = new MessageChannel();
nowhere.close();

/**
 * Frees what a filter made of `source`, by handing it to a closed port. The collector frees buffers so late that a
 * sector's thousands of chunks would take half as long again to inflate. Small buffers may share Node's pool, and stay.
 */
export function discard({ buffer }: Buffer, source: Buffer): void {
  if (buffer !== source.buffer && buffer.byteLength > Buffer.poolSize)
    nowhere.postMessage(null, [buffer as ArrayBuffer]);
}

function inflate(bytes: Buffer, { chunkBytes }: Unpacking): Buffer {
  const maxOutputLength = chunkBytes + CHECKSUM_BYTES;
  try {
    // With room for more than all of it, zlib fills one buffer and copies nothing.
    return inflateSync(bytes, { maxOutputLength, chunkSize: maxOutputLength + constants.Z_MIN_CHUNK });
  } catch (error) {
    throw corruptHdf5(`${messageOf(error)} in a compressed chunk`);
  }
}

/** Shuffling stores the first byte of every element, then the second of every element, and so on. */
function unshuffle(bytes: Buffer, { elementBytes }: Unpacking): Buffer {
  const count = Math.floor(bytes.length / elementBytes);
  const plain = Buffer.allocUnsafeSlow(bytes.length);
  if (elementBytes % 4) {
    for (let byte = 0; byte < elementBytes; byte++)
      for (let i = 0; i < count; i++) plain[i * elementBytes + byte] = bytes[byte * count + i];
  } else {
    // Four bytes at a time is much faster.
    const words = new Int32Array(plain.buffer, 0, (count * elementBytes) / 4);
    const step = elementBytes / 4;
    for (let word = 0; word < step; word++) {
      for (let i = 4 * word * count, end = i + count, at = word; i < end; i++, at += step)
        words[at] =
          bytes[i] | (bytes[i + count] << 8) | (bytes[i + 2 * count] << 16) | (bytes[i + 3 * count] << 24);
    }
  }
  bytes.copy(plain, count * elementBytes, count * elementBytes);
  return plain;
}

/** Fletcher's checksum, over big-endian 16-bit words, follows the data. */
function checkFletcher(bytes: Buffer): Buffer {
  const length = bytes.length - CHECKSUM_BYTES;
  if (length < 0) throw corruptHdf5('a chunk is too short');
  let [low, high] = [0, 0];
  // Sums over so few words stay within 31 bits.
  for (let start = 0; start < length; start += 256, low %= 65535, high %= 65535) {
    for (let i = start, end = Math.min(start + 256, length); i < end; i += 2) {
      low += (bytes[i] << 8) | (i + 1 < length ? bytes[i + 1] : 0);
      high += low;
    }
  }
  if (low !== bytes.readUInt16LE(length) % 65535 || high !== bytes.readUInt16LE(length + 2) % 65535)
    throw corruptHdf5("a chunk's checksum is wrong");
  return bytes.subarray(0, length);
}

/** LZF, which h5py offers: each control byte begins either a run of literals or a copy of earlier output. */
function unpackLzf(bytes: Buffer, { chunkBytes }: Unpacking): Buffer {
  const plain = Buffer.alloc(chunkBytes + CHECKSUM_BYTES);
  let filled = 0;
  for (let at = 0; at < bytes.length;) {
    const control = bytes[at++];
    const literal = control < 32;
    const length = literal ? control + 1 : 2 + (control >> 5) + (control >> 5 === 7 ? bytes[at++] : 0);
    const source = literal ? bytes : plain;
    let from = literal ? at : filled - 1 - (((control & 31) << 8) | bytes[at]);
    at += literal ? length : 1;
    if (!(from >= 0 && at <= bytes.length && filled + length <= plain.length))
      throw corruptHdf5('an LZF chunk is corrupt');
    for (const end = filled + length; filled < end;) plain[filled++] = source[from++];
  }
  return plain.subarray(0, filled);
}

const LZF = 32000;
const UNDO: Record<number, ((bytes: Buffer, unpacking: Unpacking) => Buffer) | undefined> = {
  1: inflate,
  2: unshuffle,
  3: checkFletcher,
  [LZF]: unpackLzf,
};
/** Deflate, shuffle, Fletcher, szip, N-bit and scale-offset are built into the library. */
const LAST_BUILT_IN = 6;
// prettier-ignore
const NAMES: Record<number, string | undefined> = {
  307: 'bzip2', [LZF]: 'LZF', 32001: 'Blosc', 32004: 'LZ4', 32008: 'bitshuffle', 32013: 'ZFP', 32015: 'Zstandard', 32026: 'Blosc2',
};

export function canUndo(filters: readonly Filter[]): boolean {
  return filters.every(({ id }) => UNDO[id]);
}

export function undoFilters(
  bytes: Buffer,
  filters: readonly Filter[],
  skipped: number,
  unpacking: Unpacking,
): Buffer {
  const plain = filters.reduceRight((data, { id }, i) => {
    const undone = skipped & (1 << i) ? data : UNDO[id]!(data, unpacking);
    if (undone.buffer !== data.buffer) discard(data, bytes);
    return undone;
  }, bytes);
  if (plain.length !== unpacking.chunkBytes) throw corruptHdf5('a chunk has the wrong size');
  return plain;
}

/** Throws unless the library can undo every filter. */
export function checkBuiltIn(name: string, filters: readonly Filter[]): void {
  const foreign = filters.find(({ id }) => id > LAST_BUILT_IN);
  if (!foreign) return;
  throw new InputError(
    `${name} is packed with the HDF5 filter ${NAMES[foreign.id] ?? foreign.name.slice(0, 40)} (number ${foreign.id}), which cannot be read here. Save it again with gzip or no compression (in h5py, compression="gzip").`,
  );
}
