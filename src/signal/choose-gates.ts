import { fromDb } from '../decibels.js';
import { isLive, steadyPower, type Survey } from '../spectrum/sample-statistics.js';
import { SIGNAL } from './thresholds.js';

// Each check looks at a few of a beam's gates: the strongest, the quietest or the steadiest.

/** The gates that are neither blank nor spoilt by a NaN, in order of range. */
export function liveGates({ power }: Survey): number[] {
  const gates: number[] = [];
  for (let gate = 0; gate < power.length; gate++) if (isLive(power[gate])) gates.push(gate);
  return gates;
}

/** Up to `most` gates, in rising order of `sign` times their key. For a few of many, this is far quicker than a sort. */
function first(gates: readonly number[], keys: Float64Array, most: number, sign: number): number[] {
  const kept: number[] = [];
  for (let i = 0; i < gates.length; i++) {
    const key = sign * keys[gates[i]];
    let place = kept.length;
    if (place < most) kept.push(gates[i]);
    for (; place > 0 && sign * keys[kept[place - 1]] > key; place--)
      if (place < most) kept[place] = kept[place - 1];
    if (place < most) kept[place] = gates[i];
  }
  return kept;
}

/** Up to `most` of some gates, the one with the lowest key first. `keys` are by gate. */
export function lowest(gates: readonly number[], keys: Float64Array, most: number): number[] {
  return first(gates, keys, most, 1);
}

export function highest(gates: readonly number[], keys: Float64Array, most: number): number[] {
  return first(gates, keys, most, -1);
}

/** Those of some gates whose key exceeds a limit. */
export function above(gates: readonly number[], keys: Float64Array, limit: number): number[] {
  const kept: number[] = [];
  for (let i = 0; i < gates.length; i++) if (keys[gates[i]] > limit) kept.push(gates[i]);
  return kept;
}

// What the radar does to every echo shows best in a few strong, slow ones: the reference gates.

/** The reference gates, in order of range. */
export interface References {
  gates: readonly number[];
  series: readonly Float32Array[];
}

/** Adds candidates in turn, until so many are chosen. Each lies at least `spacing` gates from the others. */
function choose(chosen: number[], candidates: readonly number[], upTo: number, spacing: number): void {
  for (let i = 0; i < candidates.length && chosen.length < upTo; i++) {
    let other = 0;
    while (other < chosen.length && Math.abs(chosen[other] - candidates[i]) >= spacing) other++;
    if (other === chosen.length) chosen.push(candidates[i]);
  }
}

/**
 * Up to `most` reference gates, in order of range. Two thirds are the strongest over their own floors, and the rest
 * are the steadiest. Where there is a choice, no two are neighbours, since neighbours may see the same echo.
 */
export function referenceGates(survey: Survey, candidates: readonly number[], most: number): number[] {
  const { power, whitePower } = survey;
  const floorShare = new Float64Array(power.length);
  const movingShare = new Float64Array(power.length);
  const mostFloorShare = fromDb(-SIGNAL.referenceStrengthDb);
  const strong: number[] = [];
  for (let i = 0; i < candidates.length; i++) {
    const gate = candidates[i];
    floorShare[gate] = whitePower[gate] / power[gate];
    movingShare[gate] = 1 - steadyPower(survey, gate) / power[gate];
    if (floorShare[gate] > 0 && floorShare[gate] < mostFloorShare) strong.push(gate);
  }
  const spacing = strong.length > SIGNAL.gatesToSpaceReferences * most ? 2 : 1;
  const chosen: number[] = [];
  // A chosen gate rules out at most itself and two neighbours, so these are enough to choose from.
  choose(chosen, lowest(strong, floorShare, 3 * most), (2 * most) / 3, spacing);
  choose(chosen, lowest(strong, movingShare, 3 * most), most, spacing);
  return chosen.sort((x, y) => x - y);
}
