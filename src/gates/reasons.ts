import { GATE_RULES } from './rules.js';
import type { Status } from './status.js';

/** Why a gate has its status. */
export interface Reason {
  name: string;
  status: Status;
}

export const USABLE: Reason = { name: '', status: 'ok' };

/** The reasons that only a whole case can show. src/cases/rules.ts applies them. */
export const CASE_REASONS = {
  knee_under_noise: 'noise_limited',
  case_fault: 'contaminated',
  case_clipped: 'contaminated',
  case_filtered: 'contaminated',
  case_rounded: 'contaminated',
  case_too_narrow: 'unresolved',
  case_too_weak: 'weak',
} as const satisfies Record<string, Status>;
export type CaseReason = keyof typeof CASE_REASONS;

export const REASONS: readonly Reason[] = [
  USABLE,
  ...GATE_RULES,
  ...Object.entries(CASE_REASONS).map(([name, status]) => ({ name, status })),
];

export function reasonNamed(name: CaseReason): Reason {
  return REASONS.find((reason) => reason.name === name) ?? USABLE;
}
