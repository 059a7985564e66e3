import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { billingsley } from '../../../src/model/billingsley.ts';
import { evaluateConstants, normalLabel } from '../../../src/model/constants.ts';
import { binMps, dFromR, dnFromR, NWRT_GRID, rFromDn } from '../../../src/model/dc.ts';
import { tableFaults } from '../../../src/model/table-faults.ts';
import { PUBLISHED } from '../../../src/model/published.ts';
import { acDb, clutterWidth, shapeFromParabola, shapeFromSlopes } from '../../../src/model/shape.ts';

const published = (foliage, terrain, windMph) => evaluateConstants(PUBLISHED, { foliage, terrain, windMph });

describe('eq 4', () => {
  test.each([
    ['full', 'urban', 3, [84.598, 176.628, 375.236, 8.803, 56.497, -41.497, 0.4509, -7.432]],
    ['full', 'urban', 10, [34.512, 80.464, 66.738, 2.774, 62.526, -47.526, 1.0343, -11.439]],
    ['full', 'urban', 17, [12.438, 38.082, 13.402, 2.701, 62.599, -47.599, 1.8562, -13.205]],
    ['light', 'urban', 1, [191.3, 381.496, 2789.87, 24.217, 41.083, -26.083, 0.1363, -1.104]],
    ['light', 'prairie', 33, [19.971, 52.545, 26.284, 0.8, 64.5, -49.5, 1.5196, -12.602]],
  ])('%s, %s, %d mph matches the worked values', (foliage, terrain, windMph, values) => {
    const model = published(foliage, terrain, windMph);
    ['f', 'b', 'a', 'dn', 'c', 'P0', 'v0', 'S'].forEach((name, i) =>
      expect(model[name], name).toBeCloseTo(values[i], name === 'v0' ? 4 : 3),
    );
  });

  test('refuses prairie below 2.245 mph, and no higher', () => {
    expect(() => published('full', 'prairie', 2.244)).toThrow(/No such spectrum.*above the peak/);
    expect(published('full', 'prairie', 2.246).P0).toBeLessThan(0);
  });

  test('warns outside the valid winds and where the tail hardly falls', () => {
    expect(published('full', 'urban', 17).warnings).toEqual([]);
    expect(published('full', 'urban', 20).warnings.join()).toMatch(/outside the valid winds.*1–17/);
    expect(published('light', 'urban', 1.33).warnings.join()).toMatch(/hardly falls/);
    expect(() => published('full', 'urban', 40)).toThrow(/rise away from zero/);
  });

  test('names the labels it has, and takes no inherited key for one', () => {
    expect(() => published('constructor', 'urban', 5)).toThrow(/no foliage "constructor".*full and light/);
    expect(published(' Full  Foliage', 'URBAN', 5).b).toBe(published('full', 'urban', 5).b);
    expect(normalLabel('foliage', 'foliage')).toBe('foliage');
  });

  test("finds the published table's two faults", () => {
    expect(tableFaults(PUBLISHED)).toEqual([
      expect.stringMatching(/prairie.*2\.245 mph/),
      expect.stringMatching(/light.*1\.33 mph/),
    ]);
  });
});

describe('eq 3', () => {
  const between = (min, max) => fc.double({ min, max, noNaN: true });

  test('is continuous in value and slope at the knee, and eq 2 gives the same shape back', () => {
    const property = fc.property(between(20, 400), between(-20, -0.5), between(-60, -10), (b, S, P0) => {
      const shape = shapeFromSlopes(b, S, P0);
      const [before, after] = [-1e-7, 1e-7].map((step) => acDb(shape, shape.v0 + step));
      expect(before).toBeCloseTo(P0, 4);
      expect((after - before) / 2e-7).toBeCloseTo(S, 2);
      expect(shapeFromParabola(shape.a, b, P0).f).toBeCloseTo(shape.f, 6);
    });
    fc.assert(property, { seed: 1 });
  });

  test('clamps the root of a parabola that never reaches P0', () => {
    expect(shapeFromParabola(100, 80, -47)).toMatchObject({ rootClamped: true, f: 40, a: 100 });
  });

  test('an exponential spectrum has the width √2/β, less the DC share', () => {
    const model = billingsley(15, 9.4);
    const { acWidthMps, widthMps } = clutterWidth(model, 29.375);
    expect(acWidthMps).toBeCloseTo(Math.SQRT2 / model.beta, 4);
    expect(widthMps).toBeCloseTo(Math.SQRT2 / model.beta / Math.sqrt(1 + model.r), 4);
  });
});

describe("Billingsley's model", () => {
  test.each([
    [1, 23.009, 119.891],
    [7, 7.574, 5.873],
    [15, 5.998, 1.802],
    [30, 5.044, 0.616],
    [60, 4.351, 0.21],
  ])('at %d mph', (windMph, beta, r) => {
    const model = billingsley(windMph, 29.9792458 / 3.2);
    expect(model.beta).toBeCloseTo(beta, 3);
    expect(model.r).toBeCloseTo(r, 3);
  });

  test.each([
    [3, 7.1],
    [5, 5.2],
    [10, 3.0],
    [17, 1.8],
  ])('gives d_n at %d mph', (windMph, dn) => {
    expect(dnFromR(billingsley(windMph, 29.9792458 / 3.2).R, 'density', NWRT_GRID)).toBeCloseTo(dn, 1);
  });
});

test('d and both readings of d_n', () => {
  expect(NWRT_GRID.nyquistMps).toBe(29.375);
  expect(binMps(NWRT_GRID)).toBeCloseTo(0.014343, 6);
  expect(dFromR(9 * 1.5 * binMps(NWRT_GRID), NWRT_GRID)).toBeCloseTo(10, 10);
  expect(dnFromR(9, 'density', NWRT_GRID)).toBeCloseTo(10, 10);
  expect(dnFromR(9, 'length', NWRT_GRID)).toBeCloseTo(dFromR(9, NWRT_GRID) - 36.1236, 4);
  for (const reading of ['density', 'length'])
    expect(rFromDn(dnFromR(2, reading, NWRT_GRID), reading, NWRT_GRID)).toBeCloseTo(2, 9);
});
