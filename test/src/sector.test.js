import { expect, test } from 'vitest';
import { centreDwells } from '../../src/sector.ts';

const run = (from, count, step = 1) => Array.from({ length: count }, (_, i) => from + i * step);
const dwellsAt = (azimuths, more = () => ({})) =>
  azimuths.map((azimuth, beam) => ({
    beam,
    azimuthDeg: (azimuth + 720) % 360,
    pulses: 64,
    gates: 1,
    ...more(beam),
  }));
const beamsOf = (dwells, options) =>
  centreDwells(dwells, { centreDeg: 10, ...options }).dwells.map((dwell) => dwell.beam);

test.each([
  ["the paper's sector", run(0, 90), run(40, 10)],
  ['across north', run(315, 90), run(40, 10)],
  ['backwards across north', run(44, 90, -1), run(40, 10)],
  ['with jitter', run(0, 90).map((azimuth) => azimuth + 0.1 * Math.sin(azimuth)), run(40, 10)],
  ['an odd number of beams', run(0, 11), run(0, 10)],
  ['half-degree steps', run(0, 60, 0.5), run(20, 20)],
  ['a narrower sector', run(100, 6), run(0, 6)],
  ['a stare', [123], [0]],
  ['two sweeps with a flyback', [...run(0, 30), ...run(0, 30)], [...run(10, 10), ...run(40, 10)]],
  [
    'there and back, sharing the turning beam',
    [...run(0, 30), ...run(28, 29, -1)],
    [...run(10, 10), ...run(39, 10)],
  ],
  ['a second sweep that was cut off', [...run(0, 30), ...run(0, 13)], [...run(10, 10), ...run(40, 3)]],
  ['interleaved beams', [...run(0, 10, 2), ...run(1, 10, 2)], [3, 4, 5, 6, 7, 12, 13, 14, 15, 16]],
])('the centre of %s', (_, azimuths, beams) => {
  expect(beamsOf(dwellsAt(azimuths))).toEqual(beams);
});

test('only the lowest elevation is used, unless a sweep is named', () => {
  const volume = dwellsAt([...run(0, 12), ...run(0, 12)], (beam) => ({
    elevationDeg: beam < 12 ? 1.5 : 0.5,
  }));
  expect(beamsOf(volume)).toEqual(run(13, 10));
  expect(beamsOf(volume, { sweep: 0 })).toEqual(run(1, 10));
  expect(() => beamsOf(volume, { sweep: 2 })).toThrow(/2 sweeps/);
});

test('marked sweeps have their own centres, but a mark on every beam means nothing', () => {
  expect(
    beamsOf(dwellsAt([...run(0, 12), ...run(100, 12)], (beam) => ({ sweep: Math.floor(beam / 12) }))),
  ).toEqual([...run(1, 10), ...run(13, 10)]);
  expect(beamsOf(dwellsAt(run(0, 90), (beam) => ({ sweep: beam })))).toEqual(run(40, 10));
});

test('width and broadside can be set', () => {
  expect(beamsOf(dwellsAt(run(0, 90)), { centreDeg: 4, centreAzimuthDeg: 10.5 })).toEqual(run(9, 4));
  expect(beamsOf(dwellsAt(run(0, 360)), { centreDeg: 360 })).toHaveLength(360);
  expect(centreDwells(dwellsAt(run(0, 360)), { centreDeg: 10 }).notes.join()).toMatch(/full circle/);
  expect(() => beamsOf(dwellsAt(run(0, 90)), { centreAzimuthDeg: 200 })).toThrow(/No beam lies/);
});
