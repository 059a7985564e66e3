import { CASE } from '../../src/cases/thresholds.js';
import type { CaseWarning } from '../../src/cases/warning.js';
import { PUBLISHED } from '../../src/model/published.js';
import type { MeasuredCase } from '../../src/regression/case-size.js';
import { testClaim, type Claim } from '../../src/regression/claim.js';
import { agreementByShift, betterShift, type Agreement } from '../../src/regression/clock-shift.js';
import { compare, type Comparison } from '../../src/regression/comparison.js';
import { leftOutModel, predictions, type Prediction } from '../../src/regression/prediction.js';
import type { Reference } from '../../src/regression/reference.js';
import type { Regression } from '../../src/regression/regression-result.js';
import { compareSizes, type CaseSize, type Sizes } from '../../src/regression/sizes.js';
import { billingsleyModel, tableModel } from '../../src/regression/spectrum-model.js';
import { suspectWinds } from '../../src/regression/suspect-winds.js';
import { constantsVerdict, type ConstantsVerdict } from '../../src/regression/verdict.js';
import { groupBy } from '../../src/statistics/descriptive.js';
import type { Settings } from '../campaign/settings.js';
import { adviseFilters, type FilterAdvice } from './filter-advice.js';
import type { Representative } from './median.js';
import { regress, type Regressed } from './regress.js';
import type { CaseResult, Results } from './results.js';

// The second half of stage 5: every size, test and verdict that the report and `validate` give, as data.

/** A case with what only its campaign or the reference can show. Its warnings include a suspect wind. */
export interface JudgedCase extends CaseResult {
  size?: CaseSize;
}

/** A single recording has no regressions, and so no constants or comparisons. */
export interface Analysis extends Regressed {
  cases: JudgedCase[];
  sizes: Sizes;
  comparisons: Comparison[];
  verdict: ConstantsVerdict;
  /** The best first. */
  predictions: Prediction[];
  claim?: Claim;
  filters?: FilterAdvice;
  /** How well the widths follow the wind log at each shift of its clock, and a shift that is clearly better than none. */
  clock: { agreements: Agreement[]; better?: ReturnType<typeof betterShift> };
}

export interface JudgeOptions {
  /** The published table, if not given. */
  reference?: Reference;
  /** Leaves out the radar's constants. */
  clutterOnly?: boolean;
}

type RadarCase = MeasuredCase & Pick<Representative, 'grid'> & { wavelengthCm: number };

function measuredCase({
  name,
  foliage,
  terrain,
  windMph,
  counts,
  median,
  residual,
  wavelengthCm = NaN,
}: CaseResult): RadarCase[] {
  if (!median || windMph === undefined) return [];
  const { values: shape, grid } = median;
  // A handful of gates may be the odd ones of their sector, which no interval of theirs can show.
  const errors = (counts.ok ?? 0) < CASE.fewGates ? undefined : median.sizeErrors;
  const dn = median.dcRemoved ? undefined : shape.dn;
  return [{ name, foliage, terrain, windMph, shape, residual, dn, errors, grid, wavelengthCm }];
}

function predictionsFor(
  cases: readonly RadarCase[],
  regressions: readonly Regression[],
  settings: Settings,
): Prediction[] {
  return predictions(cases, {
    published: tableModel(PUBLISHED),
    billingsley: (each) => billingsleyModel(each.wavelengthCm, settings.dnDefinition, each.grid)(each),
    own: leftOutModel(regressions),
  });
}

function clockTest({ cases, winds }: Pick<Results, 'cases' | 'winds'>): Analysis['clock'] {
  if (!winds?.log) return { agreements: [] };
  const used = groupBy(
    winds.recordings.filter(({ windMph }) => windMph !== undefined),
    (recording) => recording.case,
  );
  const widths = cases.flatMap(({ name, foliage, terrain, median }) => {
    const timesMs = (used.get(name) ?? []).flatMap(({ timeMs }) => timeMs ?? []);
    return median?.widthMps
      ? [{ timesMs, widthMps: median.widthMps, group: JSON.stringify([foliage, terrain]) }]
      : [];
  });
  const agreements = agreementByShift(winds.log.stretches, widths);
  return { agreements, better: betterShift(agreements) };
}

export function analyse(
  results: Pick<Results, 'cases' | 'settings' | 'single' | 'winds'>,
  { reference = { constants: PUBLISHED }, clutterOnly }: JudgeOptions = {},
): Analysis {
  const { cases, settings, single } = results;
  const regressed = regress(single ? [] : cases, settings);
  const comparisons = single ? [] : compare(regressed.regressions, reference, { ...settings, clutterOnly });
  const measured = cases.flatMap(measuredCase);
  const sizes = compareSizes(measured, reference, settings);
  const sizeOf = new Map(sizes.cases.map((size) => [size.name, size]));
  const suspects = suspectWinds(measured);
  const judged = ({ warnings = [], ...each }: CaseResult): JudgedCase => {
    const ofWind: CaseWarning[] = suspects.has(each.name)
      ? [{ kind: 'suspectWind', size: suspects.get(each.name) }]
      : [];
    return { ...each, size: sizeOf.get(each.name), warnings: [...ofWind, ...warnings] };
  };
  return {
    ...regressed,
    cases: cases.map(judged),
    sizes,
    comparisons,
    verdict: constantsVerdict(comparisons, sizes),
    predictions: predictionsFor(measured, regressed.regressions, settings),
    claim: testClaim(cases.flatMap(({ parabolaGain }) => parabolaGain ?? [])),
    filters: adviseFilters(cases, settings.suppressionDb),
    clock: clockTest(results),
  };
}
