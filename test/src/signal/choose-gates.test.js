import fc from 'fast-check';
import { expect, test } from 'vitest';
import { highest, lowest } from '../../../src/signal/choose-gates.ts';

test('the first few gates are those of a stable sort, ties included', () => {
  const rows = fc.array(fc.record({ key: fc.integer({ min: -5, max: 5 }), isAmong: fc.boolean() }), {
    maxLength: 60,
    size: 'max',
  });
  fc.assert(
    fc.property(rows, fc.nat(20), (all, most) => {
      const keys = Float64Array.from(all, ({ key }) => key);
      const gates = [...all.keys()].filter((gate) => all[gate].isAmong);
      expect(lowest(gates, keys, most)).toEqual(gates.toSorted((x, y) => keys[x] - keys[y]).slice(0, most));
      expect(highest(gates, keys, most)).toEqual(gates.toSorted((x, y) => keys[y] - keys[x]).slice(0, most));
    }),
    { seed: 1 },
  );
});
