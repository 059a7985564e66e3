import fc from 'fast-check';
import { expect, test } from 'vitest';
import { escape, numeral } from '../../../src/figures/markup.ts';

test('a coordinate is printed to a tenth, as JavaScript would print it', () => {
  expect([0, -0.04, -0.06, 9.96, -12.34].map(numeral)).toEqual(['0', '0', '-0.1', '10', '-12.3']);
  fc.assert(
    fc.property(
      fc.integer({ min: -1e9, max: 1e9 }),
      (n) => numeral(n / 977) === String(Math.round(10 * (n / 977)) / 10),
    ),
    { seed: 1 },
  );
});

test('no markup or control character passes as text, even on its own', () => {
  for (let code = 0; code < 0xa0; code++)
    expect(escape(String.fromCharCode(code))).toMatch(/^([^&<>"'\p{Cc}]|&[#\w]+;)$/u);
});
