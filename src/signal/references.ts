import { fromDb } from '../decibels.js';
import { steadyPower, type Survey } from '../spectrum/survey.js';

// What the radar does to every echo shows best in a few strong, slow ones: the reference gates.

/** The reference gates, in order of range. */
export interface References {
  gates: readonly number[];
  series: readonly Float32Array[];
}

/** A reference's power is at least this far above its white power. */
const LEAST_STRENGTH_DB = 10;

/**
 * Up to `most` reference gates, in order of range. Two thirds are the strongest over their own floors, and the rest
 * are the steadiest. Where there is a choice, no two are neighbours, since neighbours may see the same echo.
 */
export function referenceGates(survey: Survey, candidates: readonly number[], most: number): number[] {
  const { power, whitePower } = survey;
  const floorShare = power.map((own, gate) => whitePower[gate] / own);
  const movingShare = power.map((own, gate) => 1 - steadyPower(survey, gate) / own);
  const strong = candidates.filter(
    (gate) => floorShare[gate] > 0 && floorShare[gate] < fromDb(-LEAST_STRENGTH_DB),
  );
  const spacing = strong.length > 4 * most ? 2 : 1;
  const chosen: number[] = [];
  const take = (share: Float64Array, upTo: number): void => {
    for (const gate of strong.sort((x, y) => share[x] - share[y])) {
      if (chosen.length >= upTo) return;
      if (chosen.every((other) => Math.abs(other - gate) >= spacing)) chosen.push(gate);
    }
  };
  take(floorShare, (2 * most) / 3);
  take(movingShare, most);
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
