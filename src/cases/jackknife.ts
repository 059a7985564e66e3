import { mean, quantiles } from '../statistics/descriptive.js';
import { NORMAL_95, student95 } from '../statistics/student.js';
import { resamplingBlocks } from './blocks.js';
import { CASE } from './thresholds.js';
import { valuesAt, type Column, type GateTable } from '../gates/table.js';

/** A median, and how far it moves when each block of gates is left out in turn. */
export interface BlockMedian {
  value: number;
  shifts: number[];
}

/** By row, 1 for each of some rows that lies above a value and −1 for each below. */
function sidesOf(column: Column, rows: readonly number[], value: number): Int8Array {
  const sides = new Int8Array(column.length);
  for (let i = 0; i < rows.length; i++) sides[rows[i]] = Math.sign(column[rows[i]] - value);
  return sides;
}

/** The block jackknife of one case. Neighbouring gates are correlated, so whole blocks of them are left out. */
export class Jackknife {
  /** Positions in the list of rows that it was made with. */
  readonly blocks: number[][];
  /** Raises the errors where the blocks share a beam whose gates are not independent. */
  private readonly inflation: number;

  constructor(
    table: GateTable,
    private readonly rows: readonly number[],
  ) {
    const { blocks, beams } = resamplingBlocks(valuesAt(table.azimuthDeg, rows), valuesAt(table.gate, rows));
    this.blocks = blocks;
    // Powers correlate as the square of what the amplitudes share.
    const correlation = mean(rows.map((row) => table.sharedFraction[row] ** 2));
    const elsewhereInBeam = rows.length / beams - rows.length / blocks.length;
    this.inflation = Math.sqrt(1 + correlation * elsewhereInBeam);
  }

  get hasEnoughBlocks(): boolean {
    return this.blocks.length >= CASE.leastBlocks;
  }

  /** The median of a column over some of the rows. Its shifts are taken to first order. */
  medianOf(column: Column, some: readonly number[]): BlockMedian {
    const [low, value, high] = quantiles(valuesAt(column, some), [
      0.5 - CASE.densityReach,
      0.5,
      0.5 + CASE.densityReach,
    ]);
    const perGate = (high - low) / (4 * CASE.densityReach * some.length);
    const sides = sidesOf(column, some, value);
    return { value, shifts: this.blocks.map((block) => -perGate * this.sumOver(block, sides)) };
  }

  private sumOver(block: readonly number[], byRow: Int8Array): number {
    let sum = 0;
    for (let i = 0; i < block.length; i++) sum += byRow[this.rows[block[i]]];
    return sum;
  }

  /** The standard error of a quantity, from its change without each block. */
  errorOf(shifts: readonly number[]): number {
    const n = this.blocks.length;
    return this.inflation * Math.hypot(...shifts) * Math.sqrt(n / (n - 1));
  }

  /** Half the width of a 95% interval, from a sampling error and the standard deviation of the method's own bias. */
  halfWidth(samplingError: number, bias = 0): number {
    return Math.hypot(student95(this.blocks.length - 1) * samplingError, NORMAL_95 * bias);
  }
}
