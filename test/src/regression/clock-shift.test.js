import { expect, test } from 'vitest';
import { agreementByShift, betterShift } from '../../../src/regression/clock-shift.ts';
import { Random } from '../../../src/statistics/random.ts';

const HOUR_MS = 3_600_000;

/** The shift that is found for a month of hourly winds that wander, and widths that follow them with 15% of scatter. */
function shiftFound(seed, cases, trueShiftHours, response = 1) {
  const random = new Random(seed);
  let level = 0;
  const log = Array.from({ length: 720 }, (_, hour) => [
    hour * HOUR_MS,
    8 * Math.exp((level = 0.8 * level + 0.3 * random.normal())),
  ]);
  const widths = Array.from({ length: cases }, (_, i) => {
    const hour = Math.floor(random.uniform(20, 700));
    const widthMps =
      (1 + 2 * (i % 2)) * log[hour + trueShiftHours][1] ** response * Math.exp(0.15 * random.normal());
    return { timesMs: [hour * HOUR_MS], widthMps, group: String(i % 2) };
  });
  return betterShift(agreementByShift([log], widths))?.best.shiftHours;
}
const seeds = Array.from({ length: 40 }, (_, i) => i);

test('a clock six hours out is found', () => {
  const found = seeds.filter((seed) => Math.abs(shiftFound(seed, 30, -6) + 6) <= 0.5);
  expect(found.length).toBeGreaterThanOrEqual(38);
});

test.each([
  [8, 1],
  [30, 1],
  [30, 0],
])(
  'a clock that is right is not doubted, with %d cases whose widths go as wind to the power %d',
  (cases, response) => {
    expect(seeds.filter((seed) => shiftFound(seed, cases, 0, response) !== undefined)).toEqual([]);
  },
);
