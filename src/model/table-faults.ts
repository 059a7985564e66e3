import { short } from '../text.js';
import { kneeDepthDb, type Constants } from './constants.js';

/** Winds inside a table's own valid range at which eq 4 gives no usable spectrum, in words. */
export function tableFaults(constants: Constants): string[] {
  const { b0, b1 } = constants;
  const depthDb = kneeDepthDb(constants);
  const faults: string[] = [];
  const lightestMph = Math.min(...Object.values(constants.foliage).map((group) => group.wind_min_mph ?? 1));
  for (const [label, { d0, d1, d2, wind_min_mph }] of Object.entries(constants.terrain)) {
    if (depthDb === undefined || d0 === null || d1 === null || d2 === null) continue;
    const limitMph = Math.log((depthDb - d2) / d0) / d1;
    if (d1 < 0 && limitMph > (wind_min_mph ?? lightestMph)) {
      faults.push(
        `For ${label} terrain below ${short(limitMph)} mph, P0 ≥ 0: the knee lies above the peak, and no such spectrum exists.`,
      );
    }
  }
  for (const [label, { f0, f1, wind_min_mph, wind_max_mph }] of Object.entries(constants.foliage)) {
    if (b0 === null || b1 === null || f0 === null || f1 === null) continue;
    const flatMph = Math.exp((b0 / (2 - b1) - f0) / f1);
    if (flatMph >= (wind_min_mph ?? 1) && flatMph <= (wind_max_mph ?? Infinity)) {
      faults.push(
        `For ${label} foliage at ${short(flatMph, 3)} mph, S = 0: the tail never falls, and past that wind the parabola's two crossings of P0 swap.`,
      );
    }
  }
  return faults;
}
