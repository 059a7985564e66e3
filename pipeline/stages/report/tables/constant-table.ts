import { differences, type Comparison } from '../../../../src/regression/comparison.js';
import { short } from '../../../../src/text.js';
import { DN_CAVEAT, intervalText, notesOn, shownName } from '../prose/remarks.js';

// The constant table as text, the same for the terminal, the report and LaTeX.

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
  const clutterFirst = comparisons.toSorted((x, y) => x.describes.localeCompare(y.describes));
  const rows = clutterFirst.map((row) => {
    const notes = [
      ...(row.dependsOnDn && row.verdict ? [DN_CAVEAT] : []),
      ...(row.verdict === 'differs' && !firm.includes(row)
        ? ['Within what chance allows for this many comparisons.']
        : []),
      ...notesOn(row),
    ];
    return [
      shownName(row.name),
      row.describes === 'radar' ? 'this radar' : row.foliage ? `${row.foliage} foliage` : row.terrain,
      short(row.value),
      intervalText(row.interval),
      short(row.reference),
      row.windsMph?.map((windMph) => short(windMph, 3)).join('–') ?? '',
      [
        row.verdict,
        notes.length
          ? `[${notes
              .map(markOf)
              .sort((x, y) => x - y)
              .join(', ')}]`
          : '',
      ]
        .join(' ')
        .trim(),
    ];
  });
  const head = ['Constant', 'For', 'Value', '95% interval', referenceTitle, 'Winds (mph)', 'Verdict'];
  return { head, rows, footnotes: [...marks].map(([note, mark]) => `[${mark}] ${note}`) };
}

export const CONSTANT_UNITS =
  'b0, f0 and f1 are in dB per m/s; c0, q0, c0 − q0, d0 and d2 in dB; d1 per mph; b1 has no unit.';
