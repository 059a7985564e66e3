import { describe, expect, test } from 'vitest';
import { periodogram } from '../../../pipeline/index.ts';
import { emptySet, likelihoodBands, singleBins, spectrumAt } from '../../../src/spectrum/bands.ts';
import { ReferenceEngine } from '../../../src/spectrum/engine.ts';
import { planSegments } from '../../../src/spectrum/segments.ts';
import { SimdEngine } from '../../../src/spectrum/simd/engine.ts';
import { addTone, generator } from '../../support/independent.js';

const RADAR = { prtMs: 0.8, wavelengthCm: 9.4 };
const noise = (pulses, seed = 1, sigma = Math.SQRT1_2) => {
  const random = generator(seed);
  return Float64Array.from({ length: 2 * pulses }, () => sigma * random.normal());
};
const hann = (n, points) => Math.sin((Math.PI * n) / points) ** 2;

describe('the reference periodogram', () => {
  test('puts a steady line in bins −1, 0 and 1 alone, as 1 : 4 : 1', () => {
    const { power, velocitiesMps } = periodogram(addTone(new Float64Array(8192), 3, 0), RADAR);
    expect(velocitiesMps[2048]).toBe(0);
    expect(power[2048]).toBeCloseTo((9 * 4096) / 1.5, 6);
    expect([power[2047] / power[2048], power[2049] / power[2048]]).toEqual([
      expect.closeTo(0.25, 12),
      expect.closeTo(0.25, 12),
    ]);
    expect(Math.max(...power.filter((_, k) => Math.abs(k - 2048) > 1))).toBeLessThan(1e-20);
  });

  test('puts a tone at λf/2', () => {
    const { power, velocitiesMps } = periodogram(addTone(new Float64Array(8192), 1, 0.125), RADAR);
    expect(velocitiesMps[power.indexOf(Math.max(...power))]).toBeCloseTo((0.094 * 0.125) / 0.0008 / 2, 10);
  });

  test('equals the defining sum', () => {
    const iq = noise(64);
    periodogram(iq, RADAR).power.forEach((power, place) => {
      let [re, im] = [0, 0];
      for (let n = 0; n < 64; n++) {
        const angle = (-2 * Math.PI * n * (place - 32)) / 64;
        re += hann(n, 64) * (iq[2 * n] * Math.cos(angle) - iq[2 * n + 1] * Math.sin(angle));
        im += hann(n, 64) * (iq[2 * n] * Math.sin(angle) + iq[2 * n + 1] * Math.cos(angle));
      }
      expect(power).toBeCloseTo((re * re + im * im) / 24, 10);
    });
  });

  test("obeys Parseval's theorem", () => {
    const iq = noise(4096);
    const energy = iq.reduce((sum, value, i) => sum + (value * hann(i >> 1, 4096)) ** 2, 0);
    expect(periodogram(iq, RADAR).power.reduce((x, y) => x + y) / 4096).toBeCloseTo(energy / 1536, 10);
  });

  test.each([4096, 4500, 6144, 8192, 11000])(
    'of %d pulses of noise scatters as its stated averages say',
    (pulses) => {
      const spectra = [1, 2, 3, 4, 5, 6].map((seed) => periodogram(noise(pulses, seed), RADAR));
      const variance =
        spectra.flatMap(({ power }) => [...power]).reduce((sum, power) => sum + (power - 1) ** 2, 0) /
        (6 * 4096);
      expect(variance * spectra[0].averages).toBeCloseTo(1, 1);
    },
  );
});

test.each([
  [4096, 4096, [0]],
  [8192, 4096, [0, 4096]],
  [5706, 4096, [0, 1610]],
  [3000, 2048, [0, 952]],
  [32, 32, [0]],
])('a dwell of %d pulses is covered by segments of %d', (pulses, points, firstPulses) => {
  expect(planSegments(pulses)).toMatchObject({ points, firstPulses });
});

test('bands tile every AC bin once, and fit the kernel', () => {
  for (let points = 16; points <= 65536; points *= 2) {
    const { edges, widths, count } = likelihoodBands(points);
    expect([edges[0], edges[count], widths.reduce((x, y) => x + y)]).toEqual([2, points / 2, points / 2 - 2]);
    expect(count).toBeLessThanOrEqual(124);
  }
});

describe('the SIMD engine agrees with fft.js', () => {
  function both(series, { readsWhole, bandsOf = likelihoodBands } = {}) {
    const [points, gates] = [series[0].length / 2, series.length];
    const iq = Float32Array.from(
      { length: 2 * points * gates },
      (_, i) => series[(i >> 1) % gates][2 * Math.floor(i / 2 / gates) + (i & 1)],
    );
    const read = (first, pulses, target) =>
      target.set(iq.subarray(2 * gates * first, 2 * gates * (first + pulses)));
    return [new SimdEngine(), new ReferenceEngine()].map((engine) => {
      const segment = engine.load({ points, gates, read, readsWhole });
      const set = emptySet(bandsOf(points), 1, gates);
      segment.addBands(Int32Array.from(series.keys()), set, 1);
      const spectra = series.map((_, gate) => spectrumAt(set, gate));
      let whole;
      segment.eachPeriodogram([gates - 1], (power) => (whole = power.slice()));
      return { segment, survey: segment.survey, spectra, whole };
    });
  }
  const worstRatio = (x, y) => Math.max(...Array.from(x, (value, i) => Math.abs(value / y[i] - 1)));

  test.each([16, 32, 64, 128, 512, 2048, 4096, 8192, 65536])(
    'at %d points, for echoes and for noise',
    (points) => {
      const series = [1, 2, 3, 4, 5, 6, 7].map((seed) =>
        addTone(noise(points, seed), seed % 2 ? 30 : 0, seed / 50),
      );
      const [simd, reference] = both(series);
      series.forEach((_, gate) =>
        expect(worstRatio(simd.spectra[gate].values, reference.spectra[gate].values)).toBeLessThan(0.01),
      );
      for (const [name, column] of Object.entries(reference.survey))
        expect(worstRatio(simd.survey[name], column), name).toBeLessThan(2e-3);
    },
  );

  test.each([false, true])(
    'bin by bin, on a floor 110 dB under the DC bin (read whole: %s)',
    (readsWhole) => {
      const steady = Math.sqrt((1e11 * 1.5) / 4096);
      const series = Array.from({ length: 131 }, (_, i) => addTone(noise(4096, i + 1), steady, 0));
      const [simd, reference] = both(series, { readsWhole, bandsOf: singleBins });
      expect(10 * Math.log10(reference.spectra[0].zeroBin)).toBeCloseTo(110, 2);
      series.forEach((_, gate) => {
        expect(simd.spectra[gate].zeroBin / reference.spectra[gate].zeroBin).toBeCloseTo(1, 5);
        const errors = simd.spectra[gate].values.map((value, i) =>
          Math.abs(value - reference.spectra[gate].values[i]),
        );
        expect(Math.max(...errors)).toBeLessThan(1e-4);
      });
      expect(worstRatio(simd.whole, reference.whole)).toBeLessThan(0.01);
    },
  );

  test.each([0, 1, 2, 254, 255, 256, 257, 511])(
    'on a spike at pulse %d, about the edges of the blocks',
    (pulse) => {
      const series = [1, 2, 3].map((seed) => noise(512, seed));
      series[2][2 * pulse] += 100;
      const [simd, reference] = both(series);
      expect(reference.survey.spike.map((spike) => spike > 33)).toEqual(Float64Array.of(0, 0, 1));
      expect(worstRatio(simd.survey.spike, reference.survey.spike)).toBeLessThan(1e-4);
    },
  );

  test.each([[[1, 4]], [undefined]])('after a repair of gates %j', (gates) => {
    const [simd, reference] = both([1, 2, 3, 4, 5].map((seed) => addTone(noise(1024, seed), 3, 0)));
    const before = reference.survey.power.slice();
    for (const { segment } of [simd, reference]) {
      for (const gate of [1, 4]) segment.series[gate].set(segment.series[gate].map((value) => 2 * value));
      segment.resurvey(gates);
    }
    expect(
      worstRatio(
        simd.survey.power,
        before.map((power, gate) => (gate % 3 === 1 ? 4 : 1) * power),
      ),
    ).toBeLessThan(1e-5);
    for (const [name, column] of Object.entries(reference.survey))
      expect(worstRatio(simd.survey[name], column), name).toBeLessThan(2e-3);
  });

  test.each([1e-30, 1e30])('at a scale of %d, whose square single precision cannot hold', (scale) => {
    const [simd, reference] = both([addTone(noise(256), 100, 0).map((value) => value * scale)]);
    expect(worstRatio(simd.spectra[0].values, reference.spectra[0].values)).toBeLessThan(1e-3);
  });

  test('and keeps a NaN to its own gate', () => {
    const series = [1, 2, 3].map((seed) => addTone(noise(256, seed), 10, 0));
    series[1][77] = NaN;
    const [simd, reference] = both(series);
    expect(simd.survey.power[1]).toBeNaN();
    for (const gate of [0, 2])
      expect(worstRatio(simd.spectra[gate].values, reference.spectra[gate].values)).toBeLessThan(1e-3);
  });
});
