import type { DnDefinition } from '../model/dc.js';
import type { Interval } from '../statistics/interval.js';
import {
  counterpart,
  isAssumed,
  misplacedKnee,
  obstacle,
  referenceCurve,
  referenceValues,
  type Reference,
} from './reference.js';
import type { Regression } from './regression-result.js';
import { rangeOf } from './regression.js';
import { RELATIONS, type ConstantName, type Relation } from './relations.js';
import type { Remark } from './remark.js';
import { holm, testConstant, testCurve, type TestResult } from './significance.js';
import { REGRESSION } from './thresholds.js';

/** Empty when the reference has nothing for that label. */
export type Verdict = 'consistent' | 'differs' | 'undetermined' | 'assumed' | '';

/** One constant, or one whole curve, beside the reference's. */
export interface Comparison {
  name: ConstantName | 'f curve' | 'd_n curve';
  describes: Relation['describes'];
  foliage: string;
  terrain: string;
  value?: number;
  interval?: Interval;
  reference?: number;
  windsMph?: [number, number];
  cases?: number;
  /** At 95%, for this row alone. */
  verdict: Verdict;
  p?: number;
  /** Allowing for the number of comparisons (Holm). */
  pAdjusted?: number;
  dependsOnDn: boolean;
  remarks: Remark[];
}

export interface ComparisonOptions {
  dnDefinition: DnDefinition;
  /** Leaves out the radar's constants. */
  clutterOnly?: boolean;
}

/** Half-widths beyond which agreement says nothing: [absolute, share of the reference]. A misfit's part is not counted. */
// prettier-ignore
const TOO_WIDE: Record<Comparison['name'], [number, number]> = {
  b0: [5, 0], b1: [0.2, 0], c0: [3, 0], q0: [3, 0], c0_minus_q0: [3, 0], d0: [0, 1], d1: [0, 0.5], d2: [1, 0],
  f0: [0, 0.25], f1: [0, 0.25], 'd_n curve': [2, 0], 'f curve': [0, 0.25],
};

function judged(row: Comparison, { p, halfWidth, size }: TestResult): Comparison {
  if (p < REGRESSION.significance) return { ...row, p, verdict: 'differs' };
  const [absolute, share] = TOO_WIDE[row.name];
  if (halfWidth <= absolute + share * size) return { ...row, p, verdict: 'consistent' };
  return { ...row, p, verdict: 'undetermined', remarks: [...row.remarks, { kind: 'tooWide' }] };
}

/** A row with no test made yet. `compared` says whether the reference has a value for it. */
function untested(
  ours: Regression,
  name: Comparison['name'],
  compared: boolean,
  blocked?: Remark,
): Comparison {
  const { by, describes, needsDnDefinition } = RELATIONS[ours.relation];
  const assumed = isAssumed(ours);
  const remarks = ours.remarks.filter((remark) => {
    if (remark.kind === 'unbounded') return remark.constant === name;
    return remark.kind !== 'levelAtLimit' || name === 'd2';
  });
  if (ours.tied && ours.fit && describes === 'clutter')
    remarks.push({ kind: assumed ? 'followsSetting' : 'tiedKnee' });
  if (compared && blocked && !assumed) remarks.push(blocked);
  return {
    name,
    describes,
    foliage: by === 'foliage' ? ours.label : '',
    terrain: by === 'terrain' ? ours.label : '',
    ...(assumed && !ours.fit ? {} : { windsMph: rangeOf(ours, 'windMph'), cases: ours.cases.length }),
    verdict: assumed ? 'assumed' : compared ? 'undetermined' : '',
    dependsOnDn: needsDnDefinition,
    remarks,
  };
}

/** `blocked` says why no test can be made against this reference. */
function compareRegression(ours: Regression, reference: Reference, blocked?: Remark): Comparison[] {
  const relation = RELATIONS[ours.relation];
  const theirs = counterpart(reference, ours);
  const testable = !blocked && !ours.inDoubt && ours.draws.length > 0;
  const rows = referenceValues(reference.constants, ours).map((target, i) => {
    const row = {
      ...untested(ours, relation.constants[i], target !== undefined, blocked),
      value: ours.values[i] ?? undefined,
      interval: ours.intervals[i],
      reference: target,
    };
    if (!testable || target === undefined || row.value === undefined) return row;
    return judged(row, testConstant(ours, theirs, i, target));
  });
  if (!relation.by) return rows;

  const curve = referenceCurve(reference.constants, ours);
  const row = untested(ours, ours.relation === 'f' ? 'f curve' : 'd_n curve', curve !== undefined, blocked);
  if (!curve || !row.windsMph || !ours.fit) return [...rows, row];
  const windsMph: [number, number] = [
    Math.max(row.windsMph[0], curve.windsMph[0]),
    Math.min(row.windsMph[1], curve.windsMph[1]),
  ];
  if (windsMph[0] > windsMph[1])
    return [...rows, { ...row, remarks: [...row.remarks, { kind: 'noCommonWinds' }] }];
  if (!testable) return [...rows, row];
  const test = testCurve(ours, theirs, { fitted: ours.fit.values, reference: curve.values }, windsMph);
  return [...rows, judged({ ...row, windsMph }, test)];
}

/** Every constant and curve of a campaign beside a reference table's. */
export function compare(
  regressions: readonly Regression[],
  reference: Reference,
  { dnDefinition, clutterOnly }: ComparisonOptions,
): Comparison[] {
  const misplaced = misplacedKnee(regressions, reference);
  const rows = regressions.flatMap((ours) => {
    const ofRadar = RELATIONS[ours.relation].describes === 'radar';
    if (ofRadar && clutterOnly) return [];
    const blocked = obstacle(ours, reference, dnDefinition) ?? (ofRadar ? undefined : misplaced);
    return compareRegression(ours, reference, blocked);
  });
  const tested = rows.filter((row) => row.p !== undefined);
  holm(tested.map((row) => row.p ?? 1)).forEach((p, i) => (tested[i].pAdjusted = p));
  return rows;
}

export function isCurve(row: Comparison): boolean {
  return row.name.endsWith('curve');
}

/** The rows that still differ once the number of comparisons is allowed for. */
export function differences(rows: readonly Comparison[]): Comparison[] {
  return rows.filter((row) => (row.pAdjusted ?? 1) < REGRESSION.significance);
}
