import { differences, type Comparison } from '../../../../src/regression/comparison.js';
import type { ConstantsVerdict } from '../../../../src/regression/verdict.js';
import { count, list } from '../../../../src/text.js';
import { shownName } from './remarks.js';

/** "f0 (full foliage)". */
export function rowTitle({ name, foliage, terrain }: Comparison): string {
  return foliage ? `${name} (${foliage} foliage)` : terrain ? `${name} (${terrain})` : shownName(name);
}

function titles(rows: readonly Comparison[]): string {
  return list(rows.map(rowTitle));
}

/** How the rows fared one by one. */
function tally(rows: readonly Comparison[], tests: string): string[] {
  const withVerdict = (verdict: string): Comparison[] => rows.filter((row) => row.verdict === verdict);
  const firm = differences(rows);
  const chance = withVerdict('differs').filter((row) => !firm.includes(row));
  const [consistent, open, unmatched] = ['consistent', 'undetermined', ''].map(withVerdict);
  const onDn = new Set(rows.filter((row) => row.dependsOnDn && row.p !== undefined).map((row) => row.name));
  return [
    consistent.length && `Consistent at 95%: ${consistent.length} of ${tests}.`,
    chance.length &&
      `Outside the 95% interval, but no further than chance allows in ${tests}: ${titles(chance)}.`,
    open.length && `Undetermined: ${titles(open)}.`,
    unmatched.length && `Nothing to compare with: ${titles(unmatched)}.`,
    onDn.size &&
      `These verdicts depend on our reading of d_n, which the paper does not define: ${list([...onDn].map(shownName))}.`,
  ].filter((sentence) => sentence !== 0);
}

/** The tests of the constants in plain words. `reference` completes "differ from those of …". */
export function constantSentences(
  rows: readonly Comparison[],
  { clutter, radar, tailOnly }: ConstantsVerdict,
  reference: string,
): Record<'summary' | 'tally', string[]> {
  const [ofClutter, ofRadar] = ['clutter', 'radar'].map((part) =>
    rows.filter((row) => row.describes === part),
  );
  const tests = count(rows.filter((row) => row.p !== undefined).length, 'comparison');
  const open = ofClutter.filter((row) => row.verdict === 'undetermined').length;
  const summary = [
    {
      differs: `Tested one by one, however small the gap, the clutter's constants differ from ${reference} in ${titles(differences(ofClutter))}, allowing for ${tests}.`,
      consistent: `Tested one by one, the clutter's constants show no difference from ${reference}, allowing for ${tests}${open ? `, but ${open} of its ${ofClutter.length} constants and curves could not be judged` : ''}.`,
      undetermined: `The clutter's constants can neither confirm nor contradict ${reference}.`,
    }[clutter],
    tailOnly &&
      'Only constants that rest on the tail differ, and the tops of the spectra agree. The paper drew that tail but never fitted it, so this contradicts nothing that it measured.',
    rows.some(({ remarks }) => remarks.some(({ kind }) => kind === 'otherFloor')) &&
      "The clutter's constants get no verdict, because a knee was tied to a floor unlike the other's.",
    radar === 'differs' &&
      `The radar differs in ${titles(differences(ofRadar))}, as another radar may. That is its floor, and says nothing against the clutter model: "validate --clutter-only" leaves it out.`,
  ];
  return { summary: summary.filter((sentence) => sentence !== false), tally: tally(rows, tests) };
}
