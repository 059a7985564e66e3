import { describe, expect, test } from 'vitest';
import { expectedBands, fitLikelihood } from '../../../src/fitting/likelihood.ts';
import { measureNoise } from '../../../src/gates/noise.ts';
import { fitParabola } from '../../../src/fitting/paper.ts';
import { fitGate } from '../../../src/index.ts';
import { emptySpectrum, likelihoodBands, singleBins } from '../../../src/spectrum/bands.ts';
import { median } from '../../../src/statistics/descriptive.ts';
import { acShape, addTone, clutterSeries, generator } from '../../support/independent.js';

const RADAR = { prtMs: 0.8, wavelengthCm: 9.4, noiseDb: 0 };
const STEP = 58.75 / 4096;
const TRUTH = { b: 90, f: 40, c: 58, dn: 4 };

/** The mean periodogram by direct convolution with the window's response, in bands. */
function noiseFree(truth, bands) {
  const response = (x) => (Math.sin(Math.PI * x) / (Math.PI * x * (1 - x * x))) ** 2 / 1.5;
  const offsets = Array.from({ length: 120 }, (_, i) => (i - 59.5) / 10);
  const bin = (k) =>
    offsets.reduce(
      (sum, x) => sum + 0.1 * response(x) * acShape(truth, (k + x) * STEP),
      10 ** (-truth.c / 10),
    );
  const spectrum = emptySpectrum(bands, 1000);
  bands.widths.forEach((width, band) => {
    const mean =
      Array.from({ length: width }, (_, i) => bin(bands.edges[band] + i)).reduce((x, y) => x + y) / width;
    for (const part of [0, 1, 2]) spectrum.values[part * bands.count + band] = mean;
  });
  return spectrum;
}

describe('on a spectrum with no noise', () => {
  test.each([TRUTH, { b: 300, f: 148, c: 45 }, { b: 38, f: 12.4, c: 63 }, { b: 20, f: -2, c: 60 }])(
    'the likelihood returns %o',
    (truth) => {
      const spectrum = noiseFree(truth, likelihoodBands(4096));
      const fit = fitLikelihood(spectrum, 15);
      expect(fit).toMatchObject({ converged: true, atBound: false });
      expect(fit.b / STEP / truth.b).toBeCloseTo(1, 2);
      expect(fit.S / STEP / (2 * truth.f - truth.b)).toBeCloseTo(1, 1);
      expect(10 * Math.log10(fit.peak / fit.floor)).toBeCloseTo(truth.c, 1);
      expect(fit.misfitSigma).toBeLessThan(0.5);
    },
  );

  test('the banded model is within 0.1 dB of the convolution', () => {
    const bands = likelihoodBands(4096);
    const model = expectedBands(bands, { b: 90 * STEP, S: -10 * STEP, c: 58, P0: -43 });
    const { values } = noiseFree(TRUTH, bands);
    model.forEach((level, band) => expect(Math.abs(10 * Math.log10(level / values[band]))).toBeLessThan(0.1));
  });

  test("the paper's method returns an exact parabola, raised by 2.507 dB", () => {
    const bins = emptySpectrum(singleBins(256), 1);
    bins.bands.centres.forEach(
      (k, band) =>
        (bins.values[band] = bins.values[bins.bands.count + band] =
          10 ** ((20 - 1.5 * k + 0.01 * k * k) / 10)),
    );
    const fit = fitParabola(bins, 50);
    expect(fit).toMatchObject({ converged: true, b: expect.closeTo(1.5, 7), a: expect.closeTo(0.02, 8) });
    expect(10 * Math.log10(fit.peak)).toBeCloseTo(22.507, 3);
  });
});

describe('on series from an independent simulator', () => {
  function medians(gates, simulation, options) {
    const random = generator(7);
    const fits = Array.from({ length: gates }, () =>
      fitGate(clutterSeries(TRUTH, random, simulation), { ...RADAR, ...options }),
    );
    const usable = fits.filter((fit) => fit.status === 'ok');
    expect(usable.length).toBeGreaterThan(0.97 * gates);
    return Object.fromEntries(
      Object.keys(TRUTH).map((name) => [name, median(usable.map((fit) => fit[name]))]),
    );
  }

  test.each([
    ['4096 pulses', {}, {}],
    ['1024 pulses', { pulses: 1024 }, {}],
    ['3001 pulses', { pulses: 3001 }, {}],
    ['10000 pulses', { pulses: 10000 }, {}],
    ['an X-band radar', { nyquist: 8, peak: 1e9 }, { prtMs: 1, wavelengthCm: 3.2 }],
    ['a floor just 11 dB over the noise', { peak: (11.6 * 10 ** 5.8) / 58.75 }, {}],
  ])('the likelihood recovers the truth from %s', (_, simulation, options) => {
    const { b, f, c, dn } = medians(150, simulation, options);
    expect(Math.abs(b / TRUTH.b - 1)).toBeLessThan(0.03);
    expect(Math.abs(f / TRUTH.f - 1)).toBeLessThan(0.03);
    expect(Math.abs(c - TRUTH.c)).toBeLessThan(0.6);
    expect(Math.abs(dn - TRUTH.dn)).toBeLessThan(0.5);
  });

  test("the paper's method recovers b, c and d_n", () => {
    const { b, c, dn } = medians(150, {}, { method: 'paper' });
    expect(Math.abs(b / TRUTH.b - 1)).toBeLessThan(0.03);
    expect(Math.abs(c - TRUTH.c)).toBeLessThan(0.6);
    expect(Math.abs(dn - TRUTH.dn)).toBeLessThan(0.5);
  });

  const iq = clutterSeries(TRUTH, generator(3));
  test.each([
    ['scaled down', iq.map((value) => value * 1e-12), -240],
    ['scaled up', iq.map((value) => value * 1e12), 240],
    ['mirrored', iq.map((value, i) => (i % 2 ? -value : value)), 0],
  ])('the fit is the same when %s', (_, changed, noiseDb) => {
    const [before, after] = [fitGate(iq, RADAR), fitGate(changed, { ...RADAR, noiseDb })];
    for (const name of ['a', 'b', 'c', 'dn', 'f']) expect(after[name] / before[name], name).toBeCloseTo(1, 4);
  });

  const empty = clutterSeries(TRUTH, generator(4), { peak: 0 });
  const rain = (velocity, density) => (v) => density * Math.exp(-0.5 * ((v - velocity) / 1.5) ** 2);
  test.each([
    ['noise', empty, 'noise_only', false],
    ['zeros', new Float64Array(8192), 'no_signal', false],
    ['a NaN', iq.with(100, NaN), 'non_finite', false],
    ['an infinity', iq.with(100, Infinity), 'non_finite', false],
    ['a tower', addTone(empty, 1000, 0), 'dc_only', false],
    ['a vehicle', addTone(empty, 100, 0.1), 'contaminated', false],
    ['rain', clutterSeries(TRUTH, generator(5), { peak: 0, extra: rain(8, 1e4) }), 'contaminated', false],
    [
      'rain at zero velocity',
      clutterSeries(TRUTH, generator(5), { peak: 0, extra: rain(0, 1e4) }),
      'contaminated',
      false,
    ],
    ['clutter and a vehicle', addTone(iq, 30, 0.2), 'contaminated', true],
    [
      'clutter under light rain',
      clutterSeries(TRUTH, generator(6), { extra: rain(6, 500) }),
      'contaminated',
      true,
    ],
    ['clutter 35 dB over noise', clutterSeries(TRUTH, generator(8), { peak: 2000 }), 'noise_limited', true],
    ['faint clutter', clutterSeries(TRUTH, generator(9), { peak: 6 }), 'weak', true],
  ])('%s gets its status', (_, series, status, fitted) => {
    const fit = fitGate(series, RADAR);
    expect(fit.status).toBe(status);
    expect(Number.isFinite(fit.b)).toBe(fitted);
  });
});

describe('receiver noise', () => {
  const echoes = (floorOf) =>
    Array.from({ length: 100 }, (_, i) => 10 ** (2 + 0.07 * i)).map((power) => ({
      white: false,
      power,
      floor: floorOf(power),
    }));
  const noiseOf = (gates) =>
    measureNoise(
      [gates.slice(0, 50), gates.slice(50)].map((beam) => ({
        white: Uint8Array.from(beam, (gate) => gate.white),
        power: Float64Array.from(beam, (gate) => gate.power),
        floor: Float64Array.from(beam, (gate) => gate.floor),
      })),
    );
  const white = (n, power) => Array(n).fill({ white: true, power, floor: power });

  test('comes from empty gates, whatever a few blanked or jammed ones say', () => {
    expect(
      noiseOf([
        ...echoes((power) => 2 + power / 3e4),
        ...white(30, 2),
        ...white(4, 0.01),
        ...white(4, 90),
        ...white(40, 0),
      ]),
    ).toEqual({ power: 2, source: 'empty_gates' });
  });

  test('comes from the floor that weak echoes share, when the only white gates are jammed', () => {
    expect(noiseOf([...echoes((power) => 2 + power / 3e4), ...white(3, 900)])).toEqual({
      power: expect.closeTo(2.05, 1),
      source: 'floors',
    });
  });

  test('is unknown when every floor follows its echo', () => {
    expect(noiseOf(echoes((power) => power / 3e4)).source).toBe('unknown');
  });
});
