import { csvText } from '../../campaign/sheet/csv-text.js';
import { FORMAT_VERSION } from '../../version.js';
import type { CaseResult } from '../results.js';
import { CASE_COLUMNS, CONDITION_COLUMNS, type CaseColumn } from './case-columns.js';

// cases.csv, spectra.csv and shapes.csv.

type Cells = Record<string, ReturnType<CaseColumn['value']>>;

function cellsOf(each: CaseResult, columns: readonly CaseColumn[]): Cells {
  return Object.fromEntries(columns.map((column) => [column.name, column.value(each)]));
}

export function casesCsv(cases: readonly CaseResult[]): string {
  return csvText(cases.map((each) => cellsOf(each, CASE_COLUMNS)));
}

/** A table with several rows for each case. It has its header even if no case has a row. */
function rowsByCase(
  cases: readonly CaseResult[],
  columns: string[],
  rowsOf: (each: CaseResult) => Cells[],
): string {
  const rows = cases.flatMap((each) => {
    const common = {
      ...cellsOf(each, CONDITION_COLUMNS),
      simulated: each.simulated,
      format_version: FORMAT_VERSION,
    };
    return rowsOf(each).map((cells) => ({ ...cells, ...common }));
  });
  return csvText(rows, [
    ...CONDITION_COLUMNS.map(({ name }) => name),
    ...columns,
    'simulated',
    'format_version',
  ]);
}

export const SPECTRA_COLUMNS = [
  'velocity_mps',
  'measured_db',
  'lower_quartile_db',
  'upper_quartile_db',
  'fitted_db',
  'n_gates',
];

export function spectraCsv(cases: readonly CaseResult[]): string {
  return rowsByCase(
    cases,
    SPECTRA_COLUMNS,
    ({ spectrum }) =>
      spectrum?.velocitiesMps.map((velocityMps, i) => ({
        velocity_mps: velocityMps,
        measured_db: spectrum.medianDb[i],
        lower_quartile_db: spectrum.lowerQuartileDb[i],
        upper_quartile_db: spectrum.upperQuartileDb[i],
        fitted_db: spectrum.modelDb[i],
        n_gates: spectrum.gates,
      })) ?? [],
  );
}

export const SHAPES_COLUMNS = ['shape', 'best', 'residual_db', 'score', 'n_gates'];

/** Each parameter of any shape has a column of its own, which the other shapes leave empty. */
export function shapesCsv(cases: readonly CaseResult[]): string {
  const taken = [...CONDITION_COLUMNS.map(({ name }) => name), ...SHAPES_COLUMNS, 'units'];
  const columnFor = (name: string): string => (taken.includes(name) ? `parameter_${name}` : name);
  const parameterColumns = cases
    .flatMap(({ shapes }) => shapes?.results ?? [])
    .flatMap(({ parameters }) => parameters.map(({ name }) => columnFor(name)));
  return rowsByCase(
    cases,
    [...SHAPES_COLUMNS, ...new Set(parameterColumns), 'units'],
    ({ shapes }) =>
      shapes?.results.map(({ shape, parameters, residualDb, score }) => ({
        shape,
        best: shape === shapes.bestShape,
        residual_db: residualDb,
        score,
        n_gates: shapes.gates,
        ...Object.fromEntries(parameters.map(({ name, value }) => [columnFor(name), value])),
        units: parameters.map(({ name, unit }) => `${columnFor(name)}: ${unit || '1'}`).join('; '),
      })) ?? [],
  );
}
