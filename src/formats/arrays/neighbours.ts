import { LIMITS } from '../limits.js';
import type { Axis } from './axes.js';
import { leafOf } from './choose.js';
import type { Cube } from './cube.js';
import type { Label } from './pulse-labels.js';
import { stridesOf } from './region.js';
import type { StoredArray } from './stored-array.js';
import { scaleOf, type Scales } from './units.js';

// Finds the small arrays that run along a cube's axes.

/** A small array, with its step for each of the cube's axes that it runs along. */
export interface Coordinate {
  array: StoredArray;
  steps: Partial<Record<Axis, number>>;
}

export const unitsOf = (array: StoredArray): string => String(array.attribute('units') ?? '').trim();

/** Matches an array's axes to the cube's, by their names where both have them and otherwise by their lengths. */
function placed(array: StoredArray, cube: Cube, allowed: readonly Axis[]): Coordinate[] {
  const { dimensions, shape } = cube.parts[0];
  const strides = stridesOf(array.shape, 1, false);
  const steps: Coordinate['steps'] = {};
  for (const [i, length] of array.shape.entries()) {
    if (length === 1) continue;
    const name = array.dimensions[i];
    const axis = cube.axes.find(
      (each, k) =>
        allowed.includes(each) &&
        !steps[each] &&
        shape[k] === length &&
        (!name || !dimensions[k] || name === dimensions[k]),
    );
    if (!axis) return [];
    steps[axis] = strides[i];
  }
  return [{ array, steps }];
}

export function labelOf({ array, steps }: Coordinate, cube: Cube, scale: number): Label {
  const { beam: beamStep = 0, frame: frameStep = 0, pulse: pulseStep = 0 } = steps;
  const perFrame = cube.lengthOf('pulse');
  const values = array.values();
  return {
    byPulse: frameStep + pulseStep > 0,
    at: (beam, pulse) =>
      scale *
      values[beam * beamStep + Math.floor(pulse / perFrame) * frameStep + (pulse % perFrame) * pulseStep],
  };
}

export class Neighbours {
  private readonly arrays: StoredArray[];

  /** Only arrays in the cube's own group, or in one that holds it, are about that cube. The nearest come first. */
  constructor(
    all: readonly StoredArray[],
    private readonly cube: Cube,
  ) {
    const groupOf = ({ name }: StoredArray): string => name.slice(0, name.lastIndexOf('/') + 1);
    this.arrays = all
      .filter(
        (array) =>
          !array.complex &&
          array.elements > 0 &&
          array.elements <= LIMITS.pulses &&
          !cube.parts.includes(array),
      )
      .filter((array) => cube.parts[0].name.startsWith(groupOf(array)))
      .sort((x, y) => groupOf(y).length - groupOf(x).length);
  }

  /** The arrays of a name or CF standard name that fit the cube, those with the most values first. */
  find(name: RegExp, allowed: readonly Axis[]): Coordinate[] {
    // LROSE ends a name with its channel, as in azimuth_hc.
    const isCalled = (array: StoredArray): boolean =>
      name.test(leafOf(array.name).replace(/_[hv][cx]$/, '')) ||
      name.test(String(array.attribute('standard_name')));
    return this.arrays
      .filter(isCalled)
      .flatMap((array) => placed(array, this.cube, allowed))
      .sort((x, y) => y.array.elements - x.array.elements);
  }

  /** The first array that `find` gives whose unit is known. */
  measured(
    name: RegExp,
    allowed: readonly Axis[],
    scales: Scales,
  ): { found: Coordinate; scale: number } | undefined {
    return this.find(name, allowed).flatMap((found) => {
      const scale = scaleOf(unitsOf(found.array), scales);
      return scale ? [{ found, scale }] : [];
    })[0];
  }
}
