import { differences, type Comparison } from '../../../src/statistics/comparison.js';
import type { Interval } from '../../../src/statistics/interval.js';
import { short } from '../../../src/text.js';

// The constant table as text, the same for the terminal, the report and LaTeX.

export const DN_CAVEAT = 'Depends on our reading of d_n, which the paper does not define.';

export function intervalText(interval: Interval | undefined): string {
  const end = (value: number): string => (Number.isFinite(value) ? short(value) : value < 0 ? '-∞' : '∞');
  return interval ? `${end(interval[0])} to ${end(interval[1])}` : '';
}

export interface ConstantTable {
  head: string[];
  rows: string[][];
  /** What the marks after the verdicts mean. */
  footnotes: string[];
}

export function constantTable(comparisons: readonly Comparison[], referenceTitle: string): ConstantTable {
  const firm = differences(comparisons);
  const marks = new Map<string, number>();
  const markOf = (note: string): number => marks.get(note) ?? marks.set(note, marks.size + 1).size;
  const rows = comparisons.map((row) => {
    const notes = [
      ...(row.dependsOnDn && row.verdict ? [DN_CAVEAT] : []),
      ...(row.verdict === 'differs' && !firm.includes(row)
        ? ['Within what chance allows for this many comparisons.']
        : []),
      ...row.notes,
    ];
    return [
      row.name,
      row.foliage ? `${row.foliage} foliage` : row.terrain,
      short(row.value),
      intervalText(row.interval),
      short(row.reference),
      row.windsMph?.map((windMph) => short(windMph, 3)).join('–') ?? '',
      [row.verdict, notes.length ? `[${notes.map(markOf).join(', ')}]` : ''].join(' ').trim(),
    ];
  });
  const head = ['Constant', 'For', 'Value', '95% interval', referenceTitle, 'Winds (mph)', 'Verdict'];
  return { head, rows, footnotes: [...marks].map(([note, mark]) => `[${mark}] ${note}`) };
}

export const CONSTANT_UNITS =
  'b0, f0 and f1 are in dB per m/s; c0, d0, d2 and q0 in dB; d1 per mph; b1 has no unit.';
