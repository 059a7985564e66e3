import { instantiate, reserve, type Exports } from '../../wasm.js';
import type { ByteSource } from '../byte-source.js';
import { LIMITS } from '../limits.js';
import { KERNEL_BASE64 } from './binary.generated.js';

// Records are read from the file straight into the kernel's memory, and their headers and samples are taken from there.

type Kernel = Exports<
  'freeStart' | 'addKey' | 'parseHeader' | 'unpackScaled' | 'unpackHighSnr' | 'unpackLegacy'
>;

/** The most that one request can need: two channels of the most gates, in single precision, and a header. */
const WINDOW_BYTES = 16 * LIMITS.gates + 2 ** 17;
/** Reading ahead by this much keeps the bytes in the processor's cache until they are used. */
const AHEAD_BYTES = 2 ** 18;
const MAX_FIELDS = 32;
const SPARE_BYTES = 64;

const UNPACKERS = { scaled: 'unpackScaled', 'high-snr': 'unpackHighSnr', legacy: 'unpackLegacy' } as const;
export type Packing16 = keyof typeof UNPACKERS;

/** One thread's kernel and its memory, of which only the pages that are used cost anything. */
class Host {
  readonly kernel = instantiate(KERNEL_BASE64) as Kernel;
  readonly values: Float64Array;
  readonly bytes: Buffer;
  readonly view: DataView;
  /** The unpacked samples of one pulse. */
  row: Float32Array;
  /** The window holds bytes `start` up to `end` of this file. */
  source?: ByteSource;
  start = 0;
  end = 0;

  constructor() {
    const { memory } = this.kernel;
    const valuesAt = SPARE_BYTES * Math.ceil(this.kernel.freeStart() / SPARE_BYTES);
    const bytesAt = valuesAt + 16 * MAX_FIELDS;
    const rowAt = bytesAt + WINDOW_BYTES + SPARE_BYTES;
    reserve(memory, rowAt + 8 * LIMITS.gates + SPARE_BYTES);
    this.values = new Float64Array(memory.buffer, valuesAt, 2 * MAX_FIELDS);
    this.bytes = Buffer.from(memory.buffer, bytesAt, WINDOW_BYTES);
    this.view = new DataView(memory.buffer, bytesAt, WINDOW_BYTES);
    this.row = new Float32Array(memory.buffer, rowAt, 0);
  }
}

let sharedHost: Host | undefined;

/** A stretch of a file, held in memory. All windows of a thread share that memory, so a place lasts until the next `hold`. */
export class RecordWindow {
  /** When bytes must be fetched, those up to this offset may be fetched with them. */
  readAheadTo = 0;
  private readonly host = (sharedHost ??= new Host());
  readonly bytes = this.host.bytes;
  readonly view = this.host.view;
  /** What `parseHeader` found: two numbers for each key. */
  readonly values = this.host.values;
  private readonly address = this.bytes.byteOffset;

  constructor(private readonly source: ByteSource) {}

  /** The place in `bytes` and `view` of some bytes of the file. Those that lie past its end are not set. */
  hold(offset: number, length: number): number {
    const { host, source } = this;
    const end = Math.min(offset + length, source.size);
    if (host.source !== source || offset < host.start || end > host.end) {
      const fetchedEnd = Math.max(end, Math.min(this.readAheadTo, offset + AHEAD_BYTES, source.size));
      host.source = undefined;
      source.readExactly(offset, this.bytes.subarray(0, fetchedEnd - offset));
      host.source = source;
      host.start = offset;
      host.end = fetchedEnd;
    }
    return offset - host.start;
  }

  /** Puts `count` little-endian 16-bit values from the file into `target`, from index `at`, times `scale` plus `shift`. */
  unpack(
    packing: Packing16,
    offset: number,
    count: number,
    scale: number,
    shift: number,
    target: Float32Array,
    at: number,
  ): void {
    const { host } = this;
    if (host.row.length !== count) host.row = new Float32Array(host.row.buffer, host.row.byteOffset, count);
    host.kernel[UNPACKERS[packing]](
      this.address + this.hold(offset, 2 * count),
      host.row.byteOffset,
      count,
      scale,
      shift,
    );
    target.set(host.row, at);
  }

  /** Puts `count` little-endian single-precision values from the file into `target`, from index `at`. */
  copyFloats(offset: number, count: number, target: Float32Array, at: number): void {
    const from = this.address + this.hold(offset, 4 * count);
    const { buffer } = this.bytes;
    if (from % 4 === 0) target.set(new Float32Array(buffer, from, count), at);
    else
      new Uint8Array(target.buffer, target.byteOffset + 4 * at, 4 * count).set(
        new Uint8Array(buffer, from, 4 * count),
      );
  }

  /** Names the keys that `parseHeader` looks for, of at most 16 bytes each, and the tags that open and close a header. */
  setKeys(keys: readonly string[], tags: readonly string[]): void {
    this.host.source = undefined;
    [...keys, ...tags].forEach((key, field) => {
      this.host.kernel.addKey(
        this.address,
        this.bytes.write(key, 'latin1'),
        field < keys.length ? field : -1,
      );
    });
  }

  /** Reads the text header within `length` bytes of an offset into `values`. Returns its length, or 0 if it cannot. */
  parseHeader(offset: number, length: number, keys: number): number {
    const from = this.address + this.hold(offset, length);
    return this.host.kernel.parseHeader(
      from,
      from + Math.min(length, this.source.size - offset),
      this.values.byteOffset,
      keys,
    );
  }
}
