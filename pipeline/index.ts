// Everything exported here is promised to keep working. Add to it sparingly.
export { clutterModel, fitGate, periodogram, simulateGate } from '../src/api.js';
export type {
  FitGateOptions,
  GateResult,
  Model,
  ModelOptions,
  Periodogram,
  Radar,
  SimulateOptions,
  SpectrumOptions,
} from '../src/api.js';
export { filterTable, scoreFilter } from '../src/api-filters.js';
export type { FilterOptions, FilterRow } from '../src/api-filters.js';
export { InputError } from '../src/errors.js';
export type { FilterMatrix } from '../src/filters/matrix.js';
export type { FilterScore } from '../src/filters/modelled.js';
export type { Status } from '../src/gates/status.js';
export type { ClutterSpectrum, Constants } from '../src/model/constants.js';
export { PUBLISHED as publishedConstants } from '../src/model/published.js';
export { acDb } from '../src/model/shape.js';
export { readResults, runCampaign } from './library/campaign.js';
export { openRecording } from './library/recording.js';
export { fitRecording, poolCase, regress } from './library/stages.js';
export type * from './library/types.js';
