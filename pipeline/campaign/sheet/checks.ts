import { isBare } from '../../../src/formats/open.js';
import { groupBy, mean } from '../../../src/statistics/descriptive.js';
import { short } from '../../../src/text.js';
import type { CaseConditions, RecordingOptions, Task } from '../campaign.js';
import { columnName, flagName } from '../field.js';
import { squeeze } from './header.js';
import type { Problems } from './problems.js';
import type { ParsedRow } from './rows.js';

// Checks that look at more than one cell.

/** Sectors of one case are logged minutes apart, so their winds may differ a little. */
export const WIND_RATIO = 1.15;

export function caseKey(name: string | undefined): string | undefined {
  return name?.normalize('NFKC').toLowerCase();
}

export function poolCases(rows: readonly ParsedRow[], problems: Problems, notes: string[]): CaseConditions[] {
  return [
    ...groupBy(
      rows.filter((row) => row.values.case),
      (row) => caseKey(row.values.case),
    ).values(),
  ].map((group) => {
    const name = group[0].values.case ?? '';
    const [foliage, terrain] = (['foliage', 'terrain'] as const).map((key) => {
      const [first, ...others] = group.filter((row) => row.values[key]);
      for (const row of others.filter((each) => each.values[key] !== first.values[key])) {
        problems.add(
          row.number,
          key,
          `"${row.values[key]}", but row ${first.number} of case "${name}" has "${first.values[key]}": make them agree, or use another case`,
        );
      }
      return first?.values[key] ?? '';
    });
    const windy = group.filter((row) => row.values.windMph !== undefined);
    const winds = windy.map((row) => row.values.windMph ?? NaN);
    windy.forEach((row, i) => {
      if (Math.max(winds[i] / winds[0], winds[0] / winds[i]) <= WIND_RATIO) return;
      problems.add(
        row.number,
        'windMph',
        `${short(winds[i])} mph, but row ${windy[0].number} of case "${name}" has ${short(winds[0])} mph: make them agree, or use another case`,
      );
    });
    if (new Set(winds).size < 2) return { name, foliage, terrain, windMph: winds[0] };
    // Winds with a spread came from a log, and are expected to differ.
    if (windy.some((row) => row.values.windSpreadMph === undefined))
      notes.push(
        `The rows of case "${name}" differ a little in wind, so their mean, ${short(mean(winds))} mph, is used.`,
      );
    return { name, foliage, terrain, windMph: mean(winds) };
  });
}

/** Labels that differ only in punctuation or spacing are probably one label, mistyped. */
export function noteLookalikes(cases: readonly CaseConditions[], notes: string[]): void {
  for (const key of ['name', 'foliage', 'terrain'] as const) {
    for (const [first, second] of groupBy(new Set(cases.map((each) => each[key])), squeeze).values()) {
      if (second)
        notes.push(
          `"${first}" and "${second}" look alike, but are kept apart. If they are one, spell them the same.`,
        );
    }
  }
}

/** What is wrong or missing in one recording's options, as far as can be told without reading it. */
export function optionFaults({
  path,
  options,
}: Pick<Task, 'path' | 'options'>): [keyof RecordingOptions, string][] {
  const faults: [keyof RecordingOptions, string][] = [];
  const { rangeMinKm, rangeMaxKm, azimuthMinDeg = 0, azimuthMaxDeg = 360 } = options;
  if (azimuthMinDeg === azimuthMaxDeg)
    faults.push([
      'azimuthMaxDeg',
      `the window from ${azimuthMinDeg}° to ${azimuthMaxDeg}° is empty: leave both out to use every azimuth`,
    ]);
  if ((rangeMinKm ?? 0) >= (rangeMaxKm ?? Infinity))
    faults.push(['rangeMaxKm', `${rangeMaxKm} km is not beyond range_min_km, ${rangeMinKm ?? 0} km`]);
  const windowed = rangeMinKm !== undefined || rangeMaxKm !== undefined;
  const missing = (
    ['prtMs', 'wavelengthCm', ...(windowed ? (['gateSpacingM'] as const) : [])] as const
  ).filter((key) => options[key] === undefined);
  for (const key of missing.length && isBare(path) ? missing : []) {
    faults.push([
      key,
      `this format does not hold it: give ${columnName(key)} in the sheet, or --${flagName(key)}`,
    ]);
  }
  return faults;
}
