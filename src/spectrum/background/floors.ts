import { blank } from '../../arrays.js';
import { spectrumAt, type BandedSpectrum, type Bands } from '../bands.js';
import type { BeamSpectra } from '../beam.js';
import { BACKGROUND } from './thresholds.js';

/** The first of the bands in which a floor is sought. */
export function firstFarBand({ count, edges }: Bands): number {
  let first = count;
  while (first > 0 && edges[first - 1] >= BACKGROUND.floorFromShare * edges[count]) first--;
  return first;
}

/** The median of the far bands, so that a line or a shower cannot move it. */
function firstFloor({ bands, values }: BandedSpectrum): number {
  const { count } = bands;
  const far = count - firstFarBand(bands);
  const sorted = blank(2 * far);
  // An insertion sort: these are about a dozen values, and every echo of a campaign comes through here.
  for (let i = 0; i < 2 * far; i++) {
    const value = values[count - 1 - (i >> 1) + (i & 1) * count];
    let place = i;
    for (; place > 0 && sorted[place - 1] > value; place--) sorted[place] = sorted[place - 1];
    sorted[place] = value;
  }
  return (sorted[far - 1] + sorted[far]) / 2;
}

/** One gate that is neither blank nor spoilt by a fault. Levels are linear. */
export interface GateLevels {
  /** Its dwell's place in the recording's list, and its own in that dwell. */
  dwell: number;
  gate: number;
  power: number;
  floor: number;
  isWhite: boolean;
}

/** By gate, a first estimate of the floor. With no echo, that is the gate's power. */
export function floorsOf({ power, echo, spectra }: BeamSpectra): Float64Array {
  const floors = power.slice();
  for (let gate = 0; gate < floors.length; gate++)
    if (echo[gate] >= 0) floors[gate] = firstFloor(spectrumAt(spectra, echo[gate]));
  return floors;
}

export function soundGates(beam: BeamSpectra, floors: Float64Array, dwell: number): GateLevels[] {
  const { power, echo, faults } = beam;
  const gates: GateLevels[] = [];
  for (let gate = 0; gate < power.length; gate++)
    if (floors[gate] > 0 && power[gate] < Infinity && !faults.has(gate))
      gates.push({ dwell, gate, power: power[gate], floor: floors[gate], isWhite: echo[gate] < 0 });
  return gates;
}

/** The values of one level, for some gates. */
export function levelsOf(gates: readonly GateLevels[], level: 'power' | 'floor'): Float64Array {
  const values = new Float64Array(gates.length);
  for (let i = 0; i < gates.length; i++) values[i] = gates[i][level];
  return values;
}
