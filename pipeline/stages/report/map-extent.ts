import { turnDeg } from '../../../src/formats/angles.js';
import type { GateTable } from '../../../src/gates/table.js';

/** The values that one coordinate takes: their ends, and the finest step between neighbours. */
export interface Extent {
  low: number;
  high: number;
  step: number;
}

/** How far a case's gates reach. Azimuths are turns from `originDeg`. It is plain data, so it can pass between threads. */
export interface MapExtent extends Record<'azimuths' | 'ranges' | 'gates', Extent> {
  originDeg: number;
  rangesKnown: boolean;
}

export function emptyExtent(): MapExtent {
  const none = (): Extent => ({ low: Infinity, high: -Infinity, step: Infinity });
  return { azimuths: none(), ranges: none(), gates: none(), originDeg: NaN, rangesKnown: true };
}

function include(extent: Extent, value: number, before: number, leastStep: number): void {
  if (value < extent.low) extent.low = value;
  if (value > extent.high) extent.high = value;
  const step = Math.abs(value - before);
  if (step > leastStep && step < extent.step) extent.step = step;
}

/** Widens an extent to take in one recording's gates. */
export function widen(extent: MapExtent, { azimuthDeg, rangeKm, gate }: GateTable): void {
  if (Number.isNaN(extent.originDeg)) extent.originDeg = azimuthDeg[0];
  extent.rangesKnown &&= !rangeKm.includes(NaN);
  const { originDeg, azimuths, ranges, gates } = extent;
  for (let row = 0; row < gate.length; row++) {
    const before = Math.max(row - 1, 0);
    if (!row || azimuthDeg[row] !== azimuthDeg[before])
      include(azimuths, turnDeg(originDeg, azimuthDeg[row]), turnDeg(originDeg, azimuthDeg[before]), 0.1);
    include(ranges, rangeKm[row], rangeKm[before], 0);
    include(gates, gate[row], gate[before], 0);
  }
}
