import { extent } from 'd3-array';
import type { DnDefinition } from '../model/dc.js';
import { bootstrap, type BootstrapOptions } from './bootstrap.js';
import { chooseCases, flawOf, FLAWS, type CasePoint, type Flaw } from './case-point.js';
import { polishDecay, type DecayFit } from './decay.js';
import { settleConstants } from './determined.js';
import type { Interval } from '../statistics/interval.js';
import { RELATION_NAMES, RELATIONS, type RelationName } from './relations.js';
import type { Remark } from './remark.js';
import type { Regression } from './regression-result.js';

export interface RegressionOptions extends BootstrapOptions {
  /** The height above the floor at which the knee was tied, or null if it was fitted. */
  q0Db: number | null;
  dnDefinition: DnDefinition;
}

function distinctX(name: RelationName, cases: readonly CasePoint[]): number {
  // Cases at one wind and foliage differ in f only by chance, which cannot give the slope of b.
  const { x } = RELATIONS[name];
  return new Set(cases.map((point) => (x === 'f' ? `${point.foliage} ${point.windMph}` : point[x]))).size;
}

function limitsOf(name: RelationName, dnDefinition: DnDefinition): Interval {
  if (name === 'P0') return [-Infinity, 0];
  const positive = name === 'b' || name === 'c' || (name === 'dn' && dnDefinition === 'density');
  return [positive ? 0 : -Infinity, Infinity];
}

/** Says which flawed cases a fit uses and which it leaves out, and whether it can then bear a verdict. */
function weighFlaws(
  name: RelationName,
  all: readonly CasePoint[],
  used: readonly CasePoint[],
): Pick<Regression, 'flaws' | 'inDoubt' | 'remarks'> {
  const having = (flaw: Flaw, cases: readonly CasePoint[]): string[] =>
    cases.filter((point) => flawOf(point, RELATIONS[name].needs) === flaw).map((point) => point.name);
  const unused = all.filter((point) => !used.includes(point));
  const flaws = FLAWS.filter((flaw) => having(flaw, used).length);
  const remarks: Remark[] = flaws.map((flaw) => ({ kind: 'restsOn', flaw }));
  for (const flaw of FLAWS) {
    const cases = having(flaw, unused);
    if (cases.length) remarks.push({ kind: 'leavesOut', flaw, cases });
  }
  return { flaws, inDoubt: flaws.length > 0, remarks };
}

/** Least squares for the decay of d_n, whose level d2 is itself a d_n, and so cannot lie under `least`. */
function finishDecay(x: number[], y: number[], start: number[], least: number): number[] {
  const [d0, d1, d2] = polishDecay(x, y, start);
  return d2 >= least ? [d0, d1, d2] : polishDecay(x, y, [d0, d1, least], true);
}

function fitGroup(
  name: RelationName,
  label: string,
  all: readonly CasePoint[],
  { q0Db, dnDefinition }: RegressionOptions,
): Regression {
  const relation = RELATIONS[name];
  const needed = relation.constants.length;
  const cases = chooseCases(all, relation.needs, (some) => distinctX(name, some) >= needed);
  const unfitted = (remark: Remark): Regression => ({
    relation: name,
    label,
    cases,
    limits: limitsOf(name, dnDefinition),
    tied: q0Db !== null,
    values: relation.constants.map(() => null),
    intervals: [],
    draws: [],
    flaws: [],
    inDoubt: false,
    remarks: [remark],
  });
  if (name === 'q0' && q0Db !== null) return { ...unfitted({ kind: 'setting' }), values: [q0Db] };
  const have = distinctX(name, cases);
  const weighed = weighFlaws(name, all, cases);
  if (have < needed) {
    const few = unfitted({ kind: 'tooFewWinds', needed, have });
    return {
      ...few,
      remarks: [...few.remarks, ...weighed.remarks.filter(({ kind }) => kind === 'leavesOut')],
    };
  }

  const x = cases.map((point) => point[relation.x]);
  const y = cases.map((point) => point[name]);
  const fit = relation.fitter(x)(Float64Array.from(y));
  const blank = unfitted({ kind: 'tooAlike' });
  if (!fit.values.every(Number.isFinite)) return blank;
  if (name === 'dn' && !fit.edge) fit.values = finishDecay(x, y, fit.values, blank.limits[0]);
  const result = { ...blank, fit, values: [...fit.values], ...weighed };
  if (cases.length === needed) result.remarks.push({ kind: 'noCaseToSpare' });
  return result;
}

function hasIntervals(regression: Regression): regression is Regression & { fit: DecayFit } {
  const { relation, fit, cases, flaws, tied } = regression;
  // A value that only completes the curve, or restates a setting, has no sampling distribution worth giving.
  if (flaws.includes('kneeHidden') || flaws.includes('kneeAbsent') || (tied && relation === 'P0'))
    return false;
  return fit !== undefined && cases.length > fit.values.length;
}

/**
 * The regressions of eq 4, by unweighted least squares on the cases' medians. `labels` lists every foliage and
 * terrain of the campaign, so that one with no usable case still gets its empty row.
 */
export function regressCases(
  cases: readonly CasePoint[],
  labels: Record<'foliage' | 'terrain', readonly string[]>,
  options: RegressionOptions,
): Regression[] {
  const regressions = RELATION_NAMES.flatMap((name) => {
    const { by } = RELATIONS[name];
    if (!by) return [fitGroup(name, '', cases, options)];
    return labels[by].map((label) => {
      const group = cases.filter((point) => point[by] === label);
      return fitGroup(name, label, group, options);
    });
  });
  const resampled = regressions.filter(hasIntervals);
  bootstrap(resampled, options).forEach((draws, i) => (resampled[i].draws = draws));
  return regressions.map(settleConstants);
}

/** A regression's curve from only some of its cases, with no intervals. It has none if they are too few. */
export function refitted(regression: Regression, keeps: (point: CasePoint) => boolean): Regression {
  const { relation: name } = regression;
  const relation = RELATIONS[name];
  const cases = regression.cases.filter(keeps);
  const fit =
    distinctX(name, cases) < relation.constants.length
      ? undefined
      : relation.fitter(cases.map((point) => point[relation.x]))(
          Float64Array.from(cases, (point) => point[name]),
        );
  return { ...regression, cases, fit, draws: [] };
}

export function rangeOf(regression: Regression, key: 'windMph' | 'f' | 'dn'): [number, number] | undefined {
  const [low, high] = extent(regression.cases, (point) => point[key]);
  return low === undefined ? undefined : [low, high];
}
