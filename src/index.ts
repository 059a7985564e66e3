// Everything exported here is promised to keep working. Add to it sparingly.
export { clutterModel, fitGate, periodogram, simulateGate } from './api.js';
export type {
  FitGateOptions,
  GateResult,
  Model,
  ModelOptions,
  Periodogram,
  Radar,
  SimulateOptions,
  SpectrumOptions,
} from './api.js';
export { filterTable, scoreFilter } from './api-filters.js';
export type { FilterOptions, FilterRow } from './api-filters.js';
export { InputError } from './errors.js';
export type { FilterMatrix } from './filters/matrix.js';
export type { FilterScore } from './filters/modelled.js';
export type { Status } from './gates/status.js';
export type { ClutterSpectrum, Constants } from './model/constants.js';
export { PUBLISHED as publishedConstants } from './model/published.js';
export { acDb } from './model/shape.js';
