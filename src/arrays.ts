import { memo } from './memo.js';

/** Copies a column into the start of a wider one, and returns that. */
export function grown<T extends { set(values: T): void }>(wider: T, column: T): T {
  wider.set(column);
  return wider;
}

/** 0, 1, 2, …, shared between callers. */
export const firstNumbers = memo((length: number): Int32Array => Int32Array.from({ length }, (_, i) => i));

interface ArrayType<T> {
  new (buffer: ArrayBuffer, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

const SLAB_BYTES = 1 << 20;

/**
 * Hands out zeroed pieces of space that is used again and again. Fresh memory costs more than the work done in it,
 * and arrays that outlive a few collections pile up until the next full one.
 */
export class Arena {
  private readonly slabs: ArrayBuffer[] = [];
  private slab = 0;
  private usedBytes = 0;

  take<T extends { fill(value: number): T }>(type: ArrayType<T>, length: number): T {
    const bytes = 8 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 8);
    if (this.usedBytes && this.usedBytes + bytes > this.slabs[this.slab].byteLength) {
      this.slab++;
      this.usedBytes = 0;
    }
    // The slack lets the next recording's piece, which is much the same size, use this slab too.
    if (!(bytes <= this.slabs[this.slab]?.byteLength))
      this.slabs[this.slab] = new ArrayBuffer(Math.max(bytes + 8 * Math.floor(bytes / 32), SLAB_BYTES));
    const piece = new type(this.slabs[this.slab], this.usedBytes, length);
    this.usedBytes += bytes;
    return piece.fill(0);
  }

  /** Every piece handed out so far becomes free. */
  reset(): void {
    this.slab = this.usedBytes = 0;
  }
}
