import { METHOD_ERROR } from '../../src/cases/method-error.js';
import { logStretch, profileOf } from '../../src/cases/profile.js';
import { groupOf, type Constants } from '../../src/model/constants.js';
import { PUBLISHED } from '../../src/model/published.js';
import type { CasePoint } from '../../src/regression/case-point.js';
import type { Regression } from '../../src/regression/regression-result.js';
import { rangeOf, regressCases } from '../../src/regression/regression.js';
import { RELATIONS } from '../../src/regression/relations.js';
import type { CaseConditions } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import type { CaseResult } from './results.js';

// Stage 5: from the cases' medians to the constant table. judge.ts then compares them with a reference.

export interface Regressed {
  points: CasePoint[];
  regressions: Regression[];
  constants: Constants;
}

type PooledCase = CaseConditions &
  Pick<CaseResult, 'median' | 'cIsLowerBound' | 'tailHidden' | 'shapes' | 'residual'>;

function pointOf(each: PooledCase): CasePoint[] {
  const {
    name,
    foliage,
    terrain,
    windMph,
    windSpreadMph,
    median,
    cIsLowerBound,
    tailHidden,
    shapes,
    residual,
  } = each;
  if (!median || windMph === undefined) return [];
  const { values, errors, sizeErrors, misfitShifts, knee, dcRemoved } = median;
  const { b, c, dn, f, P0 } = values;
  const conditions = { name, foliage, terrain, windMph, windSpreadMph };
  const quality = { knee, dcRemoved, cIsLowerBound, tailHidden, modelFits: shapes?.modelFits };
  const logWidthOverFit = residual && logStretch(profileOf(values, residual), values);
  return [
    {
      ...conditions,
      b,
      c,
      dn,
      f,
      P0,
      q0: P0 + c,
      logWidthOverFit,
      errors,
      sizeErrors,
      misfitShifts,
      ...quality,
    },
  ];
}

/**
 * A regression's constants by name. Where the cases show a curve without determining its constants, the fit's own
 * values are kept apart as stand-ins, so that the table can still reproduce those cases' spectra.
 */
function entriesOf({ relation, values, fit, remarks }: Regression): object {
  const names = RELATIONS[relation].constants;
  const named = (numbers: readonly (number | null)[]): object =>
    Object.fromEntries(names.map((name, i) => [name, numbers[i]]));
  const standsIn = remarks.some(({ kind }) => kind === (relation === 'P0' ? 'noKnee' : 'unbounded'));
  return { ...named(values), ...(fit && standsIn ? { stand_ins: named(fit.values) } : {}) };
}

function tableOf(regressions: readonly Regression[], settings: Settings): Constants {
  const groups = (by: 'foliage' | 'terrain'): object =>
    Object.fromEntries(
      regressions
        .filter((regression) => RELATIONS[regression.relation].by === by)
        .map((regression) => {
          const [wind_min_mph, wind_max_mph] = rangeOf(regression, 'windMph') ?? [null, null];
          return [regression.label, { ...entriesOf(regression), wind_min_mph, wind_max_mph }];
        }),
    );
  // A tied knee lies q0 above the floor by definition, and so has no constant of its own.
  const common = regressions
    .filter(({ relation, tied }) => !RELATIONS[relation].by && !(tied && relation === 'P0'))
    .flatMap((regression) => Object.entries(entriesOf(regression)));
  const table = {
    dn_definition: settings.dnDefinition,
    ...Object.fromEntries(common),
    foliage: groups('foliage'),
    terrain: groups('terrain'),
  } as Constants;
  return { ...table, q0: table.q0 ?? NaN };
}

/** Published labels in the paper's order, then the campaign's own. */
function labelsOf(cases: readonly PooledCase[], by: 'foliage' | 'terrain'): string[] {
  const labels = [...new Set(cases.map((each) => each[by]))];
  return [
    ...Object.keys(PUBLISHED[by]).filter((label) => labels.includes(label)),
    ...labels.filter((label) => !groupOf<object>(PUBLISHED[by], label)),
  ];
}

export function regress(cases: readonly PooledCase[], settings: Settings): Regressed {
  const points = cases.flatMap(pointOf);
  const regressions = regressCases(
    points,
    { foliage: labelsOf(cases, 'foliage'), terrain: labelsOf(cases, 'terrain') },
    { ...settings, methodError: METHOD_ERROR[settings.method] },
  );
  return { points, regressions, constants: tableOf(regressions, settings) };
}
