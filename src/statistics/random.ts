import { xoroshiro128plusFromState } from 'pure-rand/generator/xoroshiro128plus';
import type { RandomGenerator } from 'pure-rand/types/RandomGenerator';

/** Seeded random numbers. The same seed and labels give the same stream; other labels give an unrelated one. */
export class Random {
  private readonly generator: RandomGenerator;
  private spare = NaN;

  constructor(seed: number, ...labels: (string | number)[]) {
    // The generator's own seeding leaves the streams of neighbouring seeds alike at first, so hash into its state.
    const text = JSON.stringify([seed, ...labels]);
    const state = [1, 2, 3, 4].map((word) => {
      let hash = Math.imul(word, 0x9e3779b9);
      for (let i = 0; i < text.length; i++) {
        hash = Math.imul(hash ^ text.charCodeAt(i), 0x85ebca6b);
        hash ^= hash >>> 15;
      }
      return hash;
    });
    this.generator = xoroshiro128plusFromState(state);
  }

  /** Never exactly 0 or 1 on the unit interval. */
  uniform(low = 0, high = 1): number {
    return low + (high - low) * ((this.generator.next() + 0.5) / 2 ** 32 + 0.5);
  }

  /** Standard normal, by the polar method. */
  normal(): number {
    const { spare } = this;
    this.spare = NaN;
    if (!Number.isNaN(spare)) return spare;
    for (;;) {
      const x = this.uniform(-1, 1);
      const y = this.uniform(-1, 1);
      const square = x * x + y * y;
      if (square >= 1) continue;
      const scale = Math.sqrt((-2 * Math.log(square)) / square);
      this.spare = y * scale;
      return x * scale;
    }
  }

  /** An index, drawn in proportion to weights given as their running sums. */
  pick(cumulative: ArrayLike<number>): number {
    const target = this.uniform() * cumulative[cumulative.length - 1];
    let low = 0;
    for (let high = cumulative.length - 1; low < high;) {
      const middle = (low + high) >> 1;
      if (cumulative[middle] < target) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
