import { mean, median } from 'd3-array';
import { describe, expect, test } from 'vitest';
import { billingsley } from '../../../src/model/billingsley.ts';
import { measuredSite } from '../../../src/simulation/measured.ts';
import { SCENES, simulatedSector } from '../../../src/simulation/sector.ts';
import { parseTraits } from '../../../src/simulation/site/settings.ts';
import { TRAITS } from '../../../src/simulation/site/traits.ts';
import { addPeriodogram } from '../../../src/spectrum/periodogram.ts';
import { ROOT, text } from '../../support/files.js';
import { acShape } from '../../support/independent.js';
import { sitePlan, SITES, siteTruth, trueGates } from '../../support/sites.js';

const SPAN_MPS = 58.75;
const db = (power) => 10 * Math.log10(power);
const near = (value, expected, share) => expect(Math.abs(value / expected - 1)).toBeLessThan(share);
const within = (value, expected, reach) => expect(Math.abs(value - expected)).toBeLessThan(reach);

const NOTHING = { empty: 100 };
/** Every gate is the median cell, 80 dB over the noise. */
const ALIKE = { clutter: { severity: 80, span: 0 }, empty: 0, 'width-spread': 0, 'dc-spread': 0 };

/** One beam: its samples, and the mean periodogram of some gates. */
function beamOf(traits, more) {
  const plan = sitePlan(traits, { beams: 1, gates: 20, pulses: 1024, ...more });
  const { gates, pulses } = plan;
  const sector = simulatedSector(plan);
  const iq = new Float32Array(2 * gates * pulses);
  sector.read(sector.dwells[0], 0, pulses, iq);
  const spectrum = (from = 0, to = gates) => {
    const power = new Float64Array(pulses);
    for (let gate = from; gate < to; gate++) addPeriodogram(power, iq, 2 * gate, 2 * gates, 1 / (to - from));
    return power;
  };
  const velocity = (k) => (((k + pulses / 2) % pulses) / pulses - 0.5) * SPAN_MPS;
  const level = (power, fromMps, toMps) =>
    mean(power.filter((_, k) => Math.abs(velocity(k)) >= fromMps && Math.abs(velocity(k)) < toMps));
  const sample = (pulse, gate) => [iq[2 * (pulse * gates + gate)], iq[2 * (pulse * gates + gate) + 1]];
  return { plan, iq, spectrum, velocity, level, sample };
}

describe('the truth', () => {
  // Worked out apart from this code.
  test.each([
    ['tidy', 0.317, 0.553],
    ['varied', 0.301, 0.543],
    ['stands', 0.358, 0.645],
    ['rippled', 0.322, 0.579],
    ['steep-tail', 0.316, 0.541],
    ['wider', 0.426, 0.756],
  ])('of the %s site has the known notches', (name, notch30Mps, notch40Mps) => {
    const truth = siteTruth(sitePlan(SITES[name]), { cells: 1000 });
    near(truth.median.notch30Mps, notch30Mps, 0.02);
    near(truth.median.notch40Mps, notch40Mps, 0.02);
    if (name === 'varied') near(truth.p90.notch30Mps, 0.63, 0.02);
  });

  test('has the width ratio of a stretch, and 1 for the untidy mix', () => {
    const { median: cell } = siteTruth(sitePlan({ ...ALIKE, wider: 1.3 }), { cells: 1 });
    near(cell.widthRatio, 1.3, 0.001);
    near(cell.speedRatio, 1.3, 0.001);
    near(siteTruth(sitePlan(ALIKE, { scene: SCENES.site }), { cells: 1 }).median.widthRatio, 1, 0.001);
  });

  test("follows Billingsley's closed form", () => {
    const { beta, r } = billingsley(10, 9.4);
    const { median: cell } = siteTruth(sitePlan({ ...ALIKE, billingsley: 1 }), { cells: 1 });
    near(cell.notch30Mps, Math.log(1000 / (1 + r)) / beta, 0.002);
  });
});

describe('the samples', () => {
  test.each([
    ['varied cells', SITES.varied, {}],
    ['three stands, wider', { stands: 2, wider: 1.5 }, {}],
    ['swaying', SITES.swaying, {}],
    ['swaying in light air', SITES.swaying, { windMph: 4 }],
  ])('of %s have the true notches, cell by cell', (_, traits, more) => {
    const quiet = { ...traits, clutter: { severity: 120, span: 0 }, empty: 0, 'phase-noise': false };
    const { plan, spectrum, velocity } = beamOf(quiet, { pulses: 16384, gates: 16, ...more });
    const shares = siteTruth(plan).cells.map(({ notch30Mps }, gate) => {
      const power = spectrum(gate, gate + 1);
      return mean(power, (bin, k) => (Math.abs(velocity(k)) > notch30Mps ? bin : 0)) / mean(power);
    });
    // 1 dB is about 5% of the notch.
    within(db(median(shares)), -30, 1);
  });

  test('sway in proportion to the wind', () => {
    const [calm, windy] = [5, 15].map(
      (windMph) => trueGates(sitePlan(SITES.swaying, { windMph, beams: 1 }))[0][0],
    );
    near(windy.scatterers[0].swayRad / calm.scatterers[0].swayRad, 3, 1e-9);
  });

  test("have the model's floor, from phase noise that the gates share", () => {
    const { plan, spectrum, level } = beamOf(ALIKE, { pulses: 4096, gates: 40 });
    const power = spectrum();
    const shape = level(
      power.map((_, k) => acShape(plan.spectrum, (Math.min(k, 4096 - k) * SPAN_MPS) / 4096)),
      0.2,
      1,
    );
    within(db(level(power, 0.2, 1) / shape / level(power, 10, 30)), plan.spectrum.c, 0.5);
    const [one, other] = [0, 1].map((gate) => spectrum(gate, gate + 1).slice(1000, 3000));
    // Independent periodograms would give 1, and identical ones 2.
    expect(mean(one, (bin, k) => bin * other[k]) / mean(one) / mean(other)).toBeGreaterThan(1.7);
  });

  test('have phase noise that rises as 1/f under its corner', () => {
    const { spectrum, level, velocity } = beamOf(
      { ...ALIKE, wider: 0.2, 'phase-noise': -40, flicker: 200 },
      { gates: 1, pulses: 65536 },
    );
    const power = spectrum();
    const white = 1e-4 * mean(power);
    const expected = power.map((_, k) => white * (1 + (200 * 0.047) / Math.abs(velocity(k))));
    for (const speeds of [
      [1, 3],
      [10, 30],
    ])
      within(db(level(power, ...speeds) / level(expected, ...speeds)), 0, 0.4);
  });

  test('hold insects of the given power, velocity and width, in their patch alone', () => {
    const insects = { severity: 30, mps: -5, width: 1.5, 'db-spread': 0, 'mps-spread': 0, from: 50 };
    const { spectrum, velocity } = beamOf({ ...NOTHING, insects });
    const power = spectrum(10, 20).map((bin) => bin - 1);
    within(db(mean(power)), 30, 0.4);
    near(mean(power, (bin, k) => bin * velocity(k)) / mean(power), -5, 0.02);
    near(Math.sqrt(mean(power, (bin, k) => bin * (velocity(k) + 5) ** 2) / mean(power)), 1.5, 0.04);
    within(db(mean(spectrum(0, 10))), 0, 0.2);
  });

  test.each([
    [{ 'noise-step': { severity: 18, to: 50 } }, 18],
    [{ 'second-trip': { severity: 30, to: 50 } }, 30],
    [{ blanked: { severity: 20, to: 50 }, insects: { severity: 40, to: 50 } }, -20],
  ])('with %j have their near gates at %d dB', (traits, nearDb) => {
    const { spectrum } = beamOf({ ...NOTHING, ...traits });
    within(db(mean(spectrum(0, 10))), nearDb, 0.2);
    within(db(mean(spectrum(10, 20))), 0, 0.2);
  });

  test('have tilted noise', () => {
    const { spectrum, level } = beamOf({ ...NOTHING, 'tilted-noise': 6 });
    within(db(level(spectrum(), 0, 2)), 3, 0.5);
    within(db(level(spectrum(), 27.4, 30)), -3, 0.5);
  });

  test('spread a tower through range sidelobes, and leak into the first gates', () => {
    const { plan, spectrum } = beamOf({ ...NOTHING, sidelobes: -45 }, { gates: 60, pulses: 64 });
    const others = trueGates(plan)[0].filter(({ kind }) => kind !== 'tower');
    expect(others.length).toBe(59);
    within(db(mean(others, ({ index }) => mean(spectrum(index, index + 1)))), 55, 1.5);
    const leaking = beamOf({ ...NOTHING, leakage: { severity: 70, gates: 5 } });
    for (const [gate, levelDb] of [
      [0, 70],
      [4, 62],
      [5, 0],
    ])
      within(db(mean(leaking.spectrum(gate, gate + 1))), levelDb, 0.5);
  });

  test.each(['magnetron', 'sz-code'])('with %s are the tidy ones, turned by the phase of gate 0', (name) => {
    const [tidy, coded] = [{}, { [name]: true }].map((traits) =>
      beamOf({ ...ALIKE, ...traits }, { gates: 2, pulses: 64 }),
    );
    const phase = ({ sample }, pulse, gate) => Math.atan2(...sample(pulse, gate).reverse());
    const turns = (burst) =>
      Array.from(
        { length: 64 },
        (_, n) => phase(coded, n, 1) - phase(tidy, n, 1) - burst * phase(coded, n, 0),
      );
    const steadiness = (angles) => Math.hypot(mean(angles, Math.cos), mean(angles, Math.sin));
    expect(steadiness(turns(1))).toBeGreaterThan(0.999);
    expect(steadiness(turns(0))).toBeLessThan(0.5);
  });

  test('with H and V in turn have an echo at the Nyquist velocity', () => {
    const power = beamOf({ ...ALIKE, alternating: true }).spectrum();
    within(db(power[512] / power[0]), 0, 4);
  });

  test('have the given shares of each kind of gate', () => {
    const kinds = trueGates(sitePlan({ empty: 50, traffic: 10 }, { gates: 400 }))
      .flat()
      .map(({ kind }) => kind);
    for (const [kind, share] of Object.entries({ noise: 0.45, clutter: 0.45, target: 0.1 }))
      within(
        mean(kinds, (each) => +(each === kind)),
        share,
        0.02,
      );
  });

  test('are finite and repeatable with every trait at once', () => {
    const all = Object.fromEntries(Object.keys(TRAITS).map((name) => [name, true]));
    const [one, again, other] = [1, 1, 2].map((seed) => beamOf(all, { seed, gates: 30, pulses: 50 }).iq);
    expect(one.every(Number.isFinite)).toBe(true);
    expect(again).toEqual(one);
    expect(other).not.toEqual(one);
  });
});

describe('traits as text', () => {
  test('give a severity and options', () => {
    expect(parseTraits(['Insects=25, mps=-5', 'rain,to=50', 'traffic=off', 'wider'])).toMatchObject({
      insects: { severity: 25, mps: -5, width: 1 },
      rain: { severity: 30, to: 50 },
      traffic: false,
      wider: { severity: 1.25 },
    });
  });

  test.each([
    ['bats', /no trait "bats"/],
    ['insects=', /Cannot read/],
    ['wider=1,25', /Cannot read/],
    ['insects=500', /from -20 to 100, not 500/],
    ['insects,speed=3', /no option "speed"\. It has mps/],
    ['rain,from=60,to=40', /"from" below "to"/],
  ])('%s is refused', (given, message) => {
    expect(() => parseTraits([given])).toThrow(message);
  });

  test('are all in the manual', () => {
    const manual = text(ROOT, 'docs/simulation.md');
    const names = Object.entries(TRAITS).flatMap(([name, { options = {} }]) => [
      name,
      ...Object.keys(options),
    ]);
    expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
  });
});

describe('a site from a measured spectrum', () => {
  const source = sitePlan({ 'width-spread': 0.3, 'dc-spread': 5 });
  const { R, c } = source.spectrum;
  const speedsMps = Array.from({ length: 50 }, (_, i) => 0.029 * 1.15 ** i);
  const tableOf = (includesFloor) => ({
    speedsMps,
    levelsDb: speedsMps.map((v) => db(acShape(source.spectrum, v) + includesFloor * 10 ** (-c / 10))),
    ...{ includesFloor, R, c, widthSpread: 0.3, dcSpreadDb: 5 },
  });

  test.each([true, false])(
    "has its source's median and worst cells (floor included: %s)",
    (includesFloor) => {
      const [made, truth] = [{ ...source, ...measuredSite(tableOf(includesFloor)) }, source].map((plan) =>
        siteTruth(plan, { cells: 100 }),
      );
      for (const cell of ['median', 'p90'])
        for (const key of ['notch20Mps', 'notch40Mps', 'measuredWidthMps'])
          near(made[cell][key], truth[cell][key], 0.01);
    },
  );

  test('has the floor once', () => {
    const { traits, ...rest } = measuredSite(tableOf(true));
    const [made, truth] = [rest, {}].map((more) => beamOf({ ...traits, ...ALIKE }, more));
    near(made.level(made.spectrum(), 10, 30), truth.level(truth.spectrum(), 10, 30), 0.03);
  });

  test('is refused where the table shows no shape', () => {
    expect(() => measuredSite({ ...tableOf(true), c: 4 })).toThrow(/falls by less than 6 dB/);
    expect(() => measuredSite({ ...tableOf(true), levelsDb: [0] })).toThrow(/a level for each/);
  });
});
