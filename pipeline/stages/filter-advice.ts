import { greatest } from 'd3-array';
import type { CaseFilter } from '../../src/cases/filters.js';
import { CASE } from '../../src/cases/thresholds.js';
import { InputError } from '../../src/errors.js';
import { filterBank } from '../../src/filters/bank.js';
import { mildest } from '../../src/filters/choice.js';
import { gaussianSpectrum, modelSpectrum } from '../../src/filters/modelled.js';
import { suppressionsDb, type SymmetricSpectrum } from '../../src/filters/suppression.js';
import { evaluateConstants } from '../../src/model/constants.js';
import { PUBLISHED } from '../../src/model/published.js';
import { groupBy } from '../../src/statistics/descriptive.js';
import type { CaseResult } from './results.js';

// Part of stage 5: which clutter filter each case needs.

export interface FilterNeed extends Pick<CaseResult, 'name' | 'foliage' | 'terrain' | 'windMph'> {
  /** For each family, its mildest filter that reaches the target in nine cells of ten. */
  choices: { family: string; row: CaseFilter | undefined }[];
  /** Where none does: the most that any gives in nine cells of ten, and what stands in the way. */
  shortfall?: { bestDb: number | undefined; cause: 'phaseNoise' | 'background' | 'width' };
}

/** One case's filters, with what each would give by the published model and by a Gaussian of the measured width. */
export interface FilterCurves {
  name: string;
  rows: (CaseFilter & { publishedDb?: number; gaussianDb?: number })[];
}

export interface FilterAdvice {
  targetDb: number;
  pulses: number;
  needs: FilterNeed[];
  /** For the windiest case of each foliage, which asks the most of a filter. */
  curves: FilterCurves[];
}

const MOST_CURVES = 3;

function needOf(
  { name, foliage, terrain, windMph, filters, cIsLowerBound }: CaseResult,
  targetDb: number,
): FilterNeed[] {
  if (!filters) return [];
  const { rows, phaseNoiseDb } = filters;
  const reached = (row: CaseFilter): number => row.suppressionP10Db?.value ?? -Infinity;
  const need = { name, foliage, terrain, windMph, choices: mildest(rows, reached, targetDb) };
  if (need.choices.some(({ row }) => row)) return [need];
  const bestDb = greatest(rows, reached)?.suppressionP10Db?.value;
  const isFloorOwn = phaseNoiseDb !== undefined && !cIsLowerBound;
  const cause = !isFloorOwn
    ? 'background'
    : phaseNoiseDb < targetDb + CASE.phaseNoiseMarginDb
      ? 'phaseNoise'
      : 'width';
  return [{ ...need, shortfall: { bestDb, cause } }];
}

function publishedSpectrum(
  { foliage, terrain, windMph }: CaseResult,
  nyquistMps: number,
): SymmetricSpectrum | undefined {
  if (windMph === undefined) return undefined;
  try {
    return modelSpectrum(evaluateConstants(PUBLISHED, { foliage, terrain, windMph }), nyquistMps);
  } catch (error) {
    // The paper has no spectrum for these labels, or at this wind.
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function curvesOf(each: CaseResult): FilterCurves[] {
  const { name, filters, median, measures } = each;
  if (!filters || !median) return [];
  const { nyquistMps } = median.grid;
  const bank = filterBank(filters.pulses);
  const published = publishedSpectrum(each, nyquistMps);
  const gaussian = gaussianSpectrum(measures?.measuredWidthMps?.value || median.widthMps);
  const [gaussianDb, publishedDb] = suppressionsDb(
    bank,
    published ? [gaussian, published] : [gaussian],
    nyquistMps,
  );
  const rows = filters.rows.map((row) => {
    const i = bank.filters.findIndex((filter) => filter.name === row.name);
    return { ...row, gaussianDb: gaussianDb[i], publishedDb: publishedDb?.[i] };
  });
  return [{ name, rows }];
}

/** Undefined if no case has enough gates, and for the folders of releases that scored none. */
export function adviseFilters(cases: readonly CaseResult[], targetDb: number): FilterAdvice | undefined {
  const scored = cases.filter(({ filters }) => filters?.rows.some((row) => row.suppressionP10Db));
  const pulses = scored[0]?.filters?.pulses;
  if (!pulses) return undefined;
  const byFoliage = [...groupBy(scored, ({ foliage }) => foliage).values()].map((own) =>
    own.toSorted((x, y) => (x.windMph ?? 0) - (y.windMph ?? 0)),
  );
  return {
    targetDb,
    pulses,
    needs: byFoliage.flat().flatMap((each) => needOf(each, targetDb)),
    curves: byFoliage.slice(0, MOST_CURVES).flatMap((own) => curvesOf(own[own.length - 1])),
  };
}
