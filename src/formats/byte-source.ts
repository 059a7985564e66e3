import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import { InputError } from '../errors.js';

const SEARCH_BYTES = 1 << 16;
/** A small read this close after the last is taken for a walk from pulse to pulse, and served from a larger one. */
const NEAR_BYTES = 1 << 14;
const AHEAD_BYTES = 1 << 17;

let totalBytesRead = 0;

/** The bytes that this thread has read from recordings. Take the difference over a piece of work. */
export function bytesReadSoFar(): number {
  return totalBytesRead;
}

/** Adds bytes that were read from a recording by other means than a ByteSource. */
export function countBytesRead(bytes: number): void {
  totalBytesRead += bytes;
}

/** A file opened for reading slices. Offsets are plain numbers, so they hold far beyond 4 GB. */
export class ByteSource {
  readonly size: number;
  private readonly descriptor: number;
  private ahead = Buffer.alloc(0);
  private aheadStart = 0;
  private aheadEnd = 0;
  private lastEnd = -Infinity;

  /** A scratch file holds what was unpacked from a recording, so reading it is not counted. */
  constructor(
    readonly path: string,
    readonly isScratch = false,
  ) {
    this.descriptor = openSync(path, 'r');
    this.size = fstatSync(this.descriptor).size;
  }

  private check(offset: number, length: number): void {
    if (
      Number.isInteger(offset) &&
      Number.isInteger(length) &&
      offset >= 0 &&
      length >= 0 &&
      offset + length <= this.size
    )
      return;
    throw new InputError(
      `It needs ${length} bytes at byte ${offset}, but has only ${this.size}. It is cut short or corrupt: copy it again.`,
    );
  }

  private fill(offset: number, target: Uint8Array, length: number): void {
    const end = offset + length;
    const held = offset >= this.aheadStart && end <= this.aheadEnd;
    const near = length <= NEAR_BYTES && Math.abs(offset - this.lastEnd) <= NEAR_BYTES;
    this.lastEnd = end;
    if (!length || (!held && !near)) return this.fetch(offset, target, length);
    if (!held) {
      if (!this.ahead.length) this.ahead = Buffer.alloc(AHEAD_BYTES);
      const available = Math.min(AHEAD_BYTES, this.size - offset);
      this.aheadEnd = this.aheadStart = offset;
      this.fetch(offset, this.ahead, available);
      this.aheadEnd += available;
    }
    this.ahead.copy(target, 0, offset - this.aheadStart, end - this.aheadStart);
  }

  private fetch(offset: number, target: Uint8Array, length: number): void {
    for (let done = 0; done < length;) {
      const got = readSync(this.descriptor, target, done, length - done, offset + done);
      if (!got)
        throw new InputError(
          `It ended at byte ${offset + done} while being read. Wait until it is fully written.`,
        );
      done += got;
      if (!this.isScratch) countBytesRead(got);
    }
  }

  readInto(offset: number, target: Uint8Array): void {
    this.check(offset, target.length);
    this.fill(offset, target, target.length);
  }

  /** Reads these bytes and none ahead of them, for a caller that plans its own reading. */
  readExactly(offset: number, target: Uint8Array): void {
    this.check(offset, target.length);
    this.fetch(offset, target, target.length);
  }

  read(offset: number, length: number): Buffer {
    this.check(offset, length);
    const bytes = Buffer.alloc(length);
    this.fill(offset, bytes, length);
    return bytes;
  }

  /** Up to `length` bytes, fewer at the end of the file. They are aligned for any typed array. */
  peek(offset: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, this.size - offset)));
    this.fill(offset, bytes, bytes.length);
    return bytes;
  }

  /** The first place from `offset` on where `pattern` stands and `accept` agrees; the file's size if there is none. */
  find(pattern: Uint8Array, offset: number, accept: (place: number) => boolean): number {
    for (let start = offset; start < this.size; start += SEARCH_BYTES) {
      const bytes = this.read(start, Math.min(SEARCH_BYTES + pattern.length - 1, this.size - start));
      for (let at = bytes.indexOf(pattern); at >= 0; at = bytes.indexOf(pattern, at + 1)) {
        if (accept(start + at)) return start + at;
      }
    }
    return this.size;
  }

  close(): void {
    closeSync(this.descriptor);
  }
}

/** Opens a file for as long as `use` runs, which must not be asynchronous. */
export function withSource<T>(path: string, use: (source: ByteSource) => T): T {
  const source = new ByteSource(path);
  try {
    return use(source);
  } finally {
    source.close();
  }
}

export function viewOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function bytesOf(array: ArrayBufferView): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A fixed-size string, which ends at its first NUL. */
export function textOf(bytes: Buffer, offset: number, length: number): string {
  return bytes.toString('latin1', offset, offset + length).split('\0')[0];
}
