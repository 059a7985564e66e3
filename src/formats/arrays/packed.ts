import { InputError } from '../../errors.js';
import { bytesOf } from '../byte-source.js';
import { scalarBytes, scalarsOf, type ScalarType } from '../scalars.js';
import { boundingBox, overlaps, type Box, type Piece, type Region } from './region.js';
import type { Storage } from './stored-array.js';

// Arrays whose numbers lie uncompressed at regular steps.

/** A file, or what was unpacked from one. */
export interface Bytes {
  size: number;
  readInto(offset: number, target: Uint8Array): void;
}

export function tooShort(): InputError {
  return new InputError('A compressed array holds less than its header says. It is corrupt: copy it again.');
}

export function bytesInMemory(bytes: Uint8Array): Bytes {
  return {
    size: bytes.length,
    readInto(offset, target) {
      if (offset + target.length > bytes.length) throw tooShort();
      target.set(bytes.subarray(offset, offset + target.length));
    },
  };
}

/** Up to `length` bytes, fewer at the end. */
export function bytesAt(source: Bytes, offset: number, length: number): Buffer {
  const bytes = Buffer.alloc(Math.max(0, Math.min(length, source.size - offset)));
  if (bytes.length) source.readInto(offset, bytes);
  return bytes;
}

/** Where an array's numbers lie. MATLAB has one layout for the real parts and another for the imaginary. */
export interface Layout extends Pick<Piece, 'parts'> {
  offset: number;
  type: ScalarType;
  littleEndian: boolean;
  /** In scalars. That between the records of a classic NetCDF file need not be whole. */
  strides: number[];
}

export const TILE_BYTES = 1 << 20;

/** The bytes from a box's first element to its last. */
export function extentOf(layout: Layout, { start, count }: Box): { offset: number; length: number } {
  const { offset, type, strides, parts } = layout;
  let first = 0;
  let last = 0;
  for (let axis = 0; axis < strides.length; axis++) {
    first += start[axis] * strides[axis];
    last += (count[axis] - 1) * strides[axis];
  }
  const lastPart = Math.max(...parts.map((place) => place ?? 0));
  return { offset: offset + first * scalarBytes(type), length: (last + lastPart + 1) * scalarBytes(type) };
}

/** Cuts a box into tiles of bounded extent, in the order in which they are stored. */
export function* tilesOf(layout: Layout, box: Box): Generator<Box, void, void> {
  const steps = layout.strides.map((stride, axis) => (box.count[axis] > 1 ? stride : 0));
  const stride = Math.max(...steps);
  const aligned = Number.isInteger(stride);
  if (aligned && extentOf(layout, box).length <= TILE_BYTES) return yield box;
  const axis = steps.indexOf(stride);
  const most = aligned ? Math.max(1, Math.floor(TILE_BYTES / scalarBytes(layout.type) / stride)) : 1;
  for (let done = 0; done < box.count[axis]; done += most) {
    const start = box.start.with(axis, box.start[axis] + done);
    yield* tilesOf(layout, { start, count: box.count.with(axis, Math.min(most, box.count[axis] - done)) });
  }
}

export function pieceOf({ type, littleEndian, strides, parts }: Layout, tile: Box, bytes: Uint8Array): Piece {
  return {
    start: tile.start,
    count: tile.count,
    values: scalarsOf(bytes, type, littleEndian),
    strides,
    parts,
  };
}

function hasStrides(region: Region, strides: readonly number[]): boolean {
  for (let axis = 0; axis < strides.length; axis++)
    if (region.count[axis] > 1 && strides[axis] !== region.strides[axis]) return false;
  return true;
}

export function packedStorage(source: Bytes, layouts: readonly Layout[]): Storage {
  const [first] = layouts;
  const likeOurs =
    layouts.length === 1 && first.type === 'f32' && first.littleEndian && String(first.parts) === '0,1';
  const holds = (box: Box): boolean =>
    layouts
      .map((layout) => extentOf(layout, box))
      .every(({ offset, length }) => offset + length <= source.size);
  return {
    strides: first.strides,
    holds,
    *pieces(boxes) {
      const bounds = boundingBox(boxes);
      for (const layout of layouts) {
        const buffer = Buffer.allocUnsafeSlow(Math.min(TILE_BYTES, extentOf(layout, bounds).length));
        for (const tile of tilesOf(layout, bounds)) {
          if (!boxes.some((box) => overlaps(box, tile))) continue;
          const { offset, length } = extentOf(layout, tile);
          source.readInto(offset, buffer.subarray(0, length));
          yield pieceOf(layout, tile, buffer.subarray(0, length));
        }
      }
    },
    readVerbatim(region) {
      if (!likeOurs || !hasStrides(region, first.strides)) return false;
      const { offset, length } = extentOf(first, region);
      source.readInto(offset, bytesOf(region.target).subarray(0, length));
      return true;
    },
  };
}
