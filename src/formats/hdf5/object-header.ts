import type { ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { corruptHdf5 } from './library.js';

// What a dataset's header says and h5wasm does not tell: its exact type, and where its bytes lie. The latter lets Node's
// zlib inflate the chunks, which is faster. Only the layouts that MATLAB, NetCDF-4 and h5py write by default are known
// here. The names of fields are those of the HDF5 File Format Specification.

const SIGNATURE = '\x89HDF\r\n\x1a\n';
const [DATATYPE, FILL_VALUE, EXTERNAL_FILES, DATA_LAYOUT, CONTINUATION] = [0x03, 0x05, 0x07, 0x08, 0x10];
const [CONTIGUOUS, CHUNKED] = [1, 2];
const IN_SHARED_HEAP = 1;
const MAX_HEADER_BLOCKS = 1000;

/** Where the superblock lies, from which addresses count: at 0, or behind a user block of 512, 1024, … bytes. */
function superblockOffset(source: ByteSource): number | undefined {
  for (let offset = 0; offset < source.size; offset = Math.max(512, 2 * offset))
    if (source.peek(offset, 8).toString('latin1') === SIGNATURE) return offset;
  return undefined;
}

export interface Chunk {
  offset: number;
  bytes: number;
  /** A bit for each filter that was not applied to this chunk. */
  skipped: number;
}

export interface Placement {
  /** Of a dataset that is one run of bytes. */
  offset?: number;
  /** Lists a chunked dataset's chunks, by the `elementNumber` of their first element. */
  chunks?: () => Map<number, Chunk>;
  /** One element as it is where nothing was written, if the writer chose that. */
  fill?: Buffer;
  /** Its datatype message. */
  datatype?: Buffer;
}

/** An element's position in a dataset, with the last axis fastest; NaN if it lies outside. */
export function elementNumber(indices: readonly number[], shape: readonly number[]): number {
  return shape.reduce(
    (sum, length, axis) => (indices[axis] < length ? sum * length + indices[axis] : NaN),
    0,
  );
}

function addressAt(bytes: Buffer, at: number): number {
  if (at + 8 > bytes.length) throw corruptHdf5('a message is too short');
  return bytes.readUInt32LE(at) + 2 ** 32 * bytes.readUInt32LE(at + 4);
}

/** An address of all ones means that no space was ever allocated. */
const isAllocated = (address: number): boolean => address < 2 ** 63;

class Walker {
  constructor(
    private readonly source: ByteSource,
    readonly base: number,
  ) {}

  private read(address: number, length: number): Buffer {
    if (length > LIMITS.headerBytes) throw corruptHdf5('a header is too long');
    return this.source.read(this.base + address, length);
  }

  /** The message of a named datatype, given a reference to it. One that is kept in the file's shared heap is not found. */
  private namedType(reference: Buffer): Buffer | undefined {
    const [version, kind] = reference;
    if (version === 3 && kind === IN_SHARED_HEAP) return undefined;
    return this.messages(addressAt(reference, version === 1 ? 16 : 2), false).get(DATATYPE);
  }

  /** An object header's messages, by type. Of those shared with another object, only a named datatype is followed. */
  messages(address: number, follows = true): Map<number, Buffer> {
    const prefix = this.read(address, 40);
    const version2 = prefix.toString('latin1', 0, 4) === 'OHDR';
    const flags = prefix[5];
    const sizeAt = 6 + (flags & 0x20 ? 16 : 0) + (flags & 0x10 ? 4 : 0);
    const sizeBytes = 1 << (flags & 3);
    const blocks = [
      version2
        ? this.read(address + sizeAt + sizeBytes, prefix.readUIntLE(sizeAt, Math.min(sizeBytes, 6)))
        : this.read(address + 16, prefix.readUInt32LE(8)),
    ];
    const headBytes = version2 ? (flags & 4 ? 6 : 4) : 8;
    const messages = new Map<number, Buffer>();
    for (const block of blocks) {
      for (let at = 0; at + headBytes <= block.length;) {
        const [type, size, shared] = version2
          ? [block[at], block.readUInt16LE(at + 1), block[at + 3] & 2]
          : [block.readUInt16LE(at), block.readUInt16LE(at + 2), block[at + 4] & 2];
        const body = block.subarray(at + headBytes, (at += headBytes + size));
        const message = !shared ? body : type === DATATYPE && follows ? this.namedType(body) : undefined;
        if (message) messages.set(type, message);
        if (type !== CONTINUATION) continue;
        if (blocks.length > MAX_HEADER_BLOCKS) throw corruptHdf5('a header has no end');
        const more = this.read(addressAt(body, 0), addressAt(body, 8));
        // In version 2 a block has a signature before it and a checksum after.
        blocks.push(version2 ? more.subarray(4, -4) : more);
      }
    }
    return messages;
  }

  /** Walks a version 1 B-tree, in which each child stands behind a key that describes its first chunk. */
  chunks(root: number, shape: readonly number[]): Map<number, Chunk> {
    const keyBytes = 8 + 8 * (shape.length + 1);
    const chunks = new Map<number, Chunk>();
    // A set is visited in order as it grows, and once only, so a corrupt tree cannot loop.
    const nodes = new Set(isAllocated(root) ? [root] : []);
    for (const address of nodes) {
      const head = this.read(address, 24);
      if (head.toString('latin1', 0, 5) !== 'TREE\x01') throw corruptHdf5('wrong B-tree signature');
      const entries = this.read(address + 24, head.readUInt16LE(6) * (keyBytes + 8));
      for (let at = 0; at < entries.length; at += keyBytes + 8) {
        const child = addressAt(entries, at + keyBytes);
        const start = shape.map((_, axis) => addressAt(entries, at + 8 + 8 * axis));
        if (head[5] > 0) nodes.add(child);
        else
          chunks.set(elementNumber(start, shape), {
            offset: this.base + child,
            bytes: entries.readUInt32LE(at),
            skipped: entries.readUInt32LE(at + 4),
          });
      }
    }
    return chunks;
  }
}

function fillOf(message: Buffer | undefined): Buffer | undefined {
  if (!message) return undefined;
  const [defined, sizeAt] = message[0] < 3 ? [message[3], 4] : [message[1] & 0x20, 2];
  return defined && message.length > sizeAt + 4
    ? message.subarray(sizeAt + 4, sizeAt + 4 + message.readUInt32LE(sizeAt))
    : undefined;
}

/** `address` is that of the dataset's object header. What is not known here is left out, for the library to read. */
export function placementOf(source: ByteSource, address: number, shape: readonly number[]): Placement {
  const base = superblockOffset(source) ?? 0;
  const superblock = source.read(base, 16);
  const widthsAt = superblock[8] < 2 ? 13 : 9;
  if (superblock[widthsAt] !== 8 || superblock[widthsAt + 1] !== 8) return {};
  const walker = new Walker(source, base);
  const messages = walker.messages(address);
  const known = { fill: fillOf(messages.get(FILL_VALUE)), datatype: messages.get(DATATYPE) };
  const layout = messages.get(DATA_LAYOUT);
  if (!layout || messages.has(EXTERNAL_FILES)) return known;
  const [version, kind] = layout;
  if (version >= 3 && kind === CONTIGUOUS && isAllocated(addressAt(layout, 2)))
    return { ...known, offset: base + addressAt(layout, 2) };
  if (version === 3 && kind === CHUNKED)
    return { ...known, chunks: () => walker.chunks(addressAt(layout, 3), shape) };
  return known;
}
