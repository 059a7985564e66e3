import { count, list } from '../../../src/text.js';
import { differences, type Comparison } from '../../../src/statistics/comparison.js';

/** "f0 (full foliage)". */
export function rowTitle({ name, foliage, terrain }: Comparison): string {
  return foliage ? `${name} (${foliage} foliage)` : terrain ? `${name} (${terrain})` : name;
}

export interface Finding {
  outcome: 'differs' | 'consistent' | 'undetermined';
  headline: string;
  details: string[];
}

/** The comparison in plain words. `reference` completes "differs from …". */
export function finding(rows: readonly Comparison[], reference: string): Finding {
  const titles = (some: readonly Comparison[]): string => list(some.map(rowTitle));
  const withVerdict = (verdict: string): Comparison[] => rows.filter((row) => row.verdict === verdict);
  const firm = differences(rows);
  const chance = withVerdict('differs').filter((row) => !firm.includes(row));
  const consistent = withVerdict('consistent');
  const open = withVerdict('undetermined');
  const tests = count(rows.filter((row) => row.p !== undefined).length, 'comparison');

  const details: string[] = [];
  if (consistent.length) details.push(`Consistent at 95%: ${consistent.length} of ${tests}.`);
  if (chance.length)
    details.push(
      `Outside the 95% interval, but no further than chance allows in ${tests}: ${titles(chance)}.`,
    );
  if (open.length) details.push(`Undetermined: ${titles(open)}.`);
  if (withVerdict('').length) details.push(`Nothing to compare with: ${titles(withVerdict(''))}.`);
  if (rows.some((row) => row.dependsOnDn && row.p !== undefined)) {
    details.push(
      'The verdicts on c0, d0, d1, d2 and the d_n curves depend on our reading of d_n, which the paper does not define.',
    );
  }
  if (firm.length) {
    return {
      outcome: 'differs',
      headline: `This campaign differs from ${reference} in ${titles(firm)}, allowing for ${tests}.`,
      details,
    };
  }
  if (consistent.length) {
    return {
      outcome: 'consistent',
      headline: `This campaign shows no difference from ${reference}, allowing for ${tests}.`,
      details,
    };
  }
  return {
    outcome: 'undetermined',
    headline: `This campaign can neither confirm nor contradict ${reference}.`,
    details,
  };
}
