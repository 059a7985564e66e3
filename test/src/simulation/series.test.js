import { expect, test } from 'vitest';
import { clutterModel, periodogram, simulateGate } from '../../../pipeline/index.ts';
import { gateTruth, SCENES } from '../../../src/simulation/sector.ts';
import { simulateEchoes } from '../../../src/simulation/series.ts';
import { mean } from '../../../src/statistics/descriptive.ts';
import { Random } from '../../../src/statistics/random.ts';
import { acShape } from '../../support/independent.js';

const model = clutterModel({ foliage: 'full', terrain: 'urban', windMph: 10 });
const RADAR = { prtMs: 0.8, wavelengthCm: 9.4 };

function meanSpectrum(options) {
  const spectra = Array.from({ length: 300 }, (_, seed) =>
    periodogram(simulateGate(model, { ...options, seed }), RADAR),
  );
  return {
    velocities: spectra[0].velocitiesMps,
    power: spectra[0].power.map((_, k) => mean(spectra.map(({ power }) => power[k]))),
  };
}

test('is seeded, at any length', () => {
  expect(simulateGate(model, { pulses: 777, seed: 3 })).toEqual(
    simulateGate(model, { pulses: 777, seed: 3 }),
  );
  expect(simulateGate(model, { pulses: 777, seed: 4 })).toHaveLength(1554);
  expect(simulateGate(model, { seed: 4 })[0]).not.toBe(simulateGate(model, { seed: 3 })[0]);
});

test("has the model's power, shape, floor and DC line", () => {
  const { velocities, power } = meanSpectrum({ clutterDb: 80 });
  expect(mean(power) / 1e8).toBeCloseTo(1, 1);
  const peak = mean(power.subarray(0, 1000)) * 10 ** (model.c / 10);
  for (const k of [5, 20, 60, 120, 200]) {
    const expected = peak * (acShape(model, velocities[2048 + k]) + 10 ** (-model.c / 10));
    expect(Math.abs(10 * Math.log10((power[2048 + k] + power[2048 - k]) / 2 / expected))).toBeLessThan(0.6);
  }
  expect(10 * Math.log10(power[2048] / peak)).toBeCloseTo(model.d, 0);
});

test('rotation adds the variance (αλ√ln2 / 2πθ)²', () => {
  const { velocities, power } = meanSpectrum({ rotationDegPerS: 20, beamwidthDeg: 1 });
  const near = [...power.keys()].filter((k) => Math.abs(velocities[k]) < 3);
  const variance = mean(near.map((k) => power[k] * velocities[k] ** 2)) / mean(near.map((k) => power[k]));
  expect(Math.sqrt(variance - model.widthMps ** 2)).toBeCloseTo(0.2491, 2);
});

test.each([0, 0.8])(
  'any shape keeps its power, and gusts of depth %d widen it as they should',
  (gustDepth) => {
    const clutter = {
      spectrum: { R: 0, c: 100 },
      power: 1e8,
      acPower: (v) => Math.exp(-0.5 * (v / 0.5) ** 2),
      gustDepth,
    };
    const spectra = Array.from({ length: 100 }, (_, seed) =>
      periodogram(simulateEchoes({ noisePower: 1, clutter }, 4096, 29.375, new Random(seed)), RADAR),
    );
    const moment = (n) =>
      mean(
        spectra.map(({ power, velocitiesMps }) => mean(power.map((own, k) => own * velocitiesMps[k] ** n))),
      );
    // Power and variance both follow u², where u = 1 + depth · sin θ.
    const [second, fourth] = [1 + gustDepth ** 2 / 2, 1 + 3 * gustDepth ** 2 + (3 * gustDepth ** 4) / 8];
    expect(moment(0) / 1e8).toBeCloseTo(1, 1);
    expect(Math.sqrt(moment(2) / moment(0) / (fourth / second))).toBeCloseTo(0.5, 1.6);
  },
);

test("a gate's knee scatters about the plan's, whatever its floor", () => {
  const plan = { ...RADAR, spectrum: model, scene: { ...SCENES.mixed, mix: { clutter: 1 } }, seed: 1 };
  const gates = Array.from({ length: 400 }, (_, beam) => gateTruth(plan, beam, 0).echoes.clutter.spectrum);
  expect(mean(gates.map(({ P0 }) => P0))).toBeCloseTo(model.P0, 0);
  expect(Math.abs(mean(gates.map(({ P0, c }) => (P0 - model.P0) * (c - model.c)))) / 1.5 ** 2).toBeLessThan(
    0.2,
  );
});
