import { closeSync, openSync, writeFileSync } from 'node:fs';
import { bytesOf } from '../byte-source.js';
import type { ReadContext } from '../recording.js';
import type { Coding } from './coding.js';
import { packedStorage, type Layout } from './packed.js';
import { boundingBox, copyOverlap, overlapOf, product, stridesOf, type Box, type Piece } from './region.js';

/** Decoded pieces of a box, in a scratch file. */
export interface Spilled {
  box: Box;
  pieces(boxes: readonly Box[]): Iterable<Piece>;
}

/** Writes out what each piece holds of a box, with the axis `slowest` outermost so that one beam can be read alone. */
export async function spillBox(
  pieces: AsyncIterable<Piece> | Iterable<Piece>,
  box: Box,
  coding: Coding,
  slowest: number,
  spill: ReadContext['spill'],
): Promise<Spilled> {
  const records: { part: Box; layout: Layout }[] = [];
  const source = await spill(async (path) => {
    const output = openSync(path, 'w');
    let written = 0;
    try {
      for await (const piece of pieces) {
        const part = overlapOf(piece, box);
        if (!part) continue;
        const places = piece.parts.filter((place) => place !== undefined);
        const within = part.count.map((length, axis) => (axis === slowest ? 1 : length));
        const strides = stridesOf(within, places.length, false).map((stride, axis) =>
          axis === slowest ? places.length * product(within) : stride,
        );
        const target = new Float32Array(places.length * product(part.count));
        copyOverlap({ ...piece, parts: places }, { ...part, target, strides }, coding);
        writeFileSync(output, bytesOf(target));
        // The offset is where the array's first element would be, so that elements keep their indices.
        const offset = written - 4 * part.start.reduce((sum, index, axis) => sum + index * strides[axis], 0);
        const parts = piece.parts.map((place) => (place === undefined ? undefined : places.indexOf(place)));
        records.push({ part, layout: { offset, type: 'f32', littleEndian: true, strides, parts } });
        written += target.byteLength;
      }
    } finally {
      closeSync(output);
    }
  });
  return {
    box,
    *pieces(boxes) {
      const bounds = boundingBox(boxes);
      for (const { part, layout } of records) {
        const wanted = overlapOf(part, bounds);
        if (wanted) yield* packedStorage(source, [layout]).pieces([wanted]);
      }
    },
  };
}
