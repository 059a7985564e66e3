import type { Flaw } from './case-point.js';

/** A fact about a regression or a comparison that its reader should be told. The report puts it into words. */
export type Remark =
  | { kind: 'tooFewWinds'; needed: number; have: number }
  | { kind: 'restsOn'; flaw: Flaw }
  | { kind: 'leavesOut'; flaw: Flaw; cases: string[] }
  | { kind: 'unbounded'; constant: string; interval: [number, number] }
  /** How much further the floor lies below the peak than the reference's, for a knee tied to the floor. */
  | { kind: 'otherFloor'; gapDb: number }
  | { kind: 'otherQ0'; q0Db: number }
  | { kind: PlainRemark };

export type PlainRemark =
  | 'noCaseToSpare'
  | 'tooAlike'
  | 'noLevel'
  | 'noLightWind'
  | 'levelAtLimit'
  | 'noKnee'
  | 'tiedKnee'
  | 'setting'
  | 'followsSetting'
  | 'tooWide'
  | 'noCommonWinds'
  | 'otherDnDefinition'
  | 'referenceAssumed'
  | 'referenceInDoubt'
  | 'referenceHasNoInterval';
