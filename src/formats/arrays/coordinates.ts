import { median } from '../../statistics/descriptive.js';
import { LIMITS } from '../limits.js';
import { asWritten, positive } from '../scalars.js';
import type { Axis } from './axes.js';
import { leafOf } from './choose.js';
import type { Cube } from './cube.js';
import type { Label, Labels } from './pulse-labels.js';
import { stridesOf } from './region.js';
import type { StoredArray } from './stored-array.js';
import { clockOf, scaleOf, TO_DEG, TO_HZ, TO_M, TO_MS } from './units.js';

// The angles, ranges and times that stand beside a cube in a NetCDF or HDF5 file.

const LIGHT_MPS = 299_792_458;
/** A clock that reads earlier than this, or later than the next, was never set. */
const [EARLIEST_MS, LATEST_MS] = [Date.UTC(1971, 0), Date.UTC(2200, 0)];

/** A small array, with its step for each of the cube's axes that it runs along. */
interface Coordinate {
  array: StoredArray;
  steps: Partial<Record<Axis, number>>;
}

const unitsOf = (array: StoredArray): string => String(array.attribute('units') ?? '').trim();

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

function labelOf({ array, steps }: Coordinate, cube: Cube, scale: number): Label {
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

/** With a time for each frame only, the pulses are spread evenly over the usual frame. */
function spreadOverFrames(frames: Label, cube: Cube): Label {
  const perFrame = cube.lengthOf('pulse');
  const frameMs = median(
    Array.from(
      { length: cube.lengthOf('frame') - 1 },
      (_, i) => frames.at(0, (i + 1) * perFrame) - frames.at(0, i * perFrame),
    ).filter(Number.isFinite),
  );
  return {
    byPulse: true,
    at: (beam, pulse) => frames.at(beam, pulse) + ((pulse % perFrame) / perFrame) * frameMs,
  };
}

class Neighbours {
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

  /** The first of them whose unit is known. */
  measured(
    name: RegExp,
    allowed: readonly Axis[],
    scales: typeof TO_M,
  ): { found: Coordinate; scale: number } | undefined {
    return this.find(name, allowed).flatMap((found) => {
      const scale = scaleOf(unitsOf(found.array), scales);
      return scale ? [{ found, scale }] : [];
    })[0];
  }
}

const POINTING: Axis[] = ['beam', 'frame', 'pulse'];

function angleOf(name: RegExp, near: Neighbours, cube: Cube, notes: string[]): Label | undefined {
  const [found] = near.find(name, POINTING);
  if (!found) return undefined;
  const { array } = found;
  const units = unitsOf(array);
  const couldBeRadians = (): boolean =>
    array.values().every((angle) => !(Math.abs(angle) > 2 * Math.PI)) &&
    array.values().some((angle) => angle % 0.25);
  const scale = units ? scaleOf(units, TO_DEG) : couldBeRadians() ? undefined : 1;
  if (!scale)
    notes.push(
      `${array.name} was not used, since no units attribute says whether it is in degrees or radians.`,
    );
  else if (!units) notes.push(`${array.name} has no units, and was taken as degrees.`);
  return scale ? labelOf(found, cube, scale) : undefined;
}

function timesOf(near: Neighbours, cube: Cube, notes: string[]): Pick<Labels, 'timeMs' | 'epochMs'> {
  const clocks = near
    .find(/^(t|times?|time_?stamps?|time_offset|(pulse|slow|beam|ray|frame)_?time)$/i, POINTING)
    .flatMap((found) => {
      const calendar = found.array.attribute('calendar');
      const clock = clockOf(unitsOf(found.array), typeof calendar === 'string' ? calendar : undefined);
      return clock ? [{ ...found, ...clock }] : [];
    });
  if (!clocks.length) return {};
  const finest = clocks.filter(({ array }) => array.elements === clocks[0].array.elements);
  const clock = finest.find(({ epochMs }) => epochMs !== undefined) ?? finest[0];
  const label = labelOf(clock, cube, clock.stepMs);
  // LROSE's TsArchive2NetCdf counts from 1970, though its units name the year 0.
  const epochMs = clock.array.dimensions[0] === 'frtime' ? 0 : clock.epochMs;
  const firstMs = (epochMs ?? NaN) + clock.stepMs * (clock.array.values().find(Number.isFinite) ?? NaN);
  const isSet = firstMs > EARLIEST_MS && firstMs < LATEST_MS;
  if (!isSet && /since/i.test(unitsOf(clock.array)))
    notes.push(
      `${clock.array.name}, in "${unitsOf(clock.array)}", gives no believable date, so only its intervals are used.`,
    );
  return {
    timeMs: clock.steps.frame && !clock.steps.pulse ? spreadOverFrames(label, cube) : label,
    epochMs: isSet ? epochMs : undefined,
  };
}

/** A value is used only with its unit, but for angles that can only be degrees. */
export function coordinatesOf(
  arrays: readonly StoredArray[],
  cube: Cube,
  notes: string[],
): Labels & { wavelengthCm?: number } {
  const near = new Neighbours(arrays, cube);
  const values = (name: RegExp, allowed: Axis[], scales: typeof TO_M): number[] => {
    const match = near.measured(name, allowed, scales);
    return match ? Array.from(match.found.array.values(), (value) => value * match.scale) : [];
  };
  const rangesM = values(/^(range|ranges|gates?|projection_range_coordinate)$/i, ['gate'], TO_M);
  const prt = near.measured(/^(prt|pri|pulse_repetition_(time|interval))$/i, POINTING, TO_MS);
  const [prfHz] = values(/^(prf|pulse_repetition_frequency)$/i, [], TO_HZ);
  const [frequencyHz] = values(/^((radar|radiation|carrier)_)?frequency$/i, [], TO_HZ);
  const [wavelengthM = LIGHT_MPS / frequencyHz] = values(
    /^(((radar|radiation)_)?wavelength|lambda)$/i,
    [],
    TO_M,
  );
  const azimuth = /^(az|azimuths?|azimuth_(angle|deg)|ray_azimuth_angle)$/i;
  // One azimuth for many beams is the way that the antenna faced, and does not tell the beams apart.
  const pointed = cube.beams === 1 || near.find(azimuth, POINTING)[0]?.steps.beam;
  return {
    azimuthDeg: pointed ? angleOf(azimuth, near, cube, notes) : undefined,
    elevationDeg: angleOf(/^(el|elevations?|elevation_(angle|deg)|ray_elevation_angle)$/i, near, cube, notes),
    prtMs: prt
      ? labelOf(prt.found, cube, prt.scale)
      : prfHz
        ? { byPulse: false, at: () => 1000 / prfHz }
        : undefined,
    ...timesOf(near, cube, notes),
    rangesM:
      rangesM.length === cube.gates && rangesM.every(Number.isFinite) ? rangesM.map(asWritten) : undefined,
    wavelengthCm: positive(asWritten(100 * wavelengthM)),
  };
}
