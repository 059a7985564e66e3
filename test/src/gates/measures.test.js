import { expect, test } from 'vitest';
import { measureGate } from '../../../src/gates/measures.ts';
import { BIN_MPS, meanBin, noiseFree } from '../../support/spectra.js';

function measured(acPower, R, c) {
  const line = (10 ** (c / 10) * R) / (1.5 * BIN_MPS);
  return measureGate(
    noiseFree(acPower, c),
    meanBin(acPower, c, 0) + line,
    2 * meanBin(acPower, c, 1) + line / 2,
  );
}

test.each([
  [6, 0.9],
  [6, 0],
  [25, 0.3],
])('an exponential of β = %d with R = %d has the notches and width of its closed form', (beta, R) => {
  const acShare = 2 / beta / (2 / beta + R);
  const found = measured((v) => Math.exp(-beta * v), R, 65);
  for (const db of [20, 30, 40])
    expect(Math.abs(found[`notch${db}Mps`] / (Math.log(acShare * 10 ** (db / 10)) / beta) - 1)).toBeLessThan(
      0.01,
    );
  expect(Math.abs(found.measuredWidthMps / (Math.sqrt(2 * acShare) / beta) - 1)).toBeLessThan(0.015);
});

test('a notch that lies under the floor is not given', () => {
  const found = measured((v) => Math.exp(-6 * v), 0.9, 32);
  expect(found.notch20Mps).toBeCloseTo(Math.log(100 / (1 + 0.9 * 3)) / 6, 2);
  expect(found.notch40Mps).toBeNaN();
});

test('clutter whose AC part is under a hundredth of its power needs no width for 20 dB', () => {
  expect(measured((v) => Math.exp(-25 * v), 30, 60).notch20Mps).toBe(0);
});
