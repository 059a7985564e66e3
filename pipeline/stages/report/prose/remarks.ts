import type { Flaw } from '../../../../src/regression/case-point.js';
import type { Comparison } from '../../../../src/regression/comparison.js';
import type { Interval } from '../../../../src/statistics/interval.js';
import type { PlainRemark, Remark } from '../../../../src/regression/remark.js';
import { count, list, short } from '../../../../src/text.js';

// What the regressions and comparisons have to say, in words.

export const DN_CAVEAT = 'Depends on our reading of d_n, which the paper does not define.';

export function intervalText(interval: Interval | undefined): string {
  const end = (value: number): string => (Number.isFinite(value) ? short(value) : value < 0 ? '-∞' : '∞');
  return interval ? `${end(interval[0])} to ${end(interval[1])}` : '';
}

/** For each flaw: what completes "cases …", and what it does to a constant that rests on them. */
const FLAW_WORDS: Record<Flaw, [which: string, effect: string]> = {
  tailHidden: ['whose floor is not level', 'may be biased'],
  floorHidden: ['whose floor is hidden', 'may be biased'],
  kneeAbsent: ['whose spectrum has no knee', 'is not to be trusted'],
  dcRemoved: ['whose DC line was removed before recording', 'is not to be trusted'],
  kneeHidden: ['whose knee lies under the floor', 'is not to be trusted: their f is only bounded'],
};

const PLAIN_WORDS: Record<PlainRemark, string> = {
  noCaseToSpare: 'No case is to spare, so there is no interval.',
  tooAlike: 'The cases are too alike to determine it.',
  noLevel: 'd_n does not fall to a level over these winds. Add cases in light and in strong wind.',
  noLightWind: 'd0 and d1 need d_n to stand clear of its level at two winds. Add cases in light wind.',
  levelAtLimit: 'Held at 0, since d_n cannot be negative.',
  noKnee: 'No case shows its knee: it lies under the floor, or the spectrum has none.',
  tiedKnee: "Depends on the radar's floor, to which the knee was tied.",
  setting: 'A setting, not a measurement.',
  followsSetting: 'Follows from c0 and the assumed q0, so it is no measurement of the clutter.',
  tooWide: 'The interval is too wide to tell.',
  noCommonWinds: 'The two have no winds in common.',
  otherDnDefinition: 'The reference uses the other reading of d_n.',
  referenceAssumed: 'The reference tied its knee to the floor, and did not measure this.',
  referenceInDoubt: 'The reference rests on cases whose floor, tail or knee is hidden.',
  referenceHasNoInterval: 'The reference has too few cases for an interval.',
};

/** `ofRadar` is set for c0 and q0, which a hidden floor can only lower. */
export function remarkText(remark: Remark, ofRadar: boolean): string {
  switch (remark.kind) {
    case 'tooFewWinds':
      return remark.have
        ? `Needs usable cases at ${remark.needed} different winds, and has ${remark.have}.`
        : 'No case is usable.';
    case 'restsOn': {
      const [which, effect] = FLAW_WORDS[remark.flaw];
      const lowerBound = ofRadar && remark.flaw === 'floorHidden';
      return `Rests on cases ${which}, so it ${lowerBound ? 'is only a lower bound' : effect}.`;
    }
    case 'leavesOut':
      return `Leaves out ${count(remark.cases.length, 'case')} ${FLAW_WORDS[remark.flaw][0]}: ${list(remark.cases, 3)}.`;
    case 'unbounded':
      return `The cases do not bound ${remark.constant}: its interval is ${intervalText(remark.interval)}. Add cases in light wind.`;
    case 'otherFloor':
      return `A knee was tied to the floor, and lies ${short(Math.abs(remark.gapDb), 2)} dB ${remark.gapDb > 0 ? 'lower' : 'higher'} here than in the reference. That alone can move this constant: fit the knee, as a run does by default.`;
    case 'otherQ0':
      return `The reference assumes q0 = ${short(remark.q0Db)}.`;
    default:
      return PLAIN_WORDS[remark.kind];
  }
}

export function notesOn({ remarks, describes }: Comparison): string[] {
  return remarks.map((remark) => remarkText(remark, describes === 'radar'));
}

/** A constant's name as people read it. Files that programs read keep the plain name. */
export function shownName(name: string): string {
  return name.replace('_minus_', ' − ');
}
