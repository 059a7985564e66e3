import type { CaseParameter } from '../../../../src/cases/median.js';
import { GATE_COLUMNS, type GateColumn } from '../../../../src/gates/columns.js';

interface Quantity {
  unit: string;
  meaning: string;
}

const STORED = Object.fromEntries(
  Object.values(GATE_COLUMNS).map(({ name, unit, meaning }) => [name, { unit, meaning }]),
) as Record<(typeof GATE_COLUMNS)[GateColumn]['name'], Quantity>;

/** The name, unit and meaning of everything that a table gives for a gate or a case. Every writer reads it. */
export const QUANTITIES = {
  case: { unit: '', meaning: 'the case, as the sheet names it' },
  file: { unit: '', meaning: 'the recording, from the folder of the sheet' },
  ...STORED,
  status: { unit: '', meaning: 'ok if the gate enters the median, else the kind of reason why not' },
  reason: { unit: '', meaning: 'the rule that turned the gate away; null if it is ok' },
  d_n: { unit: 'dB', meaning: 'd normalised, by our reading of the paper' },
  simulated: { unit: '', meaning: 'whether the recording is marked as simulated' },
  width_mps: {
    unit: 'm/s',
    meaning: 'clutter width: standard deviation of DC and AC together, without the floor',
  },
  ac_width_mps: { unit: 'm/s', meaning: 'standard deviation of the AC part alone' },
} satisfies Record<string, Quantity>;

export type QuantityName = keyof typeof QUANTITIES;

/** A parameter as the outputs spell it. */
export function parameterName(key: CaseParameter): QuantityName {
  return key === 'dn' ? 'd_n' : key;
}
