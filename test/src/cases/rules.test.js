import { expect, test } from 'vitest';
import { DEFAULT_FIT_OPTIONS } from '../../../src/fitting/options.ts';
import { applyAdmission, chooseGates } from '../../../src/cases/rules.ts';
import { REASONS } from '../../../src/gates/reasons.ts';
import { emptyTable, recordAt, setReason } from '../../../src/gates/table.ts';

const SOUND = {
  b: 80,
  P0: -45,
  powerDb: 70,
  strengthDb: 70,
  noiseDb: 0,
  steadyDb: 69,
  zeroBinDb: 104,
  nearDb: 84,
  peakDb: 88,
  floorDb: 28,
  floorIsNoise: 0,
  points: 4096,
  nyquistMps: 29.375,
};

/** What becomes of 20 usable gates, beside some that a gate rule turned away. */
function verdict(values, rejectedBy, rejected) {
  const table = emptyTable(20 + rejected);
  for (const [key, value] of Object.entries({ ...SOUND, ...values })) table[key].fill(value);
  for (let row = 20; row < 20 + rejected; row++)
    setReason(
      table,
      row,
      REASONS.find(({ name }) => name === rejectedBy),
    );
  return recordAt(applyAdmission(table, chooseGates(table, DEFAULT_FIT_OPTIONS).admission), 0).reason;
}

test.each([
  ['case_fault', {}, 'phase_drift', 60],
  ['case_clipped', { floorIsNoise: 1 }, 'clipped', 20],
  ['case_too_narrow', { b: 300 }, 'too_narrow', 3],
])('%s withholds a case from its threshold on', (reason, values, rejectedBy, allowed) => {
  expect([allowed, allowed + 1].map((rejected) => verdict(values, rejectedBy, rejected))).toEqual([
    '',
    reason,
  ]);
});

test('clipped or contaminated gates withhold no case whose other gates show the floor', () => {
  expect([verdict({}, 'clipped', 100), verdict({}, 'lopsided', 100)]).toEqual(['', '']);
});
