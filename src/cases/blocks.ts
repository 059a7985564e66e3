import { groupBy } from '../statistics/descriptive.js';
import { CASE } from './thresholds.js';

/**
 * Splits gates into blocks that can be resampled as independent. A block is one azimuth across all of a case's
 * recordings, since they see the same ground. With too few azimuths, each is cut into runs of neighbouring gates.
 */
export function resamplingBlocks(
  azimuthsDeg: Float64Array,
  gates: Float64Array,
): { blocks: number[][]; beams: number } {
  const beams: number[][] = [];
  let startDeg = -Infinity;
  for (const [azimuthDeg, rows] of [...groupBy(gates.keys(), (row) => azimuthsDeg[row])].sort(
    ([x], [y]) => x - y,
  )) {
    const sameBeam = azimuthDeg - startDeg <= CASE.sameBeamDeg;
    if (!sameBeam) startDeg = azimuthDeg;
    beams.push(sameBeam ? rows.concat(beams.pop() ?? []) : rows);
  }
  if (beams.length >= CASE.resampledBlocks) return { blocks: beams, beams: beams.length };
  const size = Math.max(1, Math.floor(gates.length / CASE.resampledBlocks));
  const blocks = beams.flatMap((rows) => {
    rows.sort((x, y) => gates[x] - gates[y]);
    const runs = Math.ceil(rows.length / size);
    return [...groupBy(rows.keys(), (i) => Math.floor((i * runs) / rows.length)).values()].map((run) =>
      run.map((i) => rows[i]),
    );
  });
  return { blocks, beams: beams.length };
}
