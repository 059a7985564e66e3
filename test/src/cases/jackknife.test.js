import { expect, test } from 'vitest';
import { Jackknife } from '../../../src/cases/jackknife.ts';
import { emptyTable } from '../../../src/gates/table.ts';
import { rms } from '../../support/campaigns.js';
import { generator } from '../../support/independent.js';

/** The error that the jackknife gives a median of normal values, over the error that it really has. */
function claimedOverTrue(beams, sharedFraction) {
  const random = generator(5);
  const table = emptyTable(200);
  const rows = [...table.gate.keys()];
  for (const row of rows) [table.gate[row], table.azimuthDeg[row]] = [row, row % beams];
  table.sharedFraction.fill(sharedFraction);
  const jackknife = new Jackknife(table, rows);
  const medians = Array.from({ length: 300 }, () => {
    const ofBeam = Array.from({ length: beams }, random.normal);
    const values = rows.map(
      (row) => sharedFraction * ofBeam[row % beams] + Math.sqrt(1 - sharedFraction ** 2) * random.normal(),
    );
    return jackknife.medianOf(values, rows);
  });
  return rms(medians.map(({ shifts }) => jackknife.errorOf(shifts))) / rms(medians.map(({ value }) => value));
}

test.each([
  [10, 0],
  [10, 0.4],
  [1, 0],
  [1, 0.3],
])('with %d beams whose gates share %d, the error is about right', (beams, shared) => {
  expect(claimedOverTrue(beams, shared)).toSatisfy((ratio) => ratio > 0.8 && ratio < 1.4);
});
