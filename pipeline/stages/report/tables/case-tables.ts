import type { Knee } from '../../../../src/cases/results.js';
import { short } from '../../../../src/text.js';
import type { JudgedCase } from '../../judge.js';
import { KNEE, MEASURES, PARAMETERS, SIZES, WORST_CELLS, type CaseEstimate } from './case-columns.js';
import { intervalText } from '../prose/remarks.js';

// A case's numbers as text, the same for the terminal and the report.

const KNEE_NOTES: Record<Knee, Partial<Record<string, string>>> = {
  measured: {},
  tied: { P0: 'tied to the floor', q0: 'assumed' },
  hidden: { P0: 'under the floor', q0: 'under the floor', f: 'only bounded' },
  absent: { P0: 'the spectrum has no knee', q0: 'the spectrum has no knee' },
};

export function isLowerBound(each: JudgedCase, name: string): boolean {
  return each.cIsLowerBound && (name === 'c' || (name === 'q0' && each.median?.knee === 'measured'));
}

/** Why a number is missing, or what to bear in mind about it. */
function noteOn(each: JudgedCase, estimate: CaseEstimate): string {
  const { median } = each;
  const isMeasure = MEASURES.includes(estimate);
  if (median?.dcRemoved && (isMeasure || ['d', 'd_n'].includes(estimate.name)))
    return 'the DC line was removed';
  if (isMeasure) return estimate.of(each) ? '' : 'hidden by the floor';
  return [
    median && KNEE_NOTES[median.knee][estimate.name],
    isLowerBound(each, estimate.name) && 'a lower bound',
    median?.rootClamped && estimate.name === 'f' && 'an upper bound',
    each.tailHidden && ['f', 'P0'].includes(estimate.name) && 'may be biased: the floor is not level',
  ]
    .filter(Boolean)
    .join('; ');
}

/** A heading, then a row for each of a case's estimates. Empty if it has none. */
export function estimateRows(each: JudgedCase): string[][] {
  const estimates = [
    ...(each.median ? [...PARAMETERS, ...KNEE] : []),
    ...(each.measures ? MEASURES : []),
    ...[...WORST_CELLS, ...SIZES].filter((estimate) => estimate.of(each)),
  ];
  const rows = estimates.map((estimate) => {
    const { value, interval } = estimate.of(each) ?? {};
    return [estimate.name, short(value), intervalText(interval), estimate.unit, noteOn(each, estimate)];
  });
  const notesTitle = rows.some((row) => row[4]) ? 'Note' : '';
  return rows.length ? [['Parameter', 'Value', '95% interval', 'Unit', notesTitle], ...rows] : [];
}
