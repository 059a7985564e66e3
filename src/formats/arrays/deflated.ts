import { memo } from '../../memo.js';
import { inflatedChunks, inflatedHead, inflateWhole, type Deflated } from '../compression.js';
import { scalarsOf } from '../scalars.js';
import {
  bytesAt,
  bytesInMemory,
  extentOf,
  packedStorage,
  pieceOf,
  TILE_BYTES,
  tilesOf,
  tooShort,
  type Bytes,
  type Layout,
} from './packed.js';
import { product, wholeBox, type Piece } from './region.js';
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

/** Reads slices of a stream, each beyond the one before. */
class ForwardReader {
  private chunk: Uint8Array = Buffer.alloc(0);
  private chunkOffset = 0;

  constructor(private readonly chunks: AsyncIterator<Uint8Array>) {}

  private async advance(): Promise<boolean> {
    const next = await this.chunks.next();
    this.chunkOffset += this.chunk.length;
    this.chunk = next.done ? Buffer.alloc(0) : next.value;
    return !next.done;
  }

  async readInto(offset: number, target: Buffer): Promise<Buffer> {
    for (let done = 0; done < target.length;) {
      const from = offset + done - this.chunkOffset;
      const part = this.chunk.subarray(from, from + target.length - done);
      target.set(part, done);
      done += part.length;
      if (!part.length && !(await this.advance())) throw tooShort();
    }
    return target;
  }

  /** The checksum is at the end. */
  async finish(): Promise<void> {
    while (await this.advance());
  }
}

export function layoutsIn(source: Bytes, tagged: Tagged, count = tagged.layouts): Layout[] {
  let offset = tagged.firstTag;
  return Array.from({ length: count }, (_, index) => {
    const layout = tagged.layoutAt(offset, bytesAt(source, offset, tagged.tagBytes), index);
    offset = layout.nextTag;
    return layout;
  });
}

async function* streamedPieces(packed: Deflated, tagged: Tagged): AsyncGenerator<Piece> {
  const chunks = inflatedChunks(packed);
  const reader = new ForwardReader(chunks);
  const buffer = Buffer.alloc(TILE_BYTES);
  try {
    for (let index = 0, tagOffset = tagged.firstTag; index < tagged.layouts; index++) {
      const tag = await reader.readInto(tagOffset, Buffer.alloc(tagged.tagBytes));
      const layout = tagged.layoutAt(tagOffset, tag, index);
      for (const tile of tilesOf(layout, wholeBox(tagged.shape))) {
        const { offset, length } = extentOf(layout, tile);
        yield pieceOf(layout, tile, await reader.readInto(offset, buffer.subarray(0, length)));
      }
      tagOffset = layout.nextTag;
    }
    await reader.finish();
  } finally {
    await chunks.return(undefined);
  }
}

const FIRST_VALUES_BYTES = 1 << 14;
/** Deflate cannot shrink anything by more, so a header that claims more is corrupt. */
const MAX_RATIO = 1032;

export function deflatedStorage(packed: Deflated, tagged: Tagged): Storage {
  const whole = memo<void, Storage>(() => {
    const source = bytesInMemory(inflateWhole(packed));
    return packedStorage(source, layoutsIn(source, tagged));
  });
  return {
    // The checksum covers the whole stream, so no part of a cut one can be trusted.
    holds: () =>
      packed.end <= packed.source.size && product(tagged.shape) <= MAX_RATIO * (packed.end - packed.start),
    pieces: (boxes) => whole().pieces(boxes),
    stream: {
      firstValues() {
        const head = bytesInMemory(inflatedHead(packed, FIRST_VALUES_BYTES));
        const [layout] = layoutsIn(head, tagged, 1);
        const { offset, length } = extentOf(layout, wholeBox(tagged.shape));
        return scalarsOf(bytesAt(head, offset, length), layout.type, layout.littleEndian);
      },
      pieces: () => streamedPieces(packed, tagged),
    },
  };
}
