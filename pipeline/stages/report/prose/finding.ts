import { differences, type Comparison } from '../../../../src/regression/comparison.js';
import { count, list } from '../../../../src/text.js';
import type { CaseResult } from '../../results.js';
import { shownName } from './remarks.js';

/** "f0 (full foliage)". */
export function rowTitle({ name, foliage, terrain }: Comparison): string {
  return foliage ? `${name} (${foliage} foliage)` : terrain ? `${name} (${terrain})` : shownName(name);
}

export type Outcome = 'differs' | 'consistent' | 'undetermined';

export interface Finding {
  /** Of everything that was compared. */
  outcome: Outcome;
  /** Of the clutter's constants alone. */
  clutter: Outcome;
  /** Of c0 and q0, if they were compared. */
  radar?: Outcome;
  /** The cases that eq 3 does not describe. */
  misfits: string[];
  headline: string;
  details: string[];
}

function titles(rows: readonly Comparison[]): string {
  return list(rows.map(rowTitle));
}

function outcomeOf(rows: readonly Comparison[]): Outcome {
  if (differences(rows).length) return 'differs';
  return rows.some((row) => row.verdict === 'consistent') ? 'consistent' : 'undetermined';
}

export function misfitNames(cases: readonly Pick<CaseResult, 'name' | 'shapes'>[]): string[] {
  return cases.filter(({ shapes }) => shapes?.modelFits === false).map(({ name }) => name);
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

/** The comparison in plain words. `reference` completes "differs from …". */
export function finding(
  rows: readonly Comparison[],
  reference: string,
  cases: readonly Pick<CaseResult, 'name' | 'shapes'>[],
): Finding {
  const [ofClutter, ofRadar] = ['clutter', 'radar'].map((part) =>
    rows.filter((row) => row.describes === part),
  );
  const misfits = misfitNames(cases);
  // Agreement among the cases that fit cannot confirm a model that fails elsewhere in the same campaign.
  const clutter =
    misfits.length && outcomeOf(ofClutter) === 'consistent' ? 'undetermined' : outcomeOf(ofClutter);
  const radar = ofRadar.length ? outcomeOf(ofRadar) : undefined;
  const tests = count(rows.filter((row) => row.p !== undefined).length, 'comparison');

  const open = ofClutter.filter((row) => row.verdict === 'undetermined').length;
  const ofTheClutter = {
    differs: `This campaign's clutter differs from ${reference} in ${titles(differences(ofClutter))}, allowing for ${tests}.`,
    consistent: `This campaign's clutter shows no difference from ${reference}, allowing for ${tests}${open ? `, but ${open} of its ${ofClutter.length} constants and curves could not be judged` : ''}.`,
    undetermined: `This campaign can neither confirm nor contradict ${reference}${radar === 'differs' ? ' for the clutter' : ''}.`,
  }[clutter];
  const headline = [
    ofTheClutter,
    misfits.length &&
      `The quadratic model does not describe ${misfits.length} of its ${count(cases.length, 'case')}: ${list(misfits, 3)}.`,
    radar === 'differs' && `Its radar differs in ${titles(differences(ofRadar))}, as another radar may.`,
  ];
  const details = tally(rows, tests);
  if (radar === 'differs') {
    details.unshift(
      'c0 and q0 measure the radar\'s floor, so a difference in them says nothing against the clutter model. "validate --clutter-only" leaves them out.',
    );
  }
  if (rows.some(({ remarks }) => remarks.some(({ kind }) => kind === 'otherFloor')))
    details.unshift(
      "The clutter's constants get no verdict, because a knee was tied to a floor unlike the other's.",
    );
  const outcome = radar === 'differs' ? radar : clutter;
  return { outcome, clutter, radar, misfits, headline: headline.filter(Boolean).join(' '), details };
}
