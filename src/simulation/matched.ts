import { bisectLeft, cumsum, range } from 'd3-array';
import jStat from 'jstat';
import { fromDb, toDb } from '../decibels.js';
import { quantiles } from '../statistics/descriptive.js';
import { measuredSite, type SpectrumTable } from './measured.js';

// Simulated cells vary in width and DC ratio independently, and real ones need not. So the two are set to give the
// notches that were measured.

/** A notch of the median cell, and of nine cells in ten. */
export interface MeasuredNotch {
  suppressionDb: number;
  medianMps: number;
  p90Mps?: number;
}

const STEPS = 600;
/** Evenly spread quantiles of a normal distribution, which stand in for random cells. */
const NORMALS = range(21).map((i) => jStat.normal.inv((i + 0.5) / 21, 0, 1));
/** A spread of DC ratios moves the median cell's notch by less than this change of R would. */
const MOST_CHANGE_DB = 2;

/** Where a rising function reaches zero, or the nearer end of the span. */
function solve(rising: (x: number) => number, low: number, high: number): number {
  for (let i = 0; i < 12; i++) {
    const middle = (low + high) / 2;
    if (rising(middle) < 0) low = middle;
    else high = middle;
  }
  return (low + high) / 2;
}

/** The table with the R and the spread of widths that give its cells the notch. */
export function matchedToNotch(
  table: SpectrumTable,
  { suppressionDb, medianMps, p90Mps }: MeasuredNotch,
): SpectrumTable {
  const { acPower = () => 0 } = measuredSite(table);
  const stepMps = (2 * table.speedsMps[table.speedsMps.length - 1]) / STEPS;
  // The AC power beyond each speed, from the outermost step inward.
  const beyond = cumsum(range(STEPS), (i) => 2 * stepMps * acPower((STEPS - i - 0.5) * stepMps));
  const notchOf = (stretch: number, R: number): number => {
    const wanted = fromDb(-suppressionDb) * (beyond[STEPS - 1] + R / stretch);
    const i = Math.max(1, bisectLeft(beyond, wanted));
    return i < STEPS
      ? stretch * stepMps * (STEPS - i - (wanted - beyond[i - 1]) / (beyond[i] - beyond[i - 1]))
      : 0;
  };
  // Below 0, a spread leaves the widths alike and narrows the spread of the DC ratios too.
  const spreadsOf = (spread: number): Pick<SpectrumTable, 'widthSpread' | 'dcSpreadDb'> => ({
    widthSpread: Math.max(spread, 0),
    dcSpreadDb: table.dcSpreadDb * Math.min(1 + spread, 1),
  });
  const deciles = (changeDb: number, spread: number): number[] => {
    const { widthSpread, dcSpreadDb } = spreadsOf(spread);
    const notches = NORMALS.flatMap((x) =>
      NORMALS.map((y) => notchOf(Math.exp(widthSpread * x), table.R * fromDb(changeDb + dcSpreadDb * y))),
    );
    return quantiles(notches, [0.5, 0.9]);
  };
  const p90OverMedian = ([median, p90]: number[]): number => p90 / median;
  let [changeDb, spread] = [0, table.widthSpread];
  for (let round = 0; round < 3; round++) {
    if (p90Mps)
      spread = solve((tried) => p90OverMedian(deciles(changeDb, tried)) - p90Mps / medianMps, -1, 1);
    changeDb = solve((db) => medianMps - deciles(db, spread)[0], -MOST_CHANGE_DB, MOST_CHANGE_DB);
  }
  // What R cannot make up, as where there is hardly a DC line, is left to the width.
  const stretch = medianMps / (deciles(changeDb, spread)[0] || medianMps);
  return {
    ...table,
    ...spreadsOf(spread),
    speedsMps: table.speedsMps.map((speedMps) => stretch * speedMps),
    R: stretch * table.R * fromDb(changeDb),
    // The phase noise keeps its share of the whole power.
    c:
      table.c -
      toDb((stretch * (beyond[STEPS - 1] + table.R * fromDb(changeDb))) / (beyond[STEPS - 1] + table.R)),
  };
}
