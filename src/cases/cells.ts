import { blank } from '../arrays.js';
import { fromDb } from '../decibels.js';
import { VARIANCE_INFLATION } from '../fitting/folded.js';
import { firstFarBand } from '../spectrum/background/floors.js';
import type { Bands } from '../spectrum/bands.js';
import type { GateTable } from '../gates/table.js';
import { acDb } from '../model/shape.js';
import { median } from '../statistics/descriptive.js';
import type { PooledGate } from './pool.js';

// The spectra of a case's cells as a radar would see them with no background: clutter and phase noise alone.

/** Linear, as shares of the cell's whole power in each bin. */
export interface CellSpectrum {
  /** The sum of bins −1, 0 and 1. */
  centre: number;
  /** The mean of +v and −v in each band. It can be negative, since the background is subtracted. */
  levels: number[];
  /** The white background that was subtracted. */
  noise: number;
}

/** One velocity grid's cells. `rows` are their places in the case's table. */
export interface Cells {
  bands: Bands;
  averages: number;
  binMps: number;
  rows: number[];
  spectra: CellSpectrum[];
}

function cellSpectrum(table: GateTable, { row, spectrum, unit, sideBins, skirt }: PooledGate): CellSpectrum {
  const { bands, binMps, power, background } = spectrum;
  const noise = fromDb(table.noiseDb[row]) / unit || 0;
  const skirtScale = fromDb(table.powerDb[row]) / unit;
  const fitted = (band: number): number => {
    const [a, b, f, S, P0, v0] = [table.a, table.b, table.f, table.S, table.P0, table.v0].map(
      (each) => each[row],
    );
    const clutterDb = table.peakDb[row] + acDb({ a, b, f, S, P0, v0 }, bands.centres[band] * binMps);
    return (fromDb(clutterDb) + fromDb(table.floorDb[row])) / unit;
  };
  const centre = fromDb(table.zeroBinDb[row]) / unit + sideBins - 3 * (noise + (background?.[0] ?? 0));
  const levels = blank(bands.count);
  let total = centre;
  for (let band = 0; band < bands.count; band++) {
    const measured = power[band] - (background ? background[band] : 0);
    // One clear side is enough. Where insects or a spur hide both, the gate's fit stands in.
    const seen = Math.min(1, (2 * bands.weights[band]) / bands.widths[band]);
    const level = seen < 1 ? seen * measured + (1 - seen) * fitted(band) : measured;
    levels[band] = level - noise + (skirt ? skirtScale * skirt[band] : 0);
    total += 2 * bands.widths[band] * levels[band];
  }
  for (let band = 0; band < bands.count; band++) levels[band] /= total;
  return { centre: centre / total, levels, noise: noise / total };
}

/** The gates must share one velocity grid. */
export function cellsOf(table: GateTable, gates: readonly PooledGate[]): Cells {
  const { bands, averages, binMps } = gates[0].spectrum;
  const rows = gates.map(({ row }) => row);
  return { bands, averages, binMps, rows, spectra: gates.map((gate) => cellSpectrum(table, gate)) };
}

/** The median cell, which is smooth where one gate is not. */
export interface MedianCell extends CellSpectrum {
  /** The level of the phase noise, which `levels` include. */
  floor: number;
  /** The clutter's share beyond the inner edge of each band, without that floor. */
  beyond: number[];
}

function floorOf(bands: Bands, { levels }: CellSpectrum): number {
  const first = firstFarBand(bands);
  let sum = 0;
  for (let band = first; band < bands.count; band++) sum += bands.widths[band] * levels[band];
  return sum / (bands.edges[bands.count] - bands.edges[first]);
}

/** It takes the median of the power beyond each speed, so that its notches are the medians of the cells' notches. */
export function medianCell({ bands, spectra }: Cells): MedianCell {
  const { count, widths } = bands;
  const floors = spectra.map((cell) => floorOf(bands, cell));
  const floor = Math.max(0, median(floors));
  const sums = new Float64Array(spectra.length);
  const [beyond, levels] = [blank(count + 1), blank(count)];
  beyond[count] = 0;
  for (let band = count - 1; band >= 0; band--) {
    for (let i = 0; i < sums.length; i++) sums[i] += 2 * widths[band] * (spectra[i].levels[band] - floors[i]);
    beyond[band] = Math.max(median(sums), beyond[band + 1]);
    levels[band] = floor + (beyond[band] - beyond[band + 1]) / (2 * widths[band]);
  }
  const centre = Math.max(0, 1 - beyond[0] - floor * bands.points);
  return { centre, levels, noise: median(spectra.map(({ noise }) => noise)), floor, beyond };
}

/**
 * The variance from dwell to dwell of Σ weights[band] · levels[band] in the median cell, over the square of that sum,
 * for weights that lie in the cell's tail. The cell's whole power scatters too, which every share of it inherits.
 */
export function shareVariance(
  { bands, averages }: Cells,
  { centre, levels, noise }: MedianCell,
  weights: ArrayLike<number>,
  sum: number,
): number {
  // The DC line beats with the AC part that lies under it.
  let variance = (3 * centre * levels[0]) / averages;
  for (let band = 0; band < bands.count; band++) {
    const change = (weights[band] / sum - 2 * bands.widths[band]) * (levels[band] + noise);
    variance += (VARIANCE_INFLATION * change * change) / (2 * averages * bands.widths[band]);
  }
  return variance;
}
