import { describe, expect, test } from 'vitest';
import { fitGate } from '../../../pipeline/index.ts';
import { median } from '../../../src/statistics/descriptive.ts';
import { addTone, clutterSeries, generator } from '../../support/independent.js';

const RADAR = { prtMs: 0.8, wavelengthCm: 9.4, noiseDb: 0 };
const TRUTH = { b: 90, f: 40, c: 58, dn: 4, P0: -43 };

describe('on series from an independent simulator', () => {
  function medians(gates, simulation, options, truth = TRUTH) {
    const random = generator(7);
    const fits = Array.from({ length: gates }, () =>
      fitGate(clutterSeries(truth, random, simulation), { ...RADAR, ...options }),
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
    ['a radar whose floor is 8 dB lower', { peak: 1e9 }, {}, { c: 66 }],
    ['a radar whose floor is 8 dB higher', {}, {}, { c: 50 }],
    ['a tied knee', {}, { q0Db: 15 }],
    ['an X-band radar', { nyquist: 8, peak: 1e9 }, { prtMs: 1, wavelengthCm: 3.2 }],
    ['a floor just 11 dB over the noise', { peak: (11.6 * 10 ** 5.8) / 58.75 }, {}],
  ])('the likelihood recovers the truth from %s', (_, simulation, options, radar = {}) => {
    const truth = { ...TRUTH, ...radar };
    const { b, f, c, dn, P0 } = medians(150, simulation, options, truth);
    expect(Math.abs(P0 - TRUTH.P0)).toBeLessThan(0.8);
    expect(Math.abs(b / TRUTH.b - 1)).toBeLessThan(0.03);
    expect(Math.abs(f / TRUTH.f - 1)).toBeLessThan(0.03);
    expect(Math.abs(c - truth.c)).toBeLessThan(0.6);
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
