import { DB_PER_LN, toDb } from '../decibels.js';
import { FIRST_AC_BIN, type BandedSpectrum } from '../spectrum/bands.js';
import { decibelBias } from '../statistics/gamma.js';

const MIN_BINS = 4;

/**
 * The first `count` AC bins on both sides, in dB and raised by the 2.507 dB that noise reads low there; none if they
 * are too few to fit. The spectrum has one bin to a band.
 */
export function decibelLevels(
  { values, bands, averages }: BandedSpectrum,
  count: number,
): { bins: number[]; decibels: number[] } | undefined {
  const biasDb = DB_PER_LN * decibelBias(averages);
  const bins: number[] = [];
  const decibels: number[] = [];
  for (let band = 0; band < Math.min(count, bands.count); band++) {
    for (let at = band; at < 2 * bands.count; at += bands.count) {
      if (!(values[at] > 0)) continue;
      bins.push(FIRST_AC_BIN + band);
      decibels.push(toDb(values[at]) - biasDb);
    }
  }
  return bins.length < 2 * MIN_BINS ? undefined : { bins, decibels };
}
