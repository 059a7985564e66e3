import type { CurvePoint } from '../../../src/figures/relation.js';
import { STATUSES } from '../../../src/gates/status.js';
import { PUBLISHED } from '../../../src/model/published.js';
import { CASE_PARAMETERS } from '../../../src/gates/case-median.js';
import { isCurve, referenceCurve, type Comparison } from '../../../src/statistics/comparison.js';
import type { Regression } from '../../../src/statistics/regression.js';
import { RELATIONS } from '../../../src/statistics/relations.js';
import { gateCount, type Results } from '../results.js';
import { FORMAT_VERSION } from '../../version.js';
import { csvText } from '../../campaign/sheet/csv-text.js';
import { DN_CAVEAT } from './constant-table.js';
import { parameterName } from './quantities.js';

export function casesCsv({ cases }: Results): string {
  return csvText(
    cases.map(({ name, foliage, terrain, windMph, counts, median, cIsLowerBound, simulated, notes }) => ({
      case: name,
      foliage,
      terrain,
      wind_mph: windMph,
      n_gates: gateCount(counts),
      n_fitted: counts.ok ?? 0,
      ...Object.fromEntries(CASE_PARAMETERS.map((key) => [parameterName(key), median?.values[key]])),
      ...Object.fromEntries(
        CASE_PARAMETERS.flatMap((key) =>
          ['ci_low', 'ci_high'].map((end, i) => [
            `${parameterName(key)}_${end}`,
            median?.intervals?.[key][i],
          ]),
        ),
      ),
      ...Object.fromEntries((['S', 'P0', 'v0', 'R'] as const).map((key) => [key, median?.values[key]])),
      width_mps: median?.widthMps,
      ac_width_mps: median?.acWidthMps,
      points: median?.grid.points,
      c_is_lower_bound: cIsLowerBound,
      root_clamped: median?.rootClamped ?? false,
      ...Object.fromEntries(STATUSES.slice(1).map((status) => [`n_${status}`, counts[status] ?? 0])),
      simulated,
      note: notes.join(' '),
      format_version: FORMAT_VERSION,
    })),
  );
}

function noteOf(row: Comparison): string {
  return [...row.notes, ...(row.dependsOnDn && row.verdict ? [DN_CAVEAT] : [])].join(' ');
}

export function constantsCsv(comparisons: readonly Comparison[], simulated: boolean): string {
  return csvText(
    comparisons
      .filter((row) => !isCurve(row))
      .map((row) => ({
        constant: row.name,
        foliage: row.foliage,
        terrain: row.terrain,
        value: row.value,
        published: row.reference,
        ci_low: row.interval?.[0],
        ci_high: row.interval?.[1],
        verdict: row.verdict,
        p_value: row.p,
        p_adjusted: row.pAdjusted,
        wind_min_mph: row.windsMph?.[0],
        wind_max_mph: row.windsMph?.[1],
        n_cases: row.cases,
        simulated,
        note: noteOf(row),
        format_version: FORMAT_VERSION,
      })),
  );
}

export function curvesCsv(
  curves: readonly { regression: Regression; curve: CurvePoint[] }[],
  comparisons: readonly Comparison[],
  simulated: boolean,
): string {
  const rows = curves.flatMap(({ regression, curve }) => {
    const relation = RELATIONS[regression.relation];
    const [foliage, terrain] = (['foliage', 'terrain'] as const).map((by) =>
      relation.by === by ? regression.label : '',
    );
    const published = referenceCurve(PUBLISHED, regression);
    const whole = comparisons.find(
      (row) =>
        row.name === `${parameterName(regression.relation)} curve` &&
        row.foliage === foliage &&
        row.terrain === terrain,
    );
    return curve.map(({ x, value, interval }) => ({
      curve: parameterName(regression.relation),
      foliage,
      terrain,
      against: relation.x === 'windMph' ? 'wind_mph' : parameterName(relation.x),
      x,
      value,
      ci_low: interval?.[0],
      ci_high: interval?.[1],
      published: published && relation.curve(published.values, x),
      verdict: whole?.verdict,
      simulated,
      format_version: FORMAT_VERSION,
    }));
  });
  return csvText(rows, [
    'curve',
    'foliage',
    'terrain',
    'against',
    'x',
    'value',
    'ci_low',
    'ci_high',
    'published',
    'verdict',
    'simulated',
    'format_version',
  ]);
}
