import { fromDb } from '../decibels.js';
import { isLive, steadyPower, type Survey } from '../spectrum/sample-statistics.js';
import { SIGNAL } from './thresholds.js';

// Each check looks at a few of a beam's gates: the strongest, the quietest or the steadiest.

/** The gates that are neither blank nor spoilt by a NaN, in order of range. */
export function liveGates({ power }: Pick<Survey, 'power'>): number[] {
  const gates: number[] = [];
  for (let gate = 0; gate < power.length; gate++) if (isLive(power[gate])) gates.push(gate);
  return gates;
}

/** By gate, the power of the fluctuation about the mean. */
export function unrestOf({ meanI, meanQ, power, whitePower }: Survey): Float64Array {
  const unrest = new Float64Array(power.length);
  // Rounding hides the fluctuation under a large mean, and then the white power stands in.
  for (let gate = 0; gate < unrest.length; gate++)
    unrest[gate] = Math.max(whitePower[gate], 0.9999 * power[gate] - meanI[gate] ** 2 - meanQ[gate] ** 2);
  return unrest;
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

/** How well the phases of some gates' means follow from those so many gates nearer: from 0 to 1. */
function alignment({ meanI, meanQ }: Survey, gates: readonly number[], apart: number): number {
  let sumI = 0;
  let sumQ = 0;
  let pairs = 0;
  for (let place = 0, nearer = 0; place < gates.length; place++) {
    const gate = gates[place];
    const other = gate - apart;
    while (gates[nearer] < other) nearer++;
    if (gates[nearer] !== other) continue;
    const i = meanI[gate] * meanI[other] + meanQ[gate] * meanQ[other];
    const q = meanQ[gate] * meanI[other] - meanI[gate] * meanQ[other];
    const size = Math.sqrt(i * i + q * q) || Infinity;
    sumI += i / size;
    sumQ += q / size;
    pairs++;
  }
  const resultant = Math.hypot(sumI, sumQ);
  return resultant ** 2 > SIGNAL.overlapSurprise * pairs ? resultant / pairs : 0;
}

/**
 * How far apart two of some gates can be and still often see one echo, as they do when the pulse is longer than their
 * spacing. Separate echoes have unrelated phases, which no drift changes. `gates` are in order of range.
 */
export function overlapGates(survey: Survey, gates: readonly number[]): number {
  for (let apart = 1; apart <= SIGNAL.apartGates; apart++)
    if (alignment(survey, gates, apart) < SIGNAL.overlapAlignment) return apart - 1;
  // Phases that agree as well at any distance are not the pulse's doing.
  return alignment(survey, gates, SIGNAL.apartGates) > SIGNAL.fullAlignment ? 0 : SIGNAL.apartGates;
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
 * are the steadiest. No two overlap in range, and where there is a choice no two are neighbours.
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
  // A strong echo shows about twice as far as the usual one.
  const spacing = Math.max(
    2 * overlapGates(survey, strong) + 1,
    strong.length > SIGNAL.gatesToSpaceReferences * most ? 2 : 1,
  );
  const chosen: number[] = [];
  // A chosen gate rules out only those within the spacing, so these are enough to choose from.
  const enough = Math.max(3, 2 * spacing - 1) * most;
  choose(chosen, lowest(strong, floorShare, enough), (2 * most) / 3, spacing);
  choose(chosen, lowest(strong, movingShare, enough), most, spacing);
  return chosen.sort((x, y) => x - y);
}
