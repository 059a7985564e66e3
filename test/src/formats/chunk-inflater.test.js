import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { ChunkInflater } from '../../../src/formats/hdf5/chunk-inflater.ts';

const bytesOf = (length) => Buffer.from(Array.from({ length }, (_, i) => (i * i + length) % 251));

test('one inflater gives back each of several streams', () => {
  const inflater = new ChunkInflater(1000);
  for (const plain of [1000, 3, 0, 999].map(bytesOf))
    expect(inflater.inflate(deflateSync(plain))).toEqual(plain);
  inflater.close();
});

test('a chunk that was compressed twice is inflated twice', () => {
  const inflater = new ChunkInflater(1000);
  expect(inflater.inflate(inflater.inflate(deflateSync(deflateSync(bytesOf(900)))))).toEqual(bytesOf(900));
});

const packed = deflateSync(bytesOf(1000));

test.each([
  ['a wrong checksum', packed.with(-1, packed.at(-1) ^ 1), /incorrect data check/],
  ['no checksum', packed.subarray(0, -4), /unexpected end/],
  ['half of its bytes', packed.subarray(0, packed.length >> 1), /unexpected end/],
  ['no bytes', Buffer.alloc(0), /unexpected end/],
  ['a byte too many', deflateSync(bytesOf(1001)), /too much/],
  ['far too many bytes', deflateSync(bytesOf(9000)), /too much/],
])('a stream with %s is refused, though the buffer holds a sound one', (_, bytes, cause) => {
  const inflater = new ChunkInflater(1000);
  inflater.inflate(packed);
  expect(() => inflater.inflate(Buffer.from(bytes))).toThrow(cause);
  inflater.close();
});
