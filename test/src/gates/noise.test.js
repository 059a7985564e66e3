import { describe, expect, test } from 'vitest';
import { measureNoise } from '../../../src/gates/noise.ts';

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
