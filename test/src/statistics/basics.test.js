import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { resamplingBlocks } from '../../../src/cases/blocks.ts';
import { holm } from '../../../src/regression/significance.ts';
import { decayFitter, polishDecay } from '../../../src/regression/decay.ts';
import { decibelBias, medianOverMean } from '../../../src/statistics/gamma.ts';
import { geometricMedian } from '../../../src/statistics/geometric-median.ts';
import { fitLine } from '../../../src/statistics/line.ts';
import { mean, quantiles } from '../../../src/statistics/descriptive.ts';
import { Random } from '../../../src/statistics/random.ts';

test('quantiles equal those of a sort', () => {
  const property = fc.property(
    fc.array(fc.integer({ min: -9, max: 9 }), { minLength: 1, maxLength: 60 }),
    (values) => {
      const order = values.toSorted((x, y) => x - y);
      const at = (place) =>
        order[Math.floor(place)] + (place % 1) * (order[Math.ceil(place)] - order[Math.floor(place)]);
      const ps = [0, 0.025, 0.5, 0.51, 1];
      expect(quantiles(values, ps)).toEqual(ps.map((p) => expect.closeTo(at(p * (values.length - 1)), 9)));
    },
  );
  fc.assert(property, { seed: 1 });
  expect(quantiles([-Infinity, -Infinity, 1, 2, Infinity], [0.1, 0.4, 0.5, 0.9])).toEqual([
    -Infinity,
    -Infinity,
    1,
    Infinity,
  ]);
});

test('a periodogram bin reads 2.507 dB low, and its median is ln 2 of its mean', () => {
  expect(decibelBias(1)).toBeCloseTo(-0.5772156649, 7);
  expect(decibelBias(2)).toBeCloseTo(1 - 0.5772156649 - Math.LN2, 7);
  expect(medianOverMean(1)).toBeCloseTo(Math.LN2, 2);
});

test('random streams repeat, are standard normal, and are unrelated between neighbouring labels', () => {
  const first = (label) => new Random(1, 'gate', label).normal();
  const values = Array.from({ length: 20000 }, (_, i) => first(i));
  expect(first(5)).toBe(values[5]);
  expect(Math.abs(mean(values))).toBeLessThan(0.03);
  expect(mean(values.map((x) => x * x))).toBeCloseTo(1, 1);
  expect(Math.abs(mean(values.slice(1).map((x, i) => x * values[i])))).toBeLessThan(0.03);
});

describe('the geometric median', () => {
  const random = new Random(1);
  const cloud = Array.from({ length: 400 }, () => [0, 1, 2, 3].map(() => random.normal()));
  const of = (points) =>
    geometricMedian([0, 1, 2, 3].map((j) => Float64Array.from(points, (point) => point[j])));

  test('of a symmetric cloud is its centre, and of one point is that point', () => {
    const points = [...cloud, ...cloud.map((point) => point.map((x) => -x))].map((point) =>
      point.map((x, j) => x + j),
    );
    expect(of(points).centre).toEqual([0, 1, 2, 3].map((x) => expect.closeTo(x, 5)));
    expect(of([[5, 6, 7, 8]]).centre).toEqual([5, 6, 7, 8]);
  });

  test("of a triangle is its Fermat point, not the coordinates' medians", () => {
    // Both coordinates have the same robust spread, so scaling leaves the triangle's shape alone.
    const [x, y] = of([
      [0, 0, 0, 0],
      [1, 0, 0, 0],
      [0, 1, 0, 0],
    ]).centre;
    expect([x, y]).toEqual([0, 1].map(() => expect.closeTo((3 - Math.sqrt(3)) / 6, 3)));
  });

  test("does not depend on a coordinate's unit, and resists wild points", () => {
    const { centre } = of(cloud);
    expect(of(cloud.map(([w, ...rest]) => [1000 * w, ...rest])).centre).toEqual([
      expect.closeTo(1000 * centre[0], 2),
      ...centre.slice(1).map((x) => expect.closeTo(x, 5)),
    ]);
    expect(of([...cloud, ...Array(20).fill([1e9, 0, 0, 0])]).centre[0] - centre[0]).toBeLessThan(0.2);
  });

  test('moves as its influence says when points are left out', () => {
    const block = [...cloud.keys()].filter((i) => cloud[i][0] > 1).slice(0, 10);
    const whole = of(cloud);
    const moved = of(cloud.filter((_, i) => !block.includes(i))).centre[0] - whole.centre[0];
    expect(-whole.influence(block)[0] / moved).toBeCloseTo(1, 0);
  });
});

test('blocks are azimuths across recordings, or runs of gates in a stare', () => {
  const scan = Float64Array.from({ length: 60 }, (_, i) => (i % 10) + 0.01 * Math.floor(i / 20));
  expect(resamplingBlocks(scan, scan).blocks.map((block) => block.length)).toEqual(Array(10).fill(6));
  const { blocks: stare } = resamplingBlocks(
    new Float64Array(40),
    Float64Array.from({ length: 40 }, (_, i) => 39 - i),
  );
  expect(stare).toHaveLength(8);
  expect(stare[0]).toEqual([39, 38, 37, 36, 35]);
});

test("a line through Anscombe's first set is y = 3 + x/2", () => {
  const x = Float64Array.of(10, 8, 13, 9, 11, 14, 6, 4, 12, 7, 5);
  const y = Float64Array.of(8.04, 6.95, 7.58, 8.81, 8.33, 9.96, 7.24, 4.26, 10.84, 4.82, 5.68);
  expect(fitLine(x, y)).toEqual([expect.closeTo(3, 3), expect.closeTo(0.5, 3)]);
});

describe('the exponential fit', () => {
  const x = [2.5, 4, 6, 9, 15, 30];

  test.each([
    [40, -0.6, 2.7],
    [400, -0.95, 0.8],
    [8, -0.1, 0],
  ])('finds %d, %d, %d with no starting values', (...truth) => {
    const y = x.map((s) => truth[0] * Math.exp(truth[1] * s) + truth[2]);
    const { values, edge } = decayFitter(x)(y);
    expect(edge).toBeUndefined();
    expect(polishDecay(x, y, values)).toEqual(truth.map((value) => expect.closeTo(value, 4)));
  });

  test('says when the data are a step or a line', () => {
    expect(decayFitter(x)([9, 1, 1, 1, 1, 1]).edge).toBe('fast');
    expect(decayFitter(x)(x.map((s) => 10 - s / 4)).edge).toBe('slow');
  });
});

test("Holm's adjustment", () => {
  expect(holm([0.04, 0.01, 0.03, 0.005])).toEqual([0.06, 0.03, 0.06, 0.02]);
});
