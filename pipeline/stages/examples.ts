import type { Status } from '../../src/gates/status.js';
import { rowsWith, valuesAt, type GateTable } from '../../src/gates/table.js';
import { median } from '../../src/statistics/descriptive.js';

// The few whole periodograms that are kept with a recording's fits, so that the report needs no I/Q.

export interface Example {
  row: number;
  /** The whole periodogram, in transform order. */
  power: Float64Array;
  averages: number;
}

const REJECTED: readonly Status[] = ['contaminated', 'dc_only', 'unresolved', 'not_converged', 'weak'];
const KINDS_OF_REJECTED = 2;

/** The candidate nearest the middle of some rows: in b and c, or failing a fit in power. */
function typical(table: GateTable, rows: readonly number[], candidates: readonly Example[]): Example {
  const [b, c, powerDb] = [table.b, table.c, table.powerDb].map((column) =>
    median(valuesAt(column, rows).filter(Number.isFinite)),
  );
  const distance = ({ row }: Example): number =>
    Number.isNaN(table.b[row])
      ? 10 + Math.abs(table.powerDb[row] - powerDb)
      : Math.abs(table.b[row] / b - 1) / 0.15 + Math.abs(table.c[row] - c) / 2;
  return candidates.reduce((best, each) => (distance(each) < distance(best) ? each : best));
}

/** A typical usable gate, and one each of the commonest kinds of rejected gate. */
export function chooseExamples(table: GateTable, candidates: readonly Example[]): Example[] {
  const groupOf = (status: Status): { rows: number[]; own: Example[] }[] => {
    const rows = rowsWith(table, status);
    const own = candidates.filter(({ row }) => table.status[row] === table.status[rows[0]]);
    return own.length ? [{ rows, own }] : [];
  };
  const rejected = REJECTED.flatMap(groupOf).sort((x, y) => y.rows.length - x.rows.length);
  return [...groupOf('ok'), ...rejected.slice(0, KINDS_OF_REJECTED)].map(({ rows, own }) =>
    typical(table, rows, own),
  );
}
