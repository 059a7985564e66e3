import { range, tickStep } from 'd3-array';
import { NOTCH_STEPS, type GateMap } from '../../../src/figures/gate-map.js';
import { letterOf } from '../../../src/figures/letter-map.js';
import { quantile } from '../../../src/statistics/descriptive.js';
import type { GateTable } from '../../../src/gates/table.js';
import { STATUSES } from '../../../src/gates/status.js';
import { bearingDeg, turnDeg } from '../../../src/formats/angles.js';

const MAX_CELLS = 1300;
const MAX_AZIMUTHS = 40;

/** The values that one coordinate takes: their ends, and the finest step between neighbours. */
class Extent {
  low = Infinity;
  high = -Infinity;
  step = Infinity;

  include(value: number, before: number, leastStep: number): void {
    if (value < this.low) this.low = value;
    if (value > this.high) this.high = value;
    const step = Math.abs(value - before);
    if (step > leastStep && step < this.step) this.step = step;
  }

  /** At most `most` cells, each a whole number of steps wide so that no stripes appear. */
  cells(most: number): { start: number; size: number; count: number } {
    const steps = Math.round((this.high - this.low) / (this.step < Infinity ? this.step : 1));
    const step = steps ? (this.high - this.low) / steps : 1;
    const perCell = Math.ceil((steps + 1) / most);
    return { start: this.low - step / 2, size: perCell * step, count: Math.ceil((steps + 1) / perCell) };
  }
}

function notchLetters(sums: Float64Array, columns: number): GateMap['notches'] {
  const meansMps = range(sums.length / 2).map((cell) => sums[2 * cell] / sums[2 * cell + 1]);
  const topMps = quantile(meansMps.filter(Number.isFinite), 0.95);
  if (!(topMps > 0)) return undefined;
  // A round step, by which the widest cells take one of the last few letters.
  const stepMps = tickStep(0, topMps, NOTCH_STEPS - 2);
  const letters = meansMps.map((mps) =>
    mps >= 0 ? letterOf(Math.min(Math.floor(mps / stepMps), NOTCH_STEPS - 1)) : ' ',
  );
  return {
    stepMps,
    cells: range(0, letters.length, columns).map((first) => letters.slice(first, first + columns).join('')),
  };
}

/** Counts statuses, and averages the notch, in cells of azimuth and range, once it has surveyed how far the gates reach. */
export class MapBuilder {
  private readonly azimuths = new Extent();
  private readonly ranges = new Extent();
  private readonly gates = new Extent();
  private originDeg = NaN;
  private rangesKnown = true;
  private grid?: {
    rows: ReturnType<Extent['cells']>;
    columns: ReturnType<Extent['cells']>;
    counts: Uint32Array;
    /** For each cell, the sum of its usable gates' notches and then their number. */
    notches: Float64Array;
  };

  survey({ azimuthDeg, rangeKm, gate }: GateTable): void {
    if (Number.isNaN(this.originDeg)) this.originDeg = azimuthDeg[0];
    this.rangesKnown &&= !rangeKm.includes(NaN);
    for (let row = 0; row < gate.length; row++) {
      const before = Math.max(row - 1, 0);
      if (!row || azimuthDeg[row] !== azimuthDeg[before])
        this.azimuths.include(
          turnDeg(this.originDeg, azimuthDeg[row]),
          turnDeg(this.originDeg, azimuthDeg[before]),
          0.1,
        );
      this.ranges.include(rangeKm[row], rangeKm[before], 0);
      this.gates.include(gate[row], gate[before], 0);
    }
  }

  add(table: GateTable): void {
    if (!this.grid) {
      const rows = this.azimuths.cells(MAX_AZIMUTHS);
      const columns = (this.rangesKnown ? this.ranges : this.gates).cells(
        Math.min(MAX_CELLS / rows.count, 200),
      );
      const cells = rows.count * columns.count;
      this.grid = {
        rows,
        columns,
        counts: new Uint32Array(cells * STATUSES.length),
        notches: new Float64Array(2 * cells),
      };
    }
    const { rows, columns, counts, notches } = this.grid;
    const along = this.rangesKnown ? table.rangeKm : table.gate;
    for (let i = 0; i < along.length; i++) {
      const row = Math.floor((turnDeg(this.originDeg, table.azimuthDeg[i]) - rows.start) / rows.size);
      const column = Math.floor((along[i] - columns.start) / columns.size);
      const cell = row * columns.count + column;
      counts[cell * STATUSES.length + table.status[i]]++;
      if (STATUSES[table.status[i]] !== 'ok' || !(table.notch30Mps[i] >= 0)) continue;
      notches[2 * cell] += table.notch30Mps[i];
      notches[2 * cell + 1]++;
    }
  }

  finish(): GateMap | undefined {
    if (!this.grid) return undefined;
    const { rows, columns, counts, notches } = this.grid;
    let pooled = false;
    const cells = Array.from({ length: rows.count }, (_, row) => {
      let letters = '';
      for (
        let at = row * columns.count * STATUSES.length;
        letters.length < columns.count;
        at += STATUSES.length
      ) {
        let [best, total] = [0, 0];
        for (let code = 0; code < STATUSES.length; code++) {
          total += counts[at + code];
          if (counts[at + code] > counts[at + best]) best = code;
        }
        pooled ||= total > 1;
        letters += total ? letterOf(best) : ' ';
      }
      return letters;
    });
    const startDeg = bearingDeg(this.originDeg + rows.start);
    return {
      azimuthsDeg: [startDeg, startDeg + rows.size * rows.count],
      ranges: [columns.start, columns.start + columns.size * columns.count],
      rangeUnit: this.rangesKnown ? 'km' : 'gate',
      cells,
      pooled,
      notches: notchLetters(notches, columns.count),
    };
  }
}
