import { statusLetter, type GateMap } from '../../../src/figures/gate-map.js';
import type { GateTable } from '../../../src/gates/table.js';
import { STATUSES } from '../../../src/gates/status.js';
import { bearingDeg, turnDeg } from '../../../src/formats/angles.js';
import type { Extent, MapExtent } from './map-extent.js';

const MAX_CELLS = 1300;
const MAX_AZIMUTHS = 40;

interface Cells {
  start: number;
  size: number;
  count: number;
}

/** At most `most` cells, each a whole number of steps wide so that no stripes appear. */
function cellsOf({ low, high, step: finest }: Extent, most: number): Cells {
  const steps = Math.round((high - low) / (finest < Infinity ? finest : 1));
  const step = steps ? (high - low) / steps : 1;
  const perCell = Math.ceil((steps + 1) / most);
  return { start: low - step / 2, size: perCell * step, count: Math.ceil((steps + 1) / perCell) };
}

interface Grid {
  rows: Cells;
  columns: Cells;
  counts: Uint32Array;
}

function gridOver({ azimuths, ranges, gates, rangesKnown }: MapExtent): Grid {
  const rows = cellsOf(azimuths, MAX_AZIMUTHS);
  const columns = cellsOf(rangesKnown ? ranges : gates, Math.min(MAX_CELLS / rows.count, 200));
  return { rows, columns, counts: new Uint32Array(rows.count * columns.count * STATUSES.length) };
}

/** Counts statuses in cells of azimuth and range. */
export class MapBuilder {
  private grid?: Grid;

  constructor(private readonly extent: MapExtent) {}

  add(table: GateTable): void {
    const { rows, columns, counts } = (this.grid ??= gridOver(this.extent));
    const along = this.extent.rangesKnown ? table.rangeKm : table.gate;
    for (let i = 0; i < along.length; i++) {
      const row = Math.floor((turnDeg(this.extent.originDeg, table.azimuthDeg[i]) - rows.start) / rows.size);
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
    const startDeg = bearingDeg(this.extent.originDeg + rows.start);
    return {
      azimuthsDeg: [startDeg, startDeg + rows.size * rows.count],
      ranges: [columns.start, columns.start + columns.size * columns.count],
      rangeUnit: this.extent.rangesKnown ? 'km' : 'gate',
      cells,
      pooled,
    };
  }
}
