import { expect, test } from 'vitest';
import { STATUSES } from '../../../src/gates/status.ts';
import { evaluateConstants } from '../../../src/model/constants.ts';
import { PUBLISHED } from '../../../src/model/published.ts';
import { gateTruth, SCENES } from '../../../src/simulation/sector.ts';
import { CASES, fitSector, OTHER_CONSTANTS, rms } from '../../support/campaigns.js';

const model = (foliage, windMph) => evaluateConstants(PUBLISHED, { foliage, terrain: 'urban', windMph });

test('a simulated campaign with other constants is recovered, and other echoes are kept out', async () => {
  const errors = { f: [], b: [], c: [], dn: [] };
  const admitted = { noise: [], rain: [], target: [], tower: [], clutter: [] };
  for (const conditions of CASES) {
    const truth = evaluateConstants(OTHER_CONSTANTS, conditions);
    const { median, table, sector, notes } = await fitSector({ spectrum: truth, name: conditions.name });
    expect(notes).toEqual([]);
    for (const name of ['f', 'b']) errors[name].push(median.values[name] / truth[name] - 1);
    for (const name of ['c', 'dn']) errors[name].push(median.values[name] - truth[name]);
    table.status.forEach((code, row) =>
      admitted[gateTruth(sector, table.beam[row], table.gate[row]).kind].push(STATUSES[code] === 'ok'),
    );
  }
  for (const [name, limit] of Object.entries({ f: 0.03, b: 0.03, c: 0.6, dn: 0.5 }))
    expect(rms(errors[name]), name).toBeLessThan(limit);
  for (const kind of ['noise', 'rain', 'target', 'tower'])
    expect(admitted[kind].filter(Boolean).length / admitted[kind].length, kind).toBeLessThan(0.02);
  expect(admitted.clutter.filter(Boolean).length / CASES.length).toBeGreaterThan(190);
});

test('a radar with very low phase noise gets results, and is told that c is a bound', async () => {
  const truth = model('full', 10);
  const { median, cIsLowerBound, notes } = await fitSector({
    spectrum: { ...truth, c: 140 },
    scene: { ...SCENES.mixed, clutterDb: [15, 70] },
  });
  expect(cIsLowerBound).toBe(true);
  expect(notes.join()).toMatch(/lower bound/);
  expect(Math.abs(median.values.f / truth.f - 1)).toBeLessThan(0.08);
  expect(median.values.c).toBeGreaterThan(truth.c);
});

test('a dwell too short for the spectrum gives no median rather than a biased one', async () => {
  const { median, notes, table } = await fitSector({
    spectrum: model('light', 4),
    pulses: 512,
    scene: SCENES.uniform,
    gates: 30,
  });
  expect(median).toBeUndefined();
  expect(notes.join()).toMatch(/too narrow/);
  expect(table.status).not.toContain(STATUSES.indexOf('ok'));
});

test('very narrow clutter with a flat tail is still used at 4096 pulses', async () => {
  const truth = model('light', 2.5);
  const { median, cIsLowerBound } = await fitSector({ spectrum: truth });
  expect(cIsLowerBound).toBe(false);
  expect(Math.abs(median.values.f / truth.f - 1)).toBeLessThan(0.08);
});

test('a tail that hides the floor is pointed out', async () => {
  const { cIsLowerBound, notes } = await fitSector({
    spectrum: model('light', 2.5),
    prtMs: 2,
    wavelengthCm: 3.2,
    gates: 30,
  });
  expect(cIsLowerBound).toBe(true);
  expect(notes.join()).toMatch(/still falling/);
});

test('the clutter of a rotating antenna is not taken for wind, even when the file does not say', async () => {
  const { median } = await fitSector({
    spectrum: model('full', 5),
    rotationDegPerS: 18,
    scene: SCENES.uniform,
    gates: 10,
  });
  expect(median).toBeUndefined();
});

test('a slowly rotating antenna is pointed out by its unsteady DC line', async () => {
  const { notes } = await fitSector({
    spectrum: model('full', 5),
    rotationDegPerS: 1,
    scene: SCENES.uniform,
    gates: 10,
  });
  expect(notes.join()).toMatch(/not steady/);
});

test('the two engines give the same case', async () => {
  const plan = { spectrum: model('full', 10), gates: 12, pulses: 5000 };
  const [simd, reference] = [await fitSector(plan), await fitSector(plan, { engine: 'reference' })];
  expect([...simd.table.status]).toEqual([...reference.table.status]);
  for (const name of ['a', 'b', 'c', 'dn', 'f'])
    expect(simd.median.values[name] / reference.median.values[name]).toBeCloseTo(1, 4);
});
