import type { Segment } from '../../../spectrum/engine.js';
import { SIGNAL } from '../../thresholds.js';
import { findLeakage } from './leakage.js';
import { findSidelobes, spoiltBySidelobes, type Sidelobes } from './sidelobes.js';

// Transmitter leakage and range sidelobes both put copies of one gate's series into many others. A drift looks the same
// in those gates, but is in all the rest too. Only where the copies lie tells leakage from sidelobes.

export interface SharedEcho {
  fault: 'leakage' | 'sidelobes';
  /** The gates in which it is not negligible. */
  gates: number[];
  sidelobes?: Sidelobes;
}

/** The echoes that reach gates which are not their own, among a segment's sound gates. */
export function findSharedEchoes(segment: Segment, sound: readonly number[]): SharedEcho[] {
  if (segment.points < SIGNAL.commonBlocks || sound.length <= SIGNAL.leakageGates) return [];
  const leaked = findLeakage(segment, sound);
  const leakage = leaked && { fault: 'leakage' as const, gates: leaked };
  const rest = leakage ? sound.filter((gate) => !leakage.gates.includes(gate)) : sound;
  const found = findSidelobes(segment, rest);
  const echo = found && { fault: 'sidelobes' as const, ...found };
  if (!leakage || !echo) return [leakage ?? echo ?? []].flat();
  // Sidelobes put one series into the first gates too.
  const gates = spoiltBySidelobes(echo.sidelobes, [...leakage.gates, ...rest], segment.survey.power);
  const isExplained = leakage.gates.every((gate) => gates.includes(gate));
  return isExplained ? [{ ...echo, gates: [...leakage.gates, ...echo.gates] }] : [leakage, echo];
}
