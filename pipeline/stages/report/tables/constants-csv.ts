import type { CurvePoint } from '../../../../src/figures/relation.js';
import { PUBLISHED } from '../../../../src/model/published.js';
import { isCurve, type Comparison } from '../../../../src/regression/comparison.js';
import { referenceCurve } from '../../../../src/regression/reference.js';
import type { Regression } from '../../../../src/regression/regression-result.js';
import { RELATIONS } from '../../../../src/regression/relations.js';
import { csvText, type CsvRow } from '../../../campaign/sheet/csv-text.js';
import { FORMAT_VERSION } from '../../../version.js';
import { DN_CAVEAT, notesOn } from '../prose/remarks.js';

// constants.csv and curves.csv.

function columnFor(quantity: string): string {
  return { dn: 'd_n', windMph: 'wind_mph' }[quantity] ?? quantity;
}

function noteOf(row: Comparison): string {
  return [...notesOn(row), ...(row.dependsOnDn && row.verdict ? [DN_CAVEAT] : [])].join(' ');
}

export function constantRows(comparisons: readonly Comparison[], simulated: boolean): CsvRow[] {
  return comparisons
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
      describes: row.describes,
      simulated,
      note: noteOf(row),
      format_version: FORMAT_VERSION,
    }));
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
        row.name === `${columnFor(regression.relation)} curve` &&
        row.foliage === foliage &&
        row.terrain === terrain,
    );
    return curve.map(({ x, value, interval }) => ({
      curve: columnFor(regression.relation),
      foliage,
      terrain,
      against: columnFor(relation.x),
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
