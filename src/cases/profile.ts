import { bisectRight } from 'd3-array';
import { acDb, speedAtDepth, type AcShape } from '../model/shape.js';
import { mean } from '../statistics/descriptive.js';
import type { Residual } from './results.js';
import { CASE } from './thresholds.js';

// The top of a case's AC spectrum, and its superposition on another. The level is free and the bins of the DC line are
// left out, so neither the DC ratio nor the height of the peak plays a part, and nor does a tail that lies deeper.

/** Levels in dB at evenly spaced speeds. */
export interface Profile {
  speedsMps: number[];
  levelsDb: number[];
  /** How far under the peak it ends. */
  depthDb: number;
}

const POINTS = 24;

function residualAt({ speedsMps, db }: Residual, speedMps: number): number {
  const next = bisectRight(speedsMps, speedMps);
  if (next === 0 || next === db.length) return db[Math.max(next - 1, 0)] ?? 0;
  const share = (speedMps - speedsMps[next - 1]) / (speedsMps[next] - speedsMps[next - 1]);
  return db[next - 1] + share * (db[next] - db[next - 1]);
}

/**
 * A case's eq 3 with its gates' mean residual added back, so that it follows spectra of any shape. It runs from the
 * first AC bin down to `wantedDb`, or to the floor if that comes first.
 */
export function profileOf(
  shape: AcShape & { c: number },
  residual: Residual = { speedsMps: [], db: [] },
  wantedDb = CASE.widthDepthDb,
): Profile {
  const lastShownMps = residual.speedsMps.at(-1) ?? Infinity;
  const endMps = Math.min(speedAtDepth(shape, Math.min(wantedDb, shape.c)), lastShownMps);
  const startMps = Math.min(residual.speedsMps[0] ?? 0, endMps / 2);
  const speedsMps = Array.from(
    { length: POINTS },
    (_, i) => startMps + ((endMps - startMps) * i) / (POINTS - 1),
  );
  return {
    speedsMps,
    levelsDb: speedsMps.map((speedMps) => acDb(shape, speedMps) + residualAt(residual, speedMps)),
    depthDb: -acDb(shape, endMps),
  };
}

/** The rms gap, in dB, between a profile and a shape whose velocities are stretched, once their levels are matched. */
export function gapDb({ speedsMps, levelsDb }: Profile, shape: AcShape, stretch = 1): number {
  const gaps = levelsDb.map((db, i) => db - acDb(shape, speedsMps[i] / stretch));
  const level = mean(gaps);
  return Math.sqrt(mean(gaps.map((gap) => (gap - level) ** 2)));
}

/** In the logarithm of the stretch: the first step of the search, and the step at which it ends. */
const SEARCH = { first: 0.1, last: 1e-4 };

/** The logarithm of the factor by which a shape's velocities must be stretched to lie best on a profile. */
export function logStretch(profile: Profile, shape: AcShape): number {
  const gapAt = (log: number): number => gapDb(profile, shape, Math.exp(log));
  // Matching the two at the profile's end is close already.
  let best = Math.log(profile.speedsMps[POINTS - 1] / speedAtDepth(shape, profile.depthDb));
  let least = gapAt(best);
  for (let step = SEARCH.first; Math.abs(step) > SEARCH.last;) {
    const gap = gapAt(best + step);
    if (gap < least) [best, least] = [best + step, gap];
    else step = step > 0 ? -step : -step / 3;
  }
  return best;
}

/** The logarithm of the stretch that moves a shape's own profile by so many dB rms. */
export function stretchFor(db: number, shape: AcShape & { c: number }): number {
  return (db * SEARCH.first) / gapDb(profileOf(shape), shape, Math.exp(SEARCH.first));
}
