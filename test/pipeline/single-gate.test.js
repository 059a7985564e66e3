import { expect, test } from 'vitest';
import { resamplingBlocks } from '../../src/cases/blocks.ts';
import { SCENES } from '../../src/simulation/sector.ts';
import { fitWhole } from '../support/campaigns.js';
import { heldSector, spectraOf, TREES } from '../support/faults.js';

const long = (gates, pulses) => heldSector({ scene: SCENES.uniform, beams: 1, gates, pulses });

test('one long gate gives its spectrum, with its pieces as the samples', () => {
  const { table, median } = fitWhole(long(1, 16 * 4096 + 100));
  expect([...table.dwell]).toEqual([...Array(16).keys()]);
  expect(Math.abs(median.values.f / TREES.f - 1)).toBeLessThan(0.08);
  const { blocks } = resamplingBlocks(table.azimuthDeg, table.gate);
  expect(blocks).toEqual(Array.from({ length: 8 }, (_, i) => [2 * i, 2 * i + 1]));
});

test.each([
  [1, 3, 1],
  [1, 4, 4],
  [3, 5, 5],
  [8, 5, 1],
])('%d gates of %d periodograms make %d dwells', (gates, periodograms, dwells) => {
  expect(spectraOf(long(gates, 256 * periodograms), { points: 256 }).dwells).toHaveLength(dwells);
});
