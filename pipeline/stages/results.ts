import type { GateMap } from '../../src/figures/gate-map.js';
import type { GatePicture } from '../../src/figures/gate-picture.js';
import type { StatusCounts } from '../../src/gates/status.js';
import type { Campaign, CaseConditions, Task } from '../campaign/campaign.js';
import type { Settings } from '../campaign/settings.js';
import type { RecordingSummary } from './fit.js';
import type { Pooled } from './median.js';

// results.json: all that the tables and the report are made from. It is a stored format: see FORMAT_VERSION.

export interface CaseResult extends CaseConditions, Pooled {
  counts: StatusCounts;
  /** The gates that each rule turned away. */
  reasons?: Record<string, number>;
  wavelengthCm?: number;
  simulated: boolean;
  map?: GateMap;
  examples: GatePicture[];
}

export interface InputResult extends Task {
  summary?: RecordingSummary;
  counts: StatusCounts;
  /** Why it gave no gates. */
  skipped?: string;
  /** Whether another option would have cured that. */
  usage?: boolean;
}

export interface Results extends Pick<Campaign, 'warnings' | 'leftOut' | 'winds'> {
  version: string;
  input: string;
  single: boolean;
  /** Whether any recording is simulated. */
  simulated: boolean;
  settings: Settings;
  notes: string[];
  inputs: InputResult[];
  cases: CaseResult[];
}

export function gateCount(counts: StatusCounts): number {
  return Object.values(counts).reduce((sum, n) => sum + n, 0);
}

export interface Shortfall {
  file: string;
  case: string;
  status: 'skipped' | 'cut_short';
  reason: string;
}

/** Each recording that was left out, skipped or cut short, with the reason. */
export function shortfalls({ inputs, leftOut = [] }: Results): Shortfall[] {
  const fitted = inputs.flatMap((input): Shortfall[] => {
    const reason = input.skipped ?? input.summary?.damage.join(' ');
    return reason
      ? [{ file: input.file, case: input.case, status: input.skipped ? 'skipped' : 'cut_short', reason }]
      : [];
  });
  return [...leftOut.map((each): Shortfall => ({ ...each, status: 'skipped' })), ...fitted];
}
