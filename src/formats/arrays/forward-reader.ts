import { tooShort } from './packed.js';

/** Reads slices of a stream, each beyond the one before. */
export class ForwardReader {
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
