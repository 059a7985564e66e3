import { writeFile } from 'node:fs/promises';
import { memo } from '../../memo.js';
import { inflatedChunks, inflatedHead, inflateWhole, type Deflated } from '../compression.js';
import type { ReadContext } from '../recording.js';
import { scalarBytes, scalarsOf } from '../scalars.js';
import { ForwardReader } from './forward-reader.js';
import {
  bytesAt,
  bytesInMemory,
  extentOf,
  packedStorage,
  pieceOf,
  TILE_BYTES,
  tilesOf,
  type Bytes,
  type Layout,
} from './packed.js';
import { product, wholeBox, type Box, type Slab } from './region.js';
import type { Storage } from './stored-array.js';

// Arrays that are one deflate stream, as in MATLAB 7 and .npz. Such a stream can only be read from its start.

/** How to find an array's layouts in its unpacked bytes, where each follows a tag that describes it. */
export interface Tagged {
  shape: number[];
  /** 2 if the imaginary parts follow all of the real ones. */
  layouts: number;
  firstTag: number;
  tagBytes: number;
  layoutAt(offset: number, tag: Buffer, index: number): Layout & { nextTag: number };
}

export function layoutsIn(source: Bytes, tagged: Tagged, count = tagged.layouts): Layout[] {
  let offset = tagged.firstTag;
  return Array.from({ length: count }, (_, index) => {
    const layout = tagged.layoutAt(offset, bytesAt(source, offset, tagged.tagBytes), index);
    offset = layout.nextTag;
    return layout;
  });
}

/** Some of an array's bytes, as they come from the stream. They last until the next are asked for. */
interface Unpacked {
  layout: Layout;
  tile: Box;
  offset: number;
  bytes: Buffer;
}

async function* unpackedTiles(packed: Deflated, tagged: Tagged): AsyncGenerator<Unpacked> {
  const chunks = inflatedChunks(packed);
  const reader = new ForwardReader(chunks);
  const buffer = Buffer.alloc(TILE_BYTES);
  try {
    for (let index = 0, tagOffset = tagged.firstTag; index < tagged.layouts; index++) {
      const tag = await reader.readInto(tagOffset, Buffer.alloc(tagged.tagBytes));
      const layout = tagged.layoutAt(tagOffset, tag, index);
      for (const tile of tilesOf(layout, wholeBox(tagged.shape))) {
        const { offset, length } = extentOf(layout, tile);
        yield { layout, tile, offset, bytes: await reader.readInto(offset, buffer.subarray(0, length)) };
      }
      tagOffset = layout.nextTag;
    }
    await reader.finish();
  } finally {
    await chunks.return(undefined);
  }
}

/** The bytes of a tile that lie in a slab of an axis that has `length` steps in all. They are moved up in place. */
function bytesInSlab(
  { layout, offset, bytes }: Unpacked,
  { axis, start, end }: Slab,
  length: number,
): Buffer {
  if (end - start === length) return bytes;
  const step = layout.strides[axis] * scalarBytes(layout.type);
  const period = step * length;
  let filled = 0;
  for (let row = -((offset - layout.offset) % period); row < bytes.length; row += period) {
    const [from, to] = [Math.max(row + start * step, 0), Math.min(row + end * step, bytes.length)];
    if (from >= to) continue;
    bytes.copyWithin(filled, from, to);
    filled += to - from;
  }
  return bytes.subarray(0, filled);
}

/** Unpacks just a slab to a scratch file, in which its elements keep their indices. */
async function spillSlab(
  packed: Deflated,
  tagged: Tagged,
  slab: Slab,
  context: ReadContext,
): Promise<Storage> {
  const length = tagged.shape[slab.axis] ?? 1;
  const layouts = new Map<Layout, Layout>();
  async function* slabBytes(): AsyncGenerator<Buffer> {
    let written = 0;
    for await (const unpacked of unpackedTiles(packed, tagged)) {
      const { layout } = unpacked;
      if (!layouts.has(layout)) {
        const step = layout.strides[slab.axis] ?? 0;
        layouts.set(layout, {
          ...layout,
          offset: written - slab.start * step * scalarBytes(layout.type),
          strides: layout.strides.map((stride) =>
            stride > step ? (stride / length) * (slab.end - slab.start) : stride,
          ),
        });
      }
      const bytes = bytesInSlab(unpacked, slab, length);
      written += bytes.length;
      yield bytes;
    }
  }
  const source = await context.spill((path) => writeFile(path, slabBytes()));
  return packedStorage(source, [...layouts.values()]);
}

const FIRST_VALUES_BYTES = 1 << 14;
/** Deflate cannot shrink anything by more, so a header that claims more is corrupt. */
const MAX_RATIO = 1032;

export function deflatedStorage(packed: Deflated, tagged: Tagged, context: ReadContext): Storage {
  let spilled: { slab: Slab; storage: Storage } | undefined;
  const whole = memo<void, Storage>(() => {
    const source = bytesInMemory(inflateWhole(packed));
    return packedStorage(source, layoutsIn(source, tagged));
  });
  const isSpilled = (box: Box): boolean => {
    if (!spilled) return false;
    const { axis, start, end } = spilled.slab;
    return axis < 0 || (box.start[axis] >= start && box.start[axis] + box.count[axis] <= end);
  };
  return {
    // The checksum covers the whole stream, so no part of a cut one can be trusted.
    holds: () =>
      packed.end <= packed.source.size && product(tagged.shape) <= MAX_RATIO * (packed.end - packed.start),
    pieces: (boxes) => (spilled && boxes.every(isSpilled) ? spilled.storage : whole()).pieces(boxes),
    stream: {
      firstValues() {
        const head = bytesInMemory(inflatedHead(packed, FIRST_VALUES_BYTES));
        const [layout] = layoutsIn(head, tagged, 1);
        const { offset, length } = extentOf(layout, wholeBox(tagged.shape));
        return scalarsOf(bytesAt(head, offset, length), layout.type, layout.littleEndian);
      },
      async *pieces() {
        for await (const { layout, tile, bytes } of unpackedTiles(packed, tagged))
          yield pieceOf(layout, tile, bytes);
      },
      async spill(slab) {
        if (spilled && spilled.slab.start <= slab.start && slab.end <= spilled.slab.end) return;
        spilled = { slab, storage: await spillSlab(packed, tagged, slab, context) };
      },
    },
  };
}
