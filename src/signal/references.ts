import { fromDb } from '../decibels.js';
import { steadyPower, type Survey } from '../spectrum/survey.js';
import { lowest } from './ranking.js';

// What the radar does to every echo shows best in a few strong, slow ones: the reference gates.

/** The reference gates, in order of range. */
export interface References {
  gates: readonly number[];
  series: readonly Float32Array[];
}

/** A reference's power is at least this far above its white power. */
const LEAST_STRENGTH_DB = 10;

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
  const mostFloorShare = fromDb(-LEAST_STRENGTH_DB);
  const strong: number[] = [];
  for (let i = 0; i < candidates.length; i++) {
    const gate = candidates[i];
    floorShare[gate] = whitePower[gate] / power[gate];
    movingShare[gate] = 1 - steadyPower(survey, gate) / power[gate];
    if (floorShare[gate] > 0 && floorShare[gate] < mostFloorShare) strong.push(gate);
  }
  const spacing = strong.length > 4 * most ? 2 : 1;
  const chosen: number[] = [];
  // A chosen gate rules out at most itself and two neighbours, so these are enough to choose from.
  choose(chosen, lowest(strong, floorShare, 3 * most), (2 * most) / 3, spacing);
  choose(chosen, lowest(strong, movingShare, 3 * most), most, spacing);
  return chosen.sort((x, y) => x - y);
}

/** Multiplies interleaved I/Q by a complex factor for each pulse, interleaved likewise. */
export function multiply(iq: Float32Array | Float64Array, factors: Float64Array): void {
  for (let at = 0; at < iq.length; at += 2) {
    const i = iq[at];
    iq[at] = i * factors[at] - iq[at + 1] * factors[at + 1];
    iq[at + 1] = i * factors[at + 1] + iq[at + 1] * factors[at];
  }
}
