import { DB_PER_LN, fromDb, toDb } from '../decibels.js';
import { nearLevel, VARIANCE_INFLATION } from '../fitting/folded.js';
import { median, robustSpread } from '../statistics/descriptive.js';
import { fitLine } from '../statistics/line.js';
import type { Cells, MedianCell } from './cells.js';

/** A case's median cell with no model, from which `simulate --from` makes I/Q. */
export interface CellTable {
  speedsMps: number[];
  /** Over the AC peak, without the floor and the DC line. It ends where the clutter sinks under the floor. */
  levelsDb: number[];
  /** DC power over AC peak density, m/s, and the floor's depth under that peak. */
  R: number;
  c: number;
  /** The standard deviation of R between cells. */
  dcSpreadDb: number;
}

/** The peak is drawn back to zero speed from so many bands, which are single bins. */
const PEAK_BANDS = 4;
/** Stands in for a phase noise that is too low to measure. */
const DEEPEST_FLOOR_DB = 120;

function dcSpreadDb({ spectra, averages }: Cells): number {
  const ratiosDb = Float64Array.from(spectra, ({ centre, levels }) =>
    toDb(centre / nearLevel(levels)),
  ).filter(Number.isFinite);
  const scatterDb2 = (DB_PER_LN ** 2 * VARIANCE_INFLATION) / (2 * PEAK_BANDS * averages);
  return Math.sqrt(Math.max(0, robustSpread(ratiosDb, median(ratiosDb)) ** 2 - scatterDb2)) || 0;
}

/** Undefined if too little of the cell stands over its floor. */
export function cellTable(cells: Cells, { centre, levels, floor, noise }: MedianCell): CellTable | undefined {
  const { bands, binMps } = cells;
  const clutter = levels.map((level) => level - floor);
  const end = clutter.findIndex((level) => !(level > (floor + noise) / 2));
  if (end < PEAK_BANDS) return undefined;
  const [peakDb, slopeDb] = fitLine(
    bands.centres.slice(0, PEAK_BANDS),
    Float64Array.from(clutter.slice(0, PEAK_BANDS), toDb),
  );
  const topDb = Math.max(peakDb, toDb(clutter[0]));
  const peak = fromDb(topDb);
  // Bins −1 to 1 hold the AC part out to a bin and a half, as well as the line.
  const underLine = 3 * peak * fromDb(0.75 * Math.min(slopeDb, 0));
  const rounded = (value: number): number => Number(value.toPrecision(5));
  return {
    speedsMps: Array.from(bands.centres.subarray(0, end), (bin) => rounded(bin * binMps)),
    levelsDb: clutter.slice(0, end).map((level) => rounded(toDb(level) - topDb)),
    R: (Math.max(0, centre - underLine) * binMps) / peak,
    c: Math.min(topDb - toDb(floor), DEEPEST_FLOOR_DB),
    dcSpreadDb: dcSpreadDb(cells),
  };
}
