import { DefaultDeserializer, DefaultSerializer } from 'node:v8';
import { bytesOf } from '../../../src/formats/byte-source.js';

// Plain data as bytes: a length, the data as V8 serialises it, and then its typed arrays. V8 would copy each array
// on the way out and again on the way in. Here they are written from where they lie, and read as views.

const TYPES = [Float64Array, Float32Array, Int32Array, Uint8Array] as const;
type TypedArray = InstanceType<(typeof TYPES)[number]>;
/** Every part starts at a multiple of this, so that any type can view it. */
export const ALIGNMENT = 8;

function padded(bytes: number): number {
  return ALIGNMENT * Math.ceil(bytes / ALIGNMENT);
}

class Writer extends DefaultSerializer {
  readonly arrays: Uint8Array[] = [];

  /** V8 calls this for each typed array. */
  _writeHostObject(array: TypedArray): void {
    const type = TYPES.findIndex((each) => array instanceof each);
    if (type < 0) throw new Error(`A ${array.constructor.name} cannot be stored: add it to TYPES.`);
    this.writeUint32(type);
    this.writeUint32(array.length);
    this.arrays.push(bytesOf(array));
  }
}

class Reader extends DefaultDeserializer {
  constructor(
    private readonly bytes: Uint8Array,
    /** Where the next array starts. */
    private at: number,
  ) {
    super(bytes.subarray(ALIGNMENT, at));
  }

  _readHostObject(): TypedArray {
    const Type = TYPES[this.readUint32()];
    const array = new Type(
      this.bytes.buffer as ArrayBuffer,
      this.bytes.byteOffset + this.at,
      this.readUint32(),
    );
    this.at += padded(array.byteLength);
    return array;
  }
}

/** The parts that are to be written one after another. */
export function serialise(value: unknown): Uint8Array[] {
  const writer = new Writer();
  writer.writeHeader();
  writer.writeValue(value);
  const outline = writer.releaseBuffer();
  return [bytesOf(Float64Array.of(padded(outline.length))), outline, ...writer.arrays]
    .flatMap((part) => [part, new Uint8Array(padded(part.length) - part.length)])
    .filter((part) => part.length);
}

/** The typed arrays in the result are views of `bytes`, unless those are not aligned. */
export function deserialise(bytes: Uint8Array): unknown {
  const aligned = bytes.byteOffset % ALIGNMENT ? new Uint8Array(bytes) : bytes;
  const [outlineBytes] = new Float64Array(aligned.buffer, aligned.byteOffset, 1);
  const reader = new Reader(aligned, ALIGNMENT + outlineBytes);
  reader.readHeader();
  return reader.readValue();
}
