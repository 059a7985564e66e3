import { constants, createInflate, inflateSync, type Inflate } from 'node:zlib';

/** The part of a zlib stream that `inflateSync` drives. Node does not document it, so it may one day be absent. */
interface Internals {
  _handle?: { writeSync?: (flush: number, ...inputThenOutput: (Buffer | number)[]) => void };
  /** After a write: the bytes left free in the output, and those left unread in the input. */
  _writeState?: Uint32Array;
}

/**
 * Inflates many small zlib streams with one engine, into one buffer. `inflateSync` makes a new engine and buffer for
 * each, and the collector frees those so late that a sector's thousands of chunks cost much time and memory.
 */
export class ChunkInflater {
  private engine?: Inflate & Internals;
  private output?: Buffer;

  constructor(private readonly mostBytes: number) {}

  /** The result is overwritten by the next. Throws if the stream is cut short, too long or fails its checksum. */
  inflate(packed: Buffer): Buffer {
    // A failure is thrown below, so its event is not needed.
    const engine: Inflate & Internals = (this.engine ??= createInflate().on('error', () => undefined));
    // One byte more than is allowed shows a stream that is too long.
    const output = (this.output ??= Buffer.alloc(this.mostBytes + 1));
    if (!engine._handle?.writeSync || !engine._writeState || packed.buffer === output.buffer)
      return inflateSync(packed, { maxOutputLength: this.mostBytes });
    engine.reset();
    engine._handle.writeSync(constants.Z_FINISH, packed, 0, packed.length, output, 0, output.length);
    if (engine.errored) throw engine.errored;
    const [freeBytes] = engine._writeState;
    if (!freeBytes) throw new Error('too much data');
    return output.subarray(0, output.length - freeBytes);
  }

  close(): void {
    this.engine?.close();
  }
}
