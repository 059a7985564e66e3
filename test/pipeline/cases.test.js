// From a simulated sector to its case, without files.
import { describe, expect, test } from 'vitest';
import { REASONS } from '../../src/gates/reasons.ts';
import { STATUSES } from '../../src/gates/status.ts';
import { evaluateConstants } from '../../src/model/constants.ts';
import { NWRT } from '../../src/model/dc.ts';
import { PUBLISHED } from '../../src/model/published.ts';
import { clutterWidth } from '../../src/model/shape.ts';
import { gateTruth, SCENES, simulatedSector } from '../../src/simulation/sector.ts';
import { CASES, fitSector, fitWhole, OTHER_CONSTANTS, rms } from '../support/campaigns.js';
import { integrate, MEASURES, shapedSector, TRUE_SHAPES, trueMeasuresOf } from '../support/shapes.js';

const model = (foliage, windMph) => evaluateConstants(PUBLISHED, { foliage, terrain: 'urban', windMph });
const BREEZE = model('full', 10);
const STRONG = {
  scene: { ...SCENES.uniform, mix: { clutter: 0.9, noise: 0.1 }, clutterDb: [75, 95] },
  gates: 16,
};
const off = (value, truth) => Math.abs(value / truth - 1);
const reasonsIn = (table) => new Set(Array.from(table.reason, (code) => REASONS[code].name));

test('a simulated campaign with other constants is recovered, and other echoes are kept out', () => {
  const errors = { f: [], b: [], c: [], dn: [], P0: [] };
  const admitted = { noise: [], rain: [], target: [], tower: [], clutter: [] };
  for (const conditions of CASES) {
    const truth = evaluateConstants(OTHER_CONSTANTS, conditions);
    const { median, table, sector, notes } = fitSector({ spectrum: truth, name: conditions.name });
    expect(notes).toEqual([]);
    for (const name of ['f', 'b']) errors[name].push(median.values[name] / truth[name] - 1);
    for (const name of ['c', 'dn', 'P0']) errors[name].push(median.values[name] - truth[name]);
    table.status.forEach((code, row) =>
      admitted[gateTruth(sector, table.beam[row], table.gate[row]).kind].push(STATUSES[code] === 'ok'),
    );
  }
  for (const [name, limit] of Object.entries({ f: 0.03, b: 0.03, c: 0.6, dn: 0.4, P0: 0.8 }))
    expect(rms(errors[name]), name).toBeLessThan(limit);
  for (const kind of ['noise', 'rain', 'target', 'tower'])
    expect(admitted[kind].filter(Boolean).length / admitted[kind].length, kind).toBeLessThan(0.02);
  expect(admitted.clutter.filter(Boolean).length / CASES.length).toBeGreaterThan(280);
});

describe("the radar's floor", () => {
  test.each([-10, 10])('moved by %d dB moves c and q0, and not the clutter', (changeDb) => {
    const { median, notes } = fitSector({ spectrum: { ...BREEZE, c: BREEZE.c - changeDb }, ...STRONG });
    const { f, b, dn, P0, c } = median.values;
    expect([median.knee, notes]).toEqual(['measured', []]);
    expect(Math.max(off(f, BREEZE.f), off(b, BREEZE.b))).toBeLessThan(0.03);
    expect(Math.abs(dn - BREEZE.dn)).toBeLessThan(0.4);
    expect(Math.abs(P0 - BREEZE.P0)).toBeLessThan(0.8);
    expect(Math.abs(P0 + c - (15 - changeDb))).toBeLessThan(0.8);
  });

  test('as receiver noise leaves the shape right, and c a lower bound', () => {
    const { median, cIsLowerBound, notes, table } = fitSector({
      spectrum: { ...BREEZE, c: 140 },
      scene: { ...SCENES.mixed, clutterDb: [15, 70], correlated: false },
    });
    expect([cIsLowerBound, median.knee]).toEqual([true, 'measured']);
    expect(notes.join()).toMatch(/lower bound/);
    expect(off(median.values.f, BREEZE.f)).toBeLessThan(0.04);
    expect(median.values.c).toBeGreaterThan(BREEZE.c);
    expect(reasonsIn(table)).toContain('knee_under_noise');
  });

  test.each([0, 7])('%d dB over the knee leaves b right and f within bounds', (overDb) => {
    const { median, notes } = fitSector({ spectrum: { ...BREEZE, c: -BREEZE.P0 - overDb }, ...STRONG });
    expect(median.knee).toBe('hidden');
    expect(notes.join()).toMatch(/at or under the floor/);
    expect(off(median.values.b, BREEZE.b)).toBeLessThan(0.04);
    expect(median.intervals.f[0]).toBeLessThan(BREEZE.f);
    expect(median.intervals.f[1]).toBeGreaterThan(BREEZE.f);
  });

  test('so high that gates pass by luck withholds the case, and a little lower is warned of', () => {
    const [lucky, weak] = [29, 35].map((c) => fitSector({ spectrum: { ...BREEZE, c }, ...STRONG, gates: 8 }));
    expect(lucky.median).toBeUndefined();
    expect(reasonsIn(lucky.table)).toContain('case_too_weak');
    expect(weak.notes.join()).toMatch(/stands only 3\d/);
  });

  test('under a tied knee is said to disagree with it', () => {
    const { median, notes } = fitSector(
      { spectrum: { ...BREEZE, c: BREEZE.c + 5 }, ...STRONG },
      { q0Db: 15 },
    );
    expect(median.knee).toBe('tied');
    expect(median.values.P0 + median.values.c).toBeCloseTo(15, 6);
    expect(notes.join()).toMatch(/tied to the floor, but at the wrong height: .* about 20 dB/);
  });

  test("that clamps the paper's root does not multiply the width", () => {
    const { median } = fitSector(
      { spectrum: { ...BREEZE, c: BREEZE.c + 6 }, ...STRONG },
      { method: 'paper' },
    );
    expect(median.rootClamped).toBe(true);
    expect(off(median.acWidthMps, clutterWidth(BREEZE, 29.375).acWidthMps)).toBeLessThan(0.3);
  });

  test('hidden by the tail is pointed out', () => {
    const { cIsLowerBound, notes } = fitSector({
      spectrum: model('light', 2.5),
      prtMs: 2,
      wavelengthCm: 3.2,
      gates: 30,
    });
    expect(cIsLowerBound).toBe(true);
    expect(notes.join()).toMatch(/still falling/);
  });
});

describe('another shape', () => {
  test.each(Object.keys(TRUE_SHAPES))('%s gets its notches, width and name', (name) => {
    const { measures, shapes, notes, median } = fitSector({ ...shapedSector(name), ...STRONG, name });
    const truth = trueMeasuresOf(name);
    for (const key of MEASURES)
      expect(off(measures[key].value, truth[key]), key).toBeLessThan(key === 'measuredWidthMps' ? 0.1 : 0.05);
    if (name === 'two slopes') return expect(notes.join()).toMatch(/Eq 3 misses|narrow core/);
    expect(shapes.bestShape).toBe(TRUE_SHAPES[name].best);
    const follows = ['quadratic', 'exponential'].includes(shapes.bestShape);
    expect(shapes.misfitDb > 0.25).toBe(!follows);
    expect(notes.filter((note) => !note.startsWith('Eq 3 misses'))).toEqual([]);
    if (name !== 'exponential') return;
    expect(median.knee).toBe('absent');
    expect(Math.abs(median.values.f)).toBeLessThan(1);
  });

  test("a pedestal that follows each gate's power is the clutter's, and is measured", () => {
    const acPower = (v) => Math.exp(-15 * v) + 0.003 * Math.exp(-0.5 * (v / 1.5) ** 2);
    const { measures, summary } = fitSector({ spectrum: BREEZE, acPower, ...STRONG });
    expect(off(measures.notch30Mps.value, integrate(acPower, BREEZE.R).notch30Mps)).toBeLessThan(0.05);
    expect(summary.background.colour).toBeUndefined();
  });

  test('a tail so heavy that the floor hides its width leaves the width out', () => {
    const { measures } = fitSector({
      spectrum: BREEZE,
      acPower: (v) => 1 / (1 + (v / 0.04) ** 2.5),
      ...STRONG,
      gates: 6,
    });
    expect(Object.keys(measures)).toContain('notch20Mps');
    expect(Object.keys(measures)).not.toContain('measuredWidthMps');
  });
});

describe('the dwell and the antenna', () => {
  test('a dwell too short for the spectrum gives no median rather than a biased one', () => {
    const { median, notes, table } = fitSector({
      spectrum: model('light', 4),
      pulses: 512,
      scene: SCENES.uniform,
      gates: 30,
    });
    expect(median).toBeUndefined();
    expect(notes.join()).toMatch(/too narrow/);
    expect(table.status).not.toContain(STATUSES.indexOf('ok'));
  });

  test('very narrow clutter with a flat tail is still used at 4096 pulses', () => {
    const truth = model('light', 2.5);
    const { median, cIsLowerBound } = fitSector({ spectrum: truth });
    expect(cIsLowerBound).toBe(false);
    expect(off(median.values.f, truth.f)).toBeLessThan(0.08);
  });

  const turning = (rotationDegPerS) =>
    fitSector({ spectrum: model('full', 5), rotationDegPerS, scene: SCENES.uniform, gates: 10 });

  test('the clutter of a rotating antenna is not taken for wind, even when the file does not say', () => {
    expect(turning(18).median).toBeUndefined();
  });

  test.each([1, 3, 6])('a slow rotation of %d°/s is pointed out', (degPerS) => {
    expect(turning(degPerS).notes.join()).toMatch(/antenna stood still/);
  });

  /** A sector whose samples, as [pulse][gate][I, Q] with 12 numbers to a pulse, passed through a filter before recording. */
  function filtered(filter) {
    const sector = simulatedSector({ ...NWRT, ...STRONG, spectrum: BREEZE, beams: 10, gates: 6, seed: 1 });
    const read = (dwell, firstPulse, pulses, target) => {
      const iq = new Float32Array(12 * dwell.pulses);
      sector.read(dwell, 0, dwell.pulses, iq);
      const means = new Float64Array(12);
      iq.forEach((value, i) => (means[i % 12] += value / dwell.pulses));
      target.set(filter(iq, means).subarray(12 * firstPulse, 12 * (firstPulse + pulses)));
    };
    return fitWhole({ ...sector, read });
  }

  test('a mean that was removed upstream is named, and not blamed on the antenna', () => {
    const { median, measures, notes } = filtered((iq, means) => iq.map((value, i) => value - means[i % 12]));
    expect([median.dcRemoved, measures]).toEqual([true, {}]);
    expect(notes).toEqual([expect.stringMatching(/^The samples have no mean/)]);
  });

  test('so is a DC blocker, which also withholds the case', () => {
    const { median, notes } = filtered((iq, levels) =>
      iq.map((value, i) => value - (levels[i % 12] += 0.005 * (value - levels[i % 12]))),
    );
    expect([median, notes]).toEqual([undefined, [expect.stringMatching(/DC blocker/)]]);
  });

  test('eq 3 is not called a misfit because the dwell is short', () => {
    const { shapes, notes } = fitSector({ spectrum: model('full', 17), ...STRONG, pulses: 256 });
    expect([shapes.modelFits, notes]).toEqual([true, [expect.stringMatching(/span few bins/)]]);
  });

  test('with no DC line at all, the interval of d_n stops at 0', () => {
    const { median } = fitSector({ spectrum: { ...BREEZE, R: 0 }, ...STRONG, gates: 6 });
    expect(median.intervals.dn[0]).toBe(0);
    expect(median.dcRemoved).toBeUndefined();
  });
});

test('the two engines give the same case', () => {
  const plan = { spectrum: BREEZE, gates: 16, pulses: 5000 };
  const [simd, reference] = [fitSector(plan), fitSector(plan, { engine: 'reference' })];
  expect([...simd.table.reason]).toEqual([...reference.table.reason]);
  for (const name of ['a', 'b', 'c', 'dn', 'f', 'P0'])
    expect(off(simd.median.values[name], reference.median.values[name]), name).toBeLessThan(0.003);
});
