import { groupOf, type Constants } from '../../src/model/constants.js';
import { PUBLISHED } from '../../src/model/published.js';
import { compare, type Comparison } from '../../src/statistics/comparison.js';
import { rangeOf, regressCases, type Regression } from '../../src/statistics/regression.js';
import { RELATIONS, type CasePoint } from '../../src/statistics/relations.js';
import type { CaseConditions } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import type { Pooled } from './median.js';

// Stage 5: from the cases' medians to the constant table.

export interface Analysis {
  points: CasePoint[];
  regressions: Regression[];
  constants: Constants;
  /** With the published table. */
  comparisons: Comparison[];
}

type PooledCase = CaseConditions & Pick<Pooled, 'median' | 'cIsLowerBound'>;

function tableOf(regressions: readonly Regression[], settings: Settings): Constants {
  const valuesOf = ({ relation, values }: Regression): object =>
    Object.fromEntries(RELATIONS[relation].constants.map((name, i) => [name, values[i]]));
  const groups = (by: 'foliage' | 'terrain'): object =>
    Object.fromEntries(
      regressions
        .filter((regression) => RELATIONS[regression.relation].by === by)
        .map((regression) => {
          const [wind_min_mph, wind_max_mph] = rangeOf(regression, 'windMph') ?? [null, null];
          return [regression.label, { ...valuesOf(regression), wind_min_mph, wind_max_mph }];
        }),
    );
  const common = regressions
    .filter((regression) => !RELATIONS[regression.relation].by)
    .flatMap((regression) => Object.entries(valuesOf(regression)));
  return {
    dn_definition: settings.dnDefinition,
    ...Object.fromEntries(common),
    q0: settings.q0Db,
    foliage: groups('foliage'),
    terrain: groups('terrain'),
  } as Constants;
}

/** Published labels in the paper's order, then the campaign's own. */
function labelsOf(cases: readonly PooledCase[], by: 'foliage' | 'terrain'): string[] {
  const labels = [...new Set(cases.map((each) => each[by]))];
  return [
    ...Object.keys(PUBLISHED[by]).filter((label) => labels.includes(label)),
    ...labels.filter((label) => !groupOf<object>(PUBLISHED[by], label)),
  ];
}

export function regress(cases: readonly PooledCase[], settings: Settings): Omit<Analysis, 'comparisons'> {
  const points = cases.flatMap(({ name, foliage, terrain, windMph, median, cIsLowerBound }): CasePoint[] => {
    if (!median || windMph === undefined) return [];
    const { b, c, dn, f } = median.values;
    return [{ name, foliage, terrain, windMph, b, c, dn, f, errors: median.errors, cIsLowerBound }];
  });
  const regressions = regressCases(
    points,
    { foliage: labelsOf(cases, 'foliage'), terrain: labelsOf(cases, 'terrain') },
    settings,
  );
  return { points, regressions, constants: tableOf(regressions, settings) };
}

export function analyse(cases: readonly PooledCase[], settings: Settings): Analysis {
  const estimate = regress(cases, settings);
  return { ...estimate, comparisons: compare(estimate.regressions, { constants: PUBLISHED }, settings) };
}
