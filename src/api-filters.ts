import { nyquistOf, type Radar } from './api.js';
import { InputError } from './errors.js';
import { DEFAULT_FILTER_PULSES } from './filters/bank.js';
import { worthListing } from './filters/choice.js';
import { matrixResponse, type FilterMatrix } from './filters/matrix.js';
import { modelFilters, scoreOnModel, type FilterScore } from './filters/modelled.js';
import type { ClutterSpectrum } from './model/constants.js';
import { NWRT } from './model/dc.js';
import { DEFAULT_BEAMWIDTH_DEG } from './simulation/sector.js';
import { rotationWidthMps } from './simulation/series.js';

// The public functions for clutter filters. docs/library.md describes them.

/** The radar is the paper's, with a still antenna, unless given. */
export interface FilterOptions extends Partial<Radar> {
  rotationDegPerS?: number;
  /** One-way. 1.5 by default. */
  beamwidthDeg?: number;
}

export interface FilterRow extends FilterScore {
  /** As `regression-3` or `hann-5`. */
  filter: string;
  family: string;
}

function checkSpectrum(spectrum: ClutterSpectrum): void {
  const bad = (['a', 'b', 'S', 'P0', 'v0', 'R', 'c'] as const).find(
    (key) => !Number.isFinite(spectrum?.[key]) && !(key === 'c' && spectrum.c === Infinity),
  );
  if (bad)
    throw new InputError(
      `The spectrum has no finite ${bad}. Give a result of clutterModel, or of fitGate for a usable gate.`,
    );
}

/** The Nyquist velocity, and the width that rotation adds. */
function velocitiesOf(options: FilterOptions): [number, number] {
  const {
    prtMs = NWRT.prtMs,
    wavelengthCm = NWRT.wavelengthCm,
    rotationDegPerS = 0,
    beamwidthDeg = DEFAULT_BEAMWIDTH_DEG,
  } = options;
  if (!Number.isFinite(rotationDegPerS) || !(beamwidthDeg > 0))
    throw new InputError(
      `rotationDegPerS must be a number and beamwidthDeg above 0, not ${rotationDegPerS} and ${beamwidthDeg}.`,
    );
  return [nyquistOf({ prtMs, wavelengthCm }), rotationWidthMps(rotationDegPerS, beamwidthDeg, wavelengthCm)];
}

/** What the linear filter y = H x does to a clutter spectrum, and what it costs. H has a column for each pulse. */
export function scoreFilter(
  matrix: FilterMatrix,
  spectrum: ClutterSpectrum,
  options: FilterOptions = {},
): FilterScore {
  checkSpectrum(spectrum);
  return scoreOnModel(matrixResponse(matrix), spectrum, ...velocitiesOf(options))[0];
}

/** The same for the regression filters and spectral notches on `pulses` (64 by default), up to where more buys nothing. */
export function filterTable(
  spectrum: ClutterSpectrum,
  options: FilterOptions & { pulses?: number } = {},
): FilterRow[] {
  checkSpectrum(spectrum);
  const rows = modelFilters(spectrum, options.pulses ?? DEFAULT_FILTER_PULSES, ...velocitiesOf(options));
  return worthListing(rows, (row) => row.suppressionDb).map((row) => ({
    filter: row.name,
    family: row.family,
    suppressionDb: row.suppressionDb,
    noFloorSuppressionDb: row.noFloorSuppressionDb,
    gaussianSuppressionDb: row.gaussianSuppressionDb,
    weatherLossDb: row.weatherLossDb,
    passbandMps: row.passbandMps,
  }));
}
