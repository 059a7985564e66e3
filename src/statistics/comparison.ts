import { groupOf, type Constants } from '../model/constants.js';
import type { DnDefinition } from '../model/dc.js';
import { percentileInterval, standardDeviation, type Interval } from './interval.js';
import { mean, median } from './descriptive.js';
import { rangeOf, type Regression } from './regression.js';
import { RELATIONS, type ConstantName, type RelationName } from './relations.js';
import { constantDraws, curveDraws } from './bootstrap.js';

/** Empty when the reference has nothing for that label. */
export type Verdict = 'consistent' | 'differs' | 'undetermined' | 'assumed' | '';

export interface Comparison {
  name: ConstantName | 'q0' | 'f curve' | 'd_n curve';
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
  notes: string[];
}

/** A table to compare with. Where it has regressions of its own, their uncertainty counts too. */
export interface Reference {
  constants: Constants;
  regressions?: Regression[];
}

export interface Assumptions {
  /** Null where the knee is fitted. */
  q0Db: number | null;
  dnDefinition: DnDefinition;
}

const SIGNIFICANCE = 0.05;

/** Half-widths beyond which agreement says nothing: [absolute, share of the reference]. */
// prettier-ignore
const TOO_WIDE: Record<ConstantName, [number, number]> = {
  b0: [5, 0], b1: [0.2, 0], c0: [3, 0], d0: [0, 1], d1: [0, 0.5], d2: [1, 0], f0: [0, 0.25], f1: [0, 0.25],
};
const CURVE_TOO_WIDE: Partial<Record<RelationName, [number, number]>> = { dn: [2, 0], f: [0, 0.25] };
const CURVE_POINTS = 9;

type Group = Partial<Record<ConstantName | 'wind_min_mph' | 'wind_max_mph', number | null>>;

function groupFor(
  constants: Constants,
  { relation, label }: Pick<Regression, 'relation' | 'label'>,
): Group | undefined {
  const { by } = RELATIONS[relation];
  return by ? groupOf<Group>(constants[by], label) : constants;
}

/** A table's constants for one regression, if it has them all, and the winds they hold for. */
export function referenceCurve(
  constants: Constants,
  regression: Pick<Regression, 'relation' | 'label'>,
): { values: number[]; windsMph: [number, number] } | undefined {
  const group = groupFor(constants, regression);
  const values = RELATIONS[regression.relation].constants.map((name) => group?.[name]);
  if (!values.every((value) => typeof value === 'number')) return undefined;
  return { values, windsMph: [group?.wind_min_mph ?? 0, group?.wind_max_mph ?? Infinity] };
}

/** Why a regression and the reference do not measure the same thing, if so. */
function obstacle(
  ours: Regression,
  theirs: Regression | undefined,
  { constants }: Reference,
  assumed: Assumptions,
): string | undefined {
  const { needsFloor, needsDnDefinition } = RELATIONS[ours.relation];
  if (needsFloor && ours.relation !== 'c' && assumed.q0Db !== null && constants.q0 !== assumed.q0Db)
    return `The reference assumes q0 = ${constants.q0}.`;
  if (needsDnDefinition && (constants.dn_definition ?? assumed.dnDefinition) !== assumed.dnDefinition) {
    return 'The reference uses the other reading of d_n.';
  }
  if (theirs?.floorHidden) return 'The reference rests on cases whose floor is hidden.';
  if (theirs && !theirs.draws.length) return 'The reference has too few cases for an interval.';
  return undefined;
}

function decide(row: Comparison, p: number, halfWidth: number, limit: number): void {
  row.p = Math.min(p, 1);
  row.verdict = p < SIGNIFICANCE ? 'differs' : halfWidth <= limit ? 'consistent' : 'undetermined';
  if (row.verdict === 'undetermined') row.notes.push('The interval is too wide to tell.');
}

function halfWidthOf(draws: Float64Array): number {
  const [low, high] = percentileInterval(draws);
  return (high - low) / 2;
}

/** Takes the reference and a further `offset` from some draws, in place. Two unbounded draws do not differ. */
function less(draws: Float64Array, reference: Float64Array | number, offset = 0): Float64Array {
  for (let i = 0; i < draws.length; i++)
    draws[i] = draws[i] - (typeof reference === 'number' ? reference : reference[i]) - offset || 0;
  return draws;
}

function countFrom(draws: Float64Array, least: number, sign = 1): number {
  let n = 0;
  for (let i = 0; i < draws.length; i++) if (sign * draws[i] >= least) n++;
  return n;
}

function keepLargest(largest: Float64Array, errors: Float64Array, spread: number): void {
  for (let i = 0; i < errors.length; i++) largest[i] = Math.max(largest[i], Math.abs(errors[i]) / spread);
}

function testConstant(row: Comparison, name: ConstantName, differences: Float64Array): void {
  const beyond = Math.min(countFrom(differences, 0), countFrom(differences, 0, -1));
  const [absolute, share] = TOO_WIDE[name];
  decide(
    row,
    (2 * beyond + 1) / (differences.length + 1),
    halfWidthOf(differences),
    absolute + share * Math.abs(row.reference ?? 0),
  );
}

/** The largest standardised gap between two curves over their common winds, against the same in the repeats. */
function testCurve(
  row: Comparison,
  ours: Regression,
  fitted: number[],
  theirs: Regression | undefined,
  reference: number[],
): void {
  const relation = RELATIONS[ours.relation];
  const [low, high] = row.windsMph ?? [NaN, NaN];
  const largest = new Float64Array(ours.draws.length);
  const halfWidths: number[] = [];
  const levels: number[] = [];
  let observed = 0;
  for (let step = 0; step < CURVE_POINTS; step++) {
    const windMph = low * (high / low) ** (step / (CURVE_POINTS - 1));
    const level = relation.curve(reference, windMph);
    const gap = relation.curve(fitted, windMph) - level;
    const errors = less(curveDraws(ours, windMph), theirs ? curveDraws(theirs, windMph) : level, gap);
    const spread = standardDeviation(errors);
    keepLargest(largest, errors, spread);
    observed = Math.max(observed, Math.abs(gap) / spread);
    halfWidths.push(2 * spread);
    levels.push(Math.abs(level));
  }
  const [absolute, share] = CURVE_TOO_WIDE[ours.relation] ?? [0, 0];
  const p = (countFrom(largest, observed) + 1) / (largest.length + 1);
  decide(row, p, median(halfWidths), absolute + share * mean(levels));
}

function compareRegression(ours: Regression, reference: Reference, assumed: Assumptions): Comparison[] {
  const relation = RELATIONS[ours.relation];
  const theirs = reference.regressions?.find(
    (each) => each.relation === ours.relation && each.label === ours.label,
  );
  const group = groupFor(reference.constants, ours);
  const blocked = obstacle(ours, theirs, reference, assumed);
  const testable = !blocked && !ours.floorHidden && ours.draws.length > 0;
  const rowFor = (name: Comparison['name'], compared: boolean): Comparison => ({
    name,
    foliage: relation.by === 'foliage' ? ours.label : '',
    terrain: relation.by === 'terrain' ? ours.label : '',
    windsMph: rangeOf(ours, 'windMph'),
    cases: ours.cases.length,
    verdict: compared ? 'undetermined' : '',
    dependsOnDn: relation.needsDnDefinition,
    notes: [...ours.notes, ...(compared && blocked ? [blocked] : [])],
  });

  const rows = relation.constants.map((name, index) => {
    const target = group?.[name] ?? undefined;
    const row = {
      ...rowFor(name, target !== undefined),
      value: ours.values[index] ?? undefined,
      reference: target,
    };
    if (row.value === undefined || !ours.draws.length) return row;
    const draws = constantDraws(ours, index);
    row.interval = percentileInterval(draws);
    if (testable && target !== undefined) {
      testConstant(row, name, less(draws, theirs ? constantDraws(theirs, index) : target));
    }
    return row;
  });
  if (!relation.by) return rows;

  const curve = referenceCurve(reference.constants, ours);
  const row = rowFor(ours.relation === 'f' ? 'f curve' : 'd_n curve', curve !== undefined);
  if (curve && row.windsMph && ours.fit) {
    const common: [number, number] = [
      Math.max(row.windsMph[0], curve.windsMph[0]),
      Math.min(row.windsMph[1], curve.windsMph[1]),
    ];
    if (common[0] > common[1]) row.notes.push('The two have no winds in common.');
    else if (testable)
      testCurve(Object.assign(row, { windsMph: common }), ours, ours.fit.values, theirs, curve.values);
  }
  return [...rows, row];
}

/** Holm's step-down adjustment, which holds however the comparisons are correlated. */
export function holm(ps: readonly number[]): number[] {
  const adjusted = [...ps];
  let highest = 0;
  [...ps.keys()]
    .sort((i, j) => ps[i] - ps[j])
    .forEach(
      (i, rank) => (adjusted[i] = highest = Math.min(1, Math.max(highest, (ps.length - rank) * ps[i]))),
    );
  return adjusted;
}

/** Every constant and curve of a campaign beside a reference table's. */
export function compare(
  regressions: readonly Regression[],
  reference: Reference,
  assumed: Assumptions,
): Comparison[] {
  const rows = regressions.flatMap((regression) => compareRegression(regression, reference, assumed));
  const tested = rows.filter((row) => row.p !== undefined);
  holm(tested.map((row) => row.p ?? 1)).forEach((p, i) => (tested[i].pAdjusted = p));
  const notes = ['A setting, not a measurement.'];
  const value = assumed.q0Db ?? undefined;
  return [
    ...rows,
    {
      name: 'q0',
      foliage: '',
      terrain: '',
      value,
      reference: reference.constants.q0,
      verdict: 'assumed',
      dependsOnDn: false,
      notes,
    },
  ];
}

export function isCurve(row: Comparison): boolean {
  return row.name.endsWith('curve');
}

/** The rows that still differ once the number of comparisons is allowed for. */
export function differences(rows: readonly Comparison[]): Comparison[] {
  return rows.filter((row) => (row.pAdjusted ?? 1) < SIGNIFICANCE);
}
