import type { Method } from '../fitting/options.js';
import { count, list } from '../text.js';
import type { DecayFit } from './decay.js';
import { drawMethodError } from './method-error.js';
import { groupBy } from './descriptive.js';
import { Random } from './random.js';
import { RELATION_NAMES, RELATIONS, type CasePoint, type RelationName } from './relations.js';
import { drawRepeats } from './bootstrap.js';
import { scatterSampler, type ScatterPoint } from './scatter.js';

/** One relation fitted to one group of cases. */
export interface Regression {
  relation: RelationName;
  /** The foliage or terrain; empty when the relation depends on neither. */
  label: string;
  cases: CasePoint[];
  /** Absent when the cases cannot determine a curve. */
  fit?: DecayFit;
  /** The constants. One that the cases cannot determine is null, even if the curve is known between them. */
  values: (number | null)[];
  /** Refits of simulated repeats of the campaign. Empty when there is no case to spare. */
  draws: DecayFit[];
  /** The fit rests on cases whose floor is hidden, as by receiver noise, so it supports no verdict. */
  floorHidden: boolean;
  notes: string[];
}

export interface RegressionOptions {
  method: Method;
  seed: number;
  /** Names the random stream, so that two campaigns under comparison draw independently. */
  stream?: string;
}

const DRAWS = 2000;

function distinctX(name: RelationName, cases: readonly CasePoint[]): number {
  // Cases at one wind and foliage differ in f only by chance, which cannot give the slope of b.
  const { x } = RELATIONS[name];
  return new Set(cases.map((point) => (x === 'f' ? `${point.foliage} ${point.windMph}` : point[x]))).size;
}

function fitGroup(name: RelationName, label: string, all: CasePoint[]): Regression {
  const relation = RELATIONS[name];
  const needed = relation.constants.length;
  const sound = all.filter((point) => !(relation.needsFloor && point.cIsLowerBound));
  const floorHidden = sound.length < all.length && distinctX(name, sound) < needed;
  const cases = floorHidden ? all : sound;
  const notes: string[] = [];
  const result = {
    relation: name,
    label,
    cases,
    values: relation.constants.map(() => null),
    draws: [],
    floorHidden,
    notes,
  };
  const have = distinctX(name, cases);
  if (have < needed) {
    notes.push(
      have
        ? `Needs usable cases at ${needed} different winds, and has ${have}.`
        : 'No case has a usable gate.',
    );
    return result;
  }
  if (floorHidden)
    notes.push(
      `Rests on cases whose floor is hidden, so it ${name === 'c' ? 'is only a lower bound' : 'may be biased'}.`,
    );
  const leftOut = all.filter((point) => !cases.includes(point));
  if (leftOut.length)
    notes.push(
      `Leaves out ${count(leftOut.length, 'case')} whose floor is hidden: ${list(
        leftOut.map((point) => point.name),
        3,
      )}.`,
    );
  if (cases.length === needed) notes.push('No case is to spare, so there is no interval.');

  const x = cases.map((point) => point[relation.x]);
  const y = cases.map((point) => point[name]);
  const fit = relation.fitter(x)(Float64Array.from(y));
  if (!fit.values.every(Number.isFinite))
    return { ...result, notes: ['The cases are too alike to determine it.'] };
  if (relation.polish && !fit.edge) fit.values = relation.polish(x, y, fit.values);
  return { ...result, fit, values: [...fit.values] };
}

/** Empties the constants of a decay that the cases do not show. */
function withholdUnseenDecay(regression: Regression): void {
  const { fit, draws, values, notes } = regression;
  if (regression.relation !== 'dn' || !fit) return;
  const rising = draws.filter((draw) => draw.values[0] * fit.values[0] < 0).length;
  if (fit.edge === 'slow' || fit.values[0] < 0) {
    values.fill(null);
    notes.push('d_n does not fall to a level over these winds. Add cases in light and in strong wind.');
  } else if (fit.edge === 'fast' || rising > 0.05 * draws.length) {
    values.fill(null, 0, 2);
    notes.push('d0 and d1 need d_n to stand clear of its level at two winds. Add cases in light wind.');
  }
}

function scatterPoints(
  regression: Regression,
  fit: DecayFit,
  occasions: Map<CasePoint, number>,
): ScatterPoint[] {
  const relation = RELATIONS[regression.relation];
  const known = regression.cases.map((point) => point.errors?.[relation.samplingError]);
  // A case with too few gates to resample is at least as uncertain as the worst of the others.
  const worst = Math.max(0, ...known.map((error) => error ?? 0));
  return regression.cases.map((point, i) => ({
    residual: point[regression.relation] - relation.curve(fit.values, point[relation.x]),
    design: relation.design(fit.values, point[relation.x]),
    samplingError: known[i] ?? worst,
    scatterScale: relation.scatterScale(point),
    byLogWind: relation.byLogWind(fit.values, point[relation.x]),
    occasion: occasions.get(point) ?? 0,
  }));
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
    if (!by) return [fitGroup(name, '', [...cases])];
    return labels[by].map((label) =>
      fitGroup(
        name,
        label,
        cases.filter((point) => point[by] === label),
      ),
    );
  });

  const sameWind = [...groupBy(cases, (point) => `${point.foliage} ${point.windMph}`).values()];
  const occasions = new Map(
    sameWind.flatMap((group, occasion) => group.map((point) => [point, occasion] as const)),
  );
  const spare = regressions.flatMap((regression) => {
    const { fit } = regression;
    if (!fit || regression.cases.length <= fit.values.length) return [];
    return [{ regression, fit, points: scatterPoints(regression, fit, occasions) }];
  });
  if (spare.length) {
    const sample = scatterSampler(
      RELATION_NAMES.map((name) => ({
        curves: spare.filter((each) => each.regression.relation === name).map((each) => each.points),
        sizes: RELATIONS[name].scatterSizes,
      })),
    );
    const random = new Random(options.seed, options.stream ?? '', 'scatter');
    const scatters = Array.from({ length: DRAWS }, () => ({
      scatter: sample(random),
      error: drawMethodError(options.method, random),
    }));
    for (const { regression, fit, points } of spare) {
      const own = new Random(options.seed, options.stream ?? '', regression.relation, regression.label);
      regression.draws = drawRepeats(regression, fit, points, scatters, own);
    }
  }
  regressions.forEach(withholdUnseenDecay);
  return regressions;
}

export function rangeOf(regression: Regression, key: 'windMph' | 'f' | 'dn'): [number, number] | undefined {
  const values = regression.cases.map((point) => point[key]);
  return values.length ? [Math.min(...values), Math.max(...values)] : undefined;
}
