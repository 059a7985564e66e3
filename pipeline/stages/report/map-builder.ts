import { statusLetter, type GateMap } from '../../../src/figures/gate-map.js';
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

/** Counts statuses in cells of azimuth and range, once it has surveyed how far the gates reach. */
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
      this.grid = { rows, columns, counts: new Uint32Array(rows.count * columns.count * STATUSES.length) };
    }
    const { rows, columns, counts } = this.grid;
    const along = this.rangesKnown ? table.rangeKm : table.gate;
    for (let i = 0; i < along.length; i++) {
      const row = Math.floor((turnDeg(this.originDeg, table.azimuthDeg[i]) - rows.start) / rows.size);
      const column = Math.floor((along[i] - columns.start) / columns.size);
      counts[(row * columns.count + column) * STATUSES.length + table.status[i]]++;
    }
  }

  finish(): GateMap | undefined {
    if (!this.grid) return undefined;
    const { rows, columns, counts } = this.grid;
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
        letters += total ? statusLetter(best) : ' ';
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
    };
  }
}
