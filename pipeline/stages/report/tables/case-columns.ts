import { CASE_PARAMETERS } from '../../../../src/cases/median.js';
import type { Estimate } from '../../../../src/cases/results.js';
import { MEASURE_NAMES, NOTCHES } from '../../../../src/gates/measures.js';
import { GATE_COLUMNS } from '../../../../src/gates/columns.js';
import { STATUS_MEANINGS, STATUSES } from '../../../../src/gates/status.js';
import { FORMAT_VERSION } from '../../../version.js';
import type { JudgedCase } from '../../judge.js';
import { gateCount } from '../../results.js';
import { caseNotes } from '../prose/case-warnings.js';
import { parameterName, QUANTITIES, type QuantityName } from './quantities.js';

// Everything that is given for a case. cases.csv, the report's tables and the terminal all read these lists.

interface Described {
  name: string;
  unit: string;
  meaning: string;
}

export interface CaseColumn extends Described {
  value(each: JudgedCase): string | number | boolean | undefined;
}

/** A quantity with a 95% interval, which takes three columns. */
export interface CaseEstimate extends Described {
  of(each: JudgedCase): Estimate | undefined;
}

function known(name: QuantityName): Described {
  return { name, ...QUANTITIES[name] };
}

/** The median, if its knee is a result. A hidden or absent knee only completes the curve. */
function withKnee({ median }: JudgedCase): JudgedCase['median'] {
  return median?.knee === 'hidden' || median?.knee === 'absent' ? undefined : median;
}

/** The median, unless its DC line was removed before recording. */
function withDcLine({ median }: JudgedCase): JudgedCase['median'] {
  return median?.dcRemoved ? undefined : median;
}

export const PARAMETERS = CASE_PARAMETERS.map((key): CaseEstimate => ({
  ...known(parameterName(key)),
  of: (each) => {
    const median = key === 'd' || key === 'dn' ? withDcLine(each) : each.median;
    return median && { value: median.values[key], interval: median.intervals?.[key] };
  },
}));

function kneeEstimate(each: JudgedCase, key: 'P0' | 'q0'): Estimate | undefined {
  const median = withKnee(each);
  if (!median) return undefined;
  const { P0, c } = median.values;
  return { value: key === 'P0' ? P0 : P0 + c, interval: median.intervals?.[key] };
}

const P0: CaseEstimate = { ...known('P0'), of: (each) => kneeEstimate(each, 'P0') };
const Q0: CaseEstimate = {
  name: 'q0',
  unit: 'dB',
  meaning: 'height of the knee above the floor, P0 + c',
  of: (each) => kneeEstimate(each, 'q0'),
};
export const KNEE = [P0, Q0];

export const MEASURES = MEASURE_NAMES.map((key): CaseEstimate => ({
  ...known(GATE_COLUMNS[key].name),
  of: ({ measures }) => measures?.[key],
}));

export const WORST_CELLS = NOTCHES.map(([key, db]): CaseEstimate => ({
  name: `notch${db}_p90_mps`,
  unit: 'm/s',
  meaning: `half-width of the notch that suppresses the clutter by ${db} dB in nine cells of ten`,
  of: ({ worstCells }) => worstCells?.[key],
}));

/** How the case compares with the published model, and with a straight line. */
export const SIZES: CaseEstimate[] = [
  {
    name: 'width_ratio',
    unit: '',
    meaning: "the measured AC width over the published model's at this wind",
    of: ({ size }) => size?.width,
  },
  {
    name: 'd_n_difference',
    unit: 'dB',
    meaning: "the measured d_n less the published model's at this wind",
    of: ({ size }) => size?.dn,
  },
  {
    name: 'parabola_gain_db',
    unit: 'dB',
    meaning: 'the rms misfit that a parabola removes from a straight line, well above the floor',
    of: ({ parabolaGain }) => parabolaGain,
  },
];

function valueColumn(estimate: CaseEstimate): CaseColumn {
  return { ...estimate, value: (each) => estimate.of(each)?.value };
}

function intervalColumns(estimate: CaseEstimate): CaseColumn[] {
  return ['low', 'high'].map((end, i) => ({
    name: `${estimate.name}_ci_${end}`,
    unit: estimate.unit,
    meaning: `${end} end of the 95% interval of ${estimate.name}`,
    value: (each) => estimate.of(each)?.interval?.[i],
  }));
}

function column(name: string, unit: string, meaning: string, value: CaseColumn['value']): CaseColumn {
  return { name, unit, meaning, value };
}

/** The columns that every table of cases begins with. */
export const CONDITION_COLUMNS: CaseColumn[] = [
  { ...known('case'), value: (each) => each.name },
  column('foliage', '', 'foliage label, from the sheet', (each) => each.foliage),
  column('terrain', '', 'terrain label, from the sheet', (each) => each.terrain),
  column('wind_mph', 'mph', 'wind speed', (each) => each.windMph),
];

export const CASE_COLUMNS: CaseColumn[] = [
  ...CONDITION_COLUMNS,
  column('n_gates', '', 'gates examined', ({ counts }) => gateCount(counts)),
  column('n_fitted', '', 'gates in the median', ({ counts }) => counts.ok ?? 0),
  ...PARAMETERS.map(valueColumn),
  ...PARAMETERS.flatMap(intervalColumns),
  { ...known('S'), value: ({ median }) => median?.values.S },
  valueColumn(P0),
  { ...known('v0'), value: (each) => withKnee(each)?.values.v0 },
  { ...known('R'), value: (each) => withDcLine(each)?.values.R },
  { ...known('width_mps'), value: (each) => withDcLine(each)?.widthMps },
  { ...known('ac_width_mps'), value: ({ median }) => median?.acWidthMps },
  { ...known('points'), value: ({ median }) => median?.grid.points },
  column(
    'c_is_lower_bound',
    '',
    'the floor is hidden, so c and q0 are lower bounds',
    (each) => each.cIsLowerBound,
  ),
  column('root_clamped', '', 'the parabola never reaches P0', ({ median }) => median?.rootClamped ?? false),
  ...STATUSES.slice(1).map((status) =>
    column(
      `n_${status}`,
      '',
      `gates left out: ${STATUS_MEANINGS[status]}`,
      ({ counts }) => counts[status] ?? 0,
    ),
  ),
  column('knee', '', 'measured, tied, hidden or absent', ({ median }) => median?.knee),
  ...intervalColumns(P0),
  ...[Q0, ...MEASURES].flatMap((estimate) => [valueColumn(estimate), ...intervalColumns(estimate)]),
  column('best_shape', '', 'the shape with the best score', ({ shapes }) => shapes?.bestShape),
  column('misfit_db', 'dB', "rms of the gates' mean residual from eq 3", ({ shapes }) => shapes?.misfitDb),
  column('model_fits', '', 'whether the misfit is within its tolerance', ({ shapes }) => shapes?.modelFits),
  column('wind_spread_mph', 'mph', 'standard deviation of the logged wind', (each) => each.windSpreadMph),
  ...[...SIZES, ...WORST_CELLS].flatMap((estimate) => [valueColumn(estimate), ...intervalColumns(estimate)]),
  { ...known('simulated'), value: (each) => each.simulated },
  column('note', '', "the case's warnings", (each) => caseNotes(each).join(' ')),
  column('format_version', '', 'version of the layout of the result files', () => FORMAT_VERSION),
];
