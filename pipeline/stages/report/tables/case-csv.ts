import { csvText } from '../../../campaign/sheet/csv-text.js';
import { FORMAT_VERSION } from '../../../version.js';
import type { JudgedCase } from '../../judge.js';
import { CASE_COLUMNS, CONDITION_COLUMNS, type CaseColumn } from './case-columns.js';

// cases.csv, spectra.csv and shapes.csv.

type Cells = Record<string, ReturnType<CaseColumn['value']>>;

function cellsOf(each: JudgedCase, columns: readonly CaseColumn[]): Cells {
  return Object.fromEntries(columns.map((column) => [column.name, column.value(each)]));
}

export function caseRows(cases: readonly JudgedCase[]): Cells[] {
  return cases.map((each) => cellsOf(each, CASE_COLUMNS));
}

export const SPECTRA_COLUMNS = [
  'case',
  'velocity_mps',
  'measured_db',
  'lower_quartile_db',
  'upper_quartile_db',
  'fitted_db',
  'n_gates',
  'simulated',
  'format_version',
];

export function spectraCsv(cases: readonly JudgedCase[]): string {
  const rows = cases.flatMap(
    ({ name, spectrum, simulated }) =>
      spectrum?.velocitiesMps.map((velocityMps, i) => ({
        case: name,
        velocity_mps: velocityMps,
        measured_db: spectrum.medianDb[i],
        lower_quartile_db: spectrum.lowerQuartileDb[i],
        upper_quartile_db: spectrum.upperQuartileDb[i],
        fitted_db: spectrum.modelDb[i],
        n_gates: spectrum.gates,
        simulated,
        format_version: FORMAT_VERSION,
      })) ?? [],
  );
  return csvText(rows, SPECTRA_COLUMNS);
}

const FIRST_COLUMNS = [
  ...CONDITION_COLUMNS.map(({ name }) => name),
  'shape',
  'best',
  'residual_db',
  'score',
  'n_gates',
];
const LAST_COLUMNS = ['units', 'simulated', 'format_version'];
/** Between the first and the last, each parameter of any shape has a column, which the other shapes leave empty. */
export const SHAPES_COLUMNS = [...FIRST_COLUMNS, ...LAST_COLUMNS];

function parameterColumn(name: string): string {
  return SHAPES_COLUMNS.includes(name) ? `parameter_${name}` : name;
}

function shapeCells(each: JudgedCase): Cells[] {
  const { shapes, simulated } = each;
  if (!shapes) return [];
  return shapes.results.map(({ shape, parameters, residualDb, score }) => ({
    ...cellsOf(each, CONDITION_COLUMNS),
    shape,
    best: shape === shapes.bestShape,
    residual_db: residualDb,
    score,
    n_gates: shapes.gates,
    ...Object.fromEntries(parameters.map(({ name, value }) => [parameterColumn(name), value])),
    units: parameters.map(({ name, unit }) => `${parameterColumn(name)}: ${unit || '1'}`).join('; '),
    simulated,
    format_version: FORMAT_VERSION,
  }));
}

export function shapesCsv(cases: readonly JudgedCase[]): string {
  const rows = cases.flatMap(shapeCells);
  const parameters = new Set(rows.flatMap(Object.keys).filter((name) => !SHAPES_COLUMNS.includes(name)));
  return csvText(rows, [...FIRST_COLUMNS, ...parameters, ...LAST_COLUMNS]);
}
