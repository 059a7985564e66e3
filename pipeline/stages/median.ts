import { bisectLeft } from 'd3-array';
import { toDb } from '../../src/decibels.js';
import { caseMedian, type CaseMedian, type CaseValues, type MedianRows } from '../../src/cases/median.js';
import { parabolaGain } from '../../src/cases/claim.js';
import { medianWarnings } from '../../src/cases/median-warnings.js';
import { rangeShifts, type RangeShift } from '../../src/cases/ranges.js';
import { meanResidual, residualBySpeed } from '../../src/cases/residual.js';
import type { MeasuredSpectrum, ParabolaGain, Residual, ShapeComparison } from '../../src/cases/results.js';
import { LEAST_POINTS_PER_PULSE } from '../../src/filters/banded.js';
import { raised, type CaseWarning } from '../../src/cases/warning.js';
import { chooseGates, type Admission, type Choice } from '../../src/cases/rules.js';
import { diagnose } from '../../src/cases/diagnosis.js';
import { filterDesign, type FilterDesign } from '../../src/cases/filter-design.js';
import { Jackknife } from '../../src/cases/jackknife.js';
import { findKnee, type KneeFinding } from '../../src/cases/knee.js';
import { measuredSpectrum } from '../../src/cases/measured-spectrum.js';
import { GATE } from '../../src/gates/thresholds.js';
import type { CaseGates, PooledGate } from '../../src/cases/pool.js';
import { compareShapes } from '../../src/cases/shape-comparison.js';
import { sharedKneeMedian } from '../../src/cases/shared-knee-median.js';
import { gridAt, valuesAt, type GateTable } from '../../src/gates/table.js';
import { sameGrid, type VelocityGrid } from '../../src/model/dc.js';
import { clutterWidth } from '../../src/model/shape.js';
import { median as middleOf } from '../../src/statistics/descriptive.js';
import type { Settings } from '../campaign/settings.js';

// Stage 4: chooses one case's gates, and pools them.

/** A case's median. Its d and widths refer to `grid`. */
export interface Representative extends CaseMedian {
  grid: VelocityGrid;
  widthMps: number;
  acWidthMps: number;
}

/** The optional parts are absent when no gate is usable, and in the folders of releases that did not measure them. */
export interface Pooled extends Partial<FilterDesign> {
  median?: Representative;
  /** How well eq 3 and its rivals describe the case. */
  shapes?: ShapeComparison;
  residual?: Residual;
  /** The test of the paper's claim. Absent too if the case cannot make it. */
  parabolaGain?: ParabolaGain;
  spectrum?: MeasuredSpectrum;
  cIsLowerBound: boolean;
  /** The floor is not level, so f, S and P0 are in doubt. */
  tailHidden?: boolean;
  warnings?: CaseWarning[];
  /** Further warnings, which are already in words. */
  notes: string[];
}

/** Grids whose Nyquist velocities agree within this share count as one. */
const SAME_GRID = 0.01;

function commonestGrid(table: GateTable, rows: readonly number[]): { grid: VelocityGrid; mixed: boolean } {
  const grids: { grid: VelocityGrid; gates: number }[] = [];
  for (const row of rows) {
    const own = gridAt(table, row);
    const same = grids.find(({ grid }) => sameGrid(grid, own, SAME_GRID));
    if (same) same.gates++;
    else grids.push({ grid: own, gates: 1 });
  }
  return { grid: grids.sort((x, y) => y.gates - x.gates)[0].grid, mixed: grids.length > 1 };
}

/** The sampled gates that show the most of the tail, on their commonest grid. */
function deepSample({ table, sample }: CaseGates, { deepest, usable }: Choice): PooledGate[] {
  // A sample of a very large case can miss its few deepest gates.
  const among = (rows: readonly number[]): PooledGate[] =>
    sample.filter(({ row }) => rows[bisectLeft(rows, row)] === row);
  const gates = [deepest, usable].map(among).find((some) => some.length) ?? sample;
  const { grid } = commonestGrid(
    table,
    gates.map(({ row }) => row),
  );
  return gates.filter(({ row }) => sameGrid(gridAt(table, row), grid, SAME_GRID));
}

/**
 * The paper's method fits no tail. Its S is a root that can come out near 0 or be clamped there, and such a tail would
 * multiply the width. So the width takes the tail from the knee straight to where the spectra meet the floor.
 */
function withMeasuredTail(values: CaseValues, reachMps: number): CaseValues {
  const v0 = values.a > 0 ? Math.min(values.v0, values.b / values.a) : values.v0;
  const S = (toDb(GATE.meetingLevel) - values.c - values.P0) / (reachMps - v0);
  return { ...values, v0, S: S < 0 ? Math.max(S, -values.b) : -values.b };
}

function representative(
  table: GateTable,
  rows: MedianRows,
  grid: VelocityGrid,
  found: KneeFinding,
  ranges: readonly RangeShift[],
  settings: Settings,
): Representative {
  const knee = settings.q0Db === null ? found.knee : 'tied';
  const options = {
    ...settings,
    grid,
    knee,
    ranges,
    kneeBiasDb: knee === 'measured' ? found.biasDb : 0,
  } as const;
  const median =
    knee === 'tied' ? caseMedian(table, rows, options) : sharedKneeMedian(table, rows, found.gates, options);
  const spectrum =
    settings.method === 'paper'
      ? withMeasuredTail(median.values, middleOf(valuesAt(table.reachMps, rows.usable)))
      : median.values;
  return { ...median, grid, ...clutterWidth(spectrum, grid.nyquistMps) };
}

/** `admission` says which gates it took. */
export function poolCase(gates: CaseGates, settings: Settings): Pooled & { admission: Admission } {
  const { table } = gates;
  const choice = chooseGates(table, settings);
  const { admission } = choice;
  if (!choice.usable.length)
    return { admission, cIsLowerBound: false, notes: choice.withheld ? [choice.withheld] : [] };

  const { cIsLowerBound, tailHidden, dcRemoved, warnings } = diagnose(table, choice);
  const { grid, mixed } = commonestGrid(table, choice.usable);
  const rows = { ...choice, jackknife: new Jackknife(table, choice.usable) };
  const sample = deepSample(gates, choice);
  const knee = findKnee(sample, middleOf(valuesAt(table.P0, choice.deepest)), settings.engine);
  const residual = meanResidual(knee.gates);
  const shapes = compareShapes(knee, residual, settings);
  const median = {
    ...representative(table, rows, grid, knee, rangeShifts(knee.gates, residual, settings.engine), settings),
    ...(dcRemoved && { dcRemoved }),
  };
  const design = dcRemoved ? undefined : filterDesign(table, choice, sample, settings.filterPulses);
  return {
    admission,
    median,
    ...(design ?? { measures: {} }),
    shapes,
    residual: residualBySpeed(residual, knee.gates[0]),
    parabolaGain: tailHidden ? undefined : parabolaGain(knee.gates, table.gate.length, rows.jackknife),
    spectrum: measuredSpectrum(table, sample, median.values, choice),
    cIsLowerBound,
    tailHidden,
    warnings: [
      ...warnings,
      ...medianWarnings({ median, shapes, knee, mixedGrids: mixed, q0Db: settings.q0Db }),
      ...raised(
        design?.filters.rows.length === 0 && {
          kind: 'noFilters',
          size: grid.points / LEAST_POINTS_PER_PULSE,
        },
      ),
    ],
    notes: [],
  };
}
