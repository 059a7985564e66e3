import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { errorOf, fitShape } from '../../../src/fitting/fit-shape.ts';
import { fitParabola } from '../../../src/fitting/paper.ts';
import { Likelihood } from '../../../src/fitting/whittle.ts';
import { SHAPES } from '../../../src/model/shapes/index.ts';
import { QUADRATIC, quadraticShape } from '../../../src/model/shapes/quadratic.ts';
import { acShape, generator } from '../../support/independent.js';
import { BIN_MPS, noiseFree } from '../../support/spectra.js';

const toDb = (power) => 10 * Math.log10(power);
const BREEZE = { b: 90, f: 40, c: 58, P0: -43 };
const spectrumOf = (truth) => noiseFree((v) => acShape(truth, v), truth.c);

describe.each(['simd', 'reference'])('with no noise, the %s engine', (engine) => {
  test.each([
    BREEZE,
    { ...BREEZE, c: 48 },
    { ...BREEZE, c: 70 },
    { b: 300, f: 148, c: 45, P0: -30 },
    { b: 38, f: 12.4, c: 63, P0: -48 },
    { b: 20, f: -2, c: 60, P0: -45 },
  ])('finds %o', (truth) => {
    const fit = fitShape(QUADRATIC, spectrumOf(truth), { engine });
    const { b, S, P0 } = quadraticShape(fit.values);
    expect(fit).toMatchObject({ converged: true, atLimit: false });
    expect(b / truth.b).toBeCloseTo(1, 2);
    expect(Math.abs(S / (2 * truth.f - truth.b) - 1)).toBeLessThan(0.02);
    expect(Math.abs(P0 - truth.P0)).toBeLessThan(0.3);
    expect(toDb(fit.peak / fit.floor)).toBeCloseTo(truth.c, 1);
  });

  test('holds a tied knee, even where the spectrum disagrees', () => {
    const fit = fitShape(
      QUADRATIC,
      { ...spectrumOf(BREEZE), averages: 1 },
      { engine, knee: { overFloorDb: 10 } },
    );
    expect(fit.values[2] + toDb(fit.peak / fit.floor)).toBeCloseTo(10, 2);
  });
});

test.each([
  ['exponential', (v) => Math.exp(-9 * v), [9]],
  ['power_law', (v) => 1 / (1 + (v / 0.1) ** 4), [0.1, 4]],
  ['gaussian', (v) => Math.exp((-v * v) / (2 * 0.25 ** 2)), [0.25]],
])('the %s shape finds its own parameters, and fits better than the other rivals', (name, acPower, truth) => {
  const spectrum = noiseFree(acPower, 55);
  const fits = Object.fromEntries(SHAPES.slice(1).map((shape) => [shape.name, fitShape(shape, spectrum)]));
  truth.forEach((value, i) => expect(Math.abs(fits[name].values[i] / value - 1)).toBeLessThan(0.01));
  for (const other of Object.keys(fits).filter((each) => each !== name))
    expect(fits[other].deviance).toBeGreaterThan(20 * fits[name].deviance);
});

test('the banded model is within 0.1 dB of the convolution', () => {
  const spectrum = spectrumOf(BREEZE);
  const { expected } = new Likelihood(QUADRATIC, spectrum).model([
    5.8 * Math.LN10,
    0,
    Math.log(90),
    Math.log(10 / 90),
    -43,
  ]);
  expected.forEach((level, band) => expect(Math.abs(toDb(level / spectrum.power[band]))).toBeLessThan(0.1));
});

test('the kernel finds the same fit and errors as the plain TypeScript, also with bins left out', () => {
  const whole = spectrumOf(BREEZE);
  const bands = {
    ...whole.bands,
    weights: whole.bands.weights.map((weight, band) => (band % 7 === 3 ? 0 : weight)),
  };
  const knees = fc.constantFrom(undefined, { overFloorDb: 12 }, { P0: -45, spreadDb: 5 });
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 1e6 }), knees, (seed, knee) => {
      const { normal } = generator(seed);
      const power = whole.power.map(
        (level, band) => level * Math.exp(normal() / Math.sqrt(4 * bands.independent[band])),
      );
      const spectrum = { ...whole, bands, averages: 2, power };
      const [fast, plain] = ['simd', 'reference'].map((engine) =>
        fitShape(QUADRATIC, spectrum, { engine, knee }),
      );
      const bError = errorOf(plain, [1, 0, 0]);
      expect(Math.abs(fast.deviance - plain.deviance)).toBeLessThan(0.02);
      expect(Math.abs(Math.log(fast.values[0] / plain.values[0]))).toBeLessThan(0.1 * bError);
      expect(Math.abs(fast.values[2] - plain.values[2])).toBeLessThan(0.15);
      expect(Math.abs(toDb(fast.peak / plain.peak))).toBeLessThan(0.15);
      expect(errorOf(fast, [1, 0, 0]) / bError).toBeCloseTo(1, 1);
    }),
    { seed: 1, numRuns: 100 },
  );
});

test("the paper's method returns an exact parabola, raised by 2.507 dB, and skips a bin that is left out", () => {
  const bins = Array.from({ length: 200 }, (_, i) => {
    const v = (2 + (i >> 1)) * BIN_MPS;
    return i === 7 ? NaN : 10 ** ((20 - 90 * v + 40 * v * v) / 10);
  });
  const fit = fitParabola({ bins, averages: 1, binMps: BIN_MPS }, 0.8);
  expect(fit).toMatchObject({ converged: true, b: expect.closeTo(90, 5), a: expect.closeTo(80, 5) });
  expect(toDb(fit.peak)).toBeCloseTo(22.507, 3);
});

test('any spectrum at all gives a fit with a finite deviance, converged or not', () => {
  const { bands } = spectrumOf(BREEZE);
  const powers = fc.array(fc.integer({ min: -30, max: 150 }), {
    minLength: bands.count,
    maxLength: bands.count,
  });
  fc.assert(
    fc.property(powers, fc.boolean(), (decibels, falling) => {
      const power = (falling ? decibels.toSorted((x, y) => y - x) : decibels).map((db) => 10 ** (db / 10));
      for (const shape of SHAPES)
        expect(fitShape(shape, { bands, averages: 1, binMps: BIN_MPS, power }).deviance).toSatisfy(
          Number.isFinite,
        );
    }),
    { seed: 1, numRuns: 15 },
  );
});
