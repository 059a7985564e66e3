import type { CasePoint, Flaw } from './case-point.js';
import type { DecayFit } from './decay.js';
import type { Interval } from '../statistics/interval.js';
import type { RelationName } from './relations.js';
import type { Remark } from './remark.js';

/** One relation fitted to one group of cases. */
export interface Regression {
  relation: RelationName;
  /** The foliage or terrain; empty when the relation depends on neither. */
  label: string;
  /** Those that the fit uses. */
  cases: CasePoint[];
  /** The values that the fitted quantity can take. */
  limits: Interval;
  /** Whether the cases' knees were tied to the floor. */
  tied: boolean;
  /** Absent when the cases cannot determine a curve. */
  fit?: DecayFit;
  /** The constants. One that the cases cannot determine is null, even if the curve is known between them. */
  values: (number | null)[];
  intervals: (Interval | undefined)[];
  /** The fits of the bootstrap's replicates. Empty when there are no intervals. */
  draws: DecayFit[];
  /** The flaws of the cases that it had to use for want of others. */
  flaws: Flaw[];
  /** It supports no verdict. */
  inDoubt: boolean;
  remarks: Remark[];
}
