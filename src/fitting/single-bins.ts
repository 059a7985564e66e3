import { DB_PER_LN, toDb } from '../decibels.js';
import { FIRST_AC_BIN } from '../spectrum/bands.js';
import { decibelBias } from '../statistics/gamma.js';
import { FITTING } from './thresholds.js';

/** One gate's periodogram, bin by bin. */
export interface SingleBins {
  /** Linear, from FIRST_AC_BIN outward, as +v, −v, +v, −v, …. A bin that is left out is NaN. */
  bins: ArrayLike<number>;
  averages: number;
  binMps: number;
}

/** The AC bins on both sides out to a speed, in dB and raised by the 2.507 dB that noise reads low there; none if too few to fit. */
export function decibelLevels(
  { bins, averages, binMps }: SingleBins,
  limitMps: number,
): { speedsMps: number[]; decibels: number[] } | undefined {
  const biasDb = DB_PER_LN * decibelBias(averages);
  const speedsMps: number[] = [];
  const decibels: number[] = [];
  for (let at = 0; at < bins.length; at++) {
    const speedMps = (FIRST_AC_BIN + (at >> 1)) * binMps;
    if (!(speedMps <= limitMps)) break;
    if (!(bins[at] > 0)) continue;
    speedsMps.push(speedMps);
    decibels.push(toDb(bins[at]) - biasDb);
  }
  return speedsMps.length < 2 * FITTING.leastPaperBins ? undefined : { speedsMps, decibels };
}
