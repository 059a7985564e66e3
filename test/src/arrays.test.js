import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Arena } from '../../src/arrays.ts';

test("an arena's pieces start as zeros and never overlap, however it was used before", () => {
  const piece = fc.tuple(
    fc.constantFrom(Uint8Array, Int32Array, Float64Array),
    fc.constantFrom(0, 1, 13, 50_001, 131_072, 300_000),
  );
  fc.assert(
    fc.property(fc.array(fc.array(piece, { maxLength: 6 }), { maxLength: 3 }), (rounds) => {
      const arena = new Arena();
      for (const round of rounds) {
        arena.reset();
        const pieces = round.map(([type, length], i) => {
          const taken = arena.take(type, length);
          expect([taken.length, taken.some(Boolean)]).toEqual([length, false]);
          return taken.fill(i + 1);
        });
        pieces.forEach((taken, i) => expect(taken.every((value) => value === i + 1)).toBe(true));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
