/** Copies a column into the start of a wider one, and returns that. */
export function grown<T extends { set(values: T): void }>(wider: T, column: T): T {
  wider.set(column);
  return wider;
}

/** Hands out zeroed pieces of space that is used again and again: fresh memory costs more than the work done in it. */
export class Arena {
  private readonly slabs: Float64Array[] = [];
  private slab = 0;
  private used = 0;

  take(length: number): Float64Array {
    while (
      this.used + length >
      (this.slabs[this.slab] ??= new Float64Array(Math.max(length, 1 << 17))).length
    ) {
      this.slab++;
      this.used = 0;
    }
    return this.slabs[this.slab].subarray(this.used, (this.used += length)).fill(0);
  }

  /** Every piece handed out so far becomes free. */
  reset(): void {
    this.slab = this.used = 0;
  }
}
