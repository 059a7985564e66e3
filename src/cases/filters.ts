import { DB_PER_LN, toDb } from '../decibels.js';
import { bandTable, LEAST_POINTS_PER_PULSE, sharesLeft } from '../filters/banded.js';
import type { Filter } from '../filters/bank.js';
import { worthListing } from '../filters/choice.js';
import { bankCosts, type FilterCost } from '../filters/cost.js';
import type { GateTable } from '../gates/table.js';
import { shareVariance, type Cells, type MedianCell } from './cells.js';
import { decilesOf } from './deciles.js';
import { Jackknife } from './jackknife.js';
import type { Estimate } from './results.js';
import { CASE } from './thresholds.js';

// What real clutter filters leave of a case's cells, from their measured spectra.

export interface CaseFilter extends Pick<Filter, 'name' | 'family' | 'size'>, FilterCost {
  /** In the median cell, and in nine cells of ten. Both are absent where the background hides what the filter leaves. */
  suppressionDb?: Estimate;
  suppressionP10Db?: Estimate;
}

export interface CaseFilters {
  pulses: number;
  /** Empty if the spectra have too few points for so many pulses. */
  rows: CaseFilter[];
  /** The clutter's power over that of the radar's phase noise, in the median cell. Absent if the noise hides that. */
  phaseNoiseDb?: number;
  /** The noise is unknown and was not subtracted, so every suppression may be greater. */
  areLowerBounds: boolean;
}

function negated({ value, interval }: Estimate, shiftDb: number): Estimate | undefined {
  if (!Number.isFinite(value)) return undefined;
  return { value: -value - shiftDb, interval: interval && [-interval[1] - shiftDb, -interval[0] - shiftDb] };
}

export function caseFilters(table: GateTable, cells: Cells, cell: MedianCell, pulses: number): CaseFilters {
  const { bands, binMps, spectra } = cells;
  const isShown = (share: number, noiseShare: number): boolean =>
    DB_PER_LN * CASE.noiseErrorShare * noiseShare < CASE.noiseErrorDb * share;
  const found = {
    pulses,
    phaseNoiseDb: isShown(cell.floor, cell.noise) ? -toDb(cell.floor * bands.points) : undefined,
    areLowerBounds: !cell.noise,
  };
  if (bands.points < LEAST_POINTS_PER_PULSE * pulses) return { ...found, rows: [] };

  const bank = bandTable(pulses, bands.points);
  const typical = sharesLeft(bank, cell.centre, cell.levels);
  const candidates = bank.filters.map((filter, i) => ({ ...filter, i }));
  const shares = spectra.map(({ centre, levels }) => sharesLeft(bank, centre, levels));
  const costs = bankCosts(pulses)((binMps * bands.points) / 2);
  const jackknife = new Jackknife(table, cells.rows);
  const leftDb = new Float64Array(shares.length);
  const rows = worthListing(candidates, ({ i }) => -toDb(typical[i])).map(
    ({ name, family, size, noiseShare, i }) => {
      const row = { name, family, size, ...costs[i] };
      const noiseLeft = cell.noise * bands.points * noiseShare;
      if (!isShown(typical[i], noiseLeft)) return row;
      for (let gate = 0; gate < shares.length; gate++) leftDb[gate] = toDb(Math.max(shares[gate][i], 0));
      // A filter that passes the DC line leaves nearly all of every cell, with no scatter.
      const variance =
        bank.dcShares[i] > typical[i] / 2 ? 0 : shareVariance(cells, cell, bank.weights[i], typical[i]);
      const biasDb = Math.hypot(
        CASE.suppressionBiasDb,
        (DB_PER_LN * CASE.noiseErrorShare * noiseLeft) / typical[i],
      );
      const { median, ninth } = decilesOf(leftDb, DB_PER_LN * Math.sqrt(variance), jackknife, biasDb);
      // The median of a sum of periodogram bins lies a third of its relative variance under its mean.
      const shiftDb = (DB_PER_LN * variance) / 3;
      return { ...row, suppressionDb: negated(median, shiftDb), suppressionP10Db: negated(ninth, shiftDb) };
    },
  );
  return { ...found, rows };
}
