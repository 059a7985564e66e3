import type { Estimate } from '../../../../src/cases/results.js';
import type { CsvRow } from '../../../campaign/sheet/csv-text.js';
import { FORMAT_VERSION } from '../../../version.js';
import type { CaseResult } from '../../results.js';

export const FILTERS_COLUMNS = [
  'case',
  'foliage',
  'terrain',
  'wind_mph',
  'filter',
  'pulses',
  ...['suppression_db', 'suppression_p10_db'].flatMap((name) => [name, `${name}_ci_low`, `${name}_ci_high`]),
  'is_lower_bound',
  'weather_loss_db',
  'passband_mps',
  'simulated',
  'format_version',
];

function withInterval(estimate: Estimate | undefined): (number | undefined)[] {
  return [estimate?.value, estimate?.interval?.[0], estimate?.interval?.[1]];
}

/** A row for each case and filter, by column. */
export function filterRows(cases: readonly CaseResult[]): CsvRow[] {
  return cases.flatMap(({ name, foliage, terrain, windMph, filters, simulated }) =>
    (filters?.rows ?? []).map((row) => {
      const cells = [
        ...[name, foliage, terrain, windMph, row.name, filters?.pulses],
        ...[row.suppressionDb, row.suppressionP10Db].flatMap(withInterval),
        ...[filters?.areLowerBounds, row.weatherLossDb, row.passbandMps, simulated, FORMAT_VERSION],
      ];
      return Object.fromEntries(FILTERS_COLUMNS.map((column, i) => [column, cells[i]]));
    }),
  );
}
