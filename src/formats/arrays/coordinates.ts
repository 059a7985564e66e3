import { mean, median } from 'd3-array';
import { memo } from '../../memo.js';
import { LIGHT_MPS } from '../../model/billingsley.js';
import { plausibleTime } from '../pulses/clock.js';
import { asWritten, positive } from '../scalars.js';
import type { Axis } from './axes.js';
import type { Cube } from './cube.js';
import { labelOf, Neighbours, unitsOf } from './neighbours.js';
import type { Label, Labels } from './pulse-labels.js';
import type { StoredArray } from './stored-array.js';
import { clockOf, scaleOf, TO_DEG, TO_HZ, TO_M, TO_MS, type Scales } from './units.js';

// The angles, ranges and times that stand beside a cube in a NetCDF or HDF5 file.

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

/**
 * Pulse times from a time for each frame. A frame's stamp can jitter by more than a PRT, so the stamps only count the
 * frames that were lost and give the mean rate.
 */
function spreadOverFrames(stamps: Label, cube: Cube): Label {
  const perFrame = cube.lengthOf('pulse');
  const timelineOf = memo((beam: number) => {
    const timesMs = Array.from({ length: cube.lengthOf('frame') }, (_, frame) =>
      stamps.at(beam, frame * perFrame),
    );
    const stepsMs = timesMs.slice(1).map((timeMs, i) => timeMs - timesMs[i]);
    const usualMs = median(stepsMs) ?? NaN;
    const isUsual = (stepMs: number): boolean => Math.abs(stepMs - usualMs) < usualMs / 2;
    const frameMs = mean(stepsMs.filter(isUsual)) ?? NaN;
    const startsMs = [timesMs[0]];
    stepsMs.forEach((stepMs, i) => startsMs.push(isUsual(stepMs) ? startsMs[i] + frameMs : timesMs[i + 1]));
    return { startsMs, prtMs: frameMs / perFrame };
  });
  return {
    byPulse: true,
    at(beam, pulse) {
      const { startsMs, prtMs } = timelineOf(beam);
      return startsMs[Math.floor(pulse / perFrame)] + (pulse % perFrame) * prtMs;
    },
  };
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
  const isSet = plausibleTime(firstMs) !== undefined;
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
  const values = (name: RegExp, allowed: Axis[], scales: Scales): number[] => {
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
