import { DB_PER_LN, fromDb, toDb } from '../decibels.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import { decibelBias } from '../statistics/gamma.js';
import type { Jackknife } from './jackknife.js';
import type { RefittedGate } from './knee.js';
import { underClutter } from './residual.js';
import type { ParabolaGain } from './results.js';
import { CASE } from './thresholds.js';

// The claim of Curtis, Zrnić and Yu (2009), tested where they made it: in decibels, well above the floor, a parabola
// follows the spectrum better than Billingsley's straight line. The tail of eq 3, which they never fitted, has no part.

interface Level {
  speedMps: number;
  db: number;
  bins: number;
}

/** A gate's AC spectrum where it stands well above the floor. */
function levelsOf(gate: RefittedGate): Level[] {
  const { fit, spectrum } = gate;
  const { bands, binMps, averages, power } = spectrum;
  const curveDb = QUADRATIC.curveDb(fit.values);
  const clearance = fromDb(CASE.claimOverFloorDb);
  const levels: Level[] = [];
  for (
    let band = 0;
    band < bands.count && fit.expected[band] > clearance * underClutter(gate, band);
    band++
  ) {
    if (!bands.weights[band]) continue;
    const speedMps = bands.centres[band] * binMps;
    // Going by way of the fit takes out the floor, and what the window and a band's width add to a steep slope.
    const overFitDb = toDb(Math.max(power[band] / fit.expected[band], 1e-30));
    const biasDb = DB_PER_LN * decibelBias(2 * averages * bands.independent[band]);
    levels.push({ speedMps, db: curveDb(speedMps) + overFitDb - biasDb, bins: bands.weights[band] });
  }
  return levels;
}

/**
 * The rms distance between the least-squares parabola and the least-squares line, which is the misfit that the parabola
 * removes. It is positive if the spectrum flattens away from zero, as the paper's do, so chance gives either sign.
 */
function gainDb(levels: readonly Level[]): number {
  const bins = levels.reduce((sum, level) => sum + level.bins, 0);
  const average = (of: (level: Level) => number): number =>
    levels.reduce((sum, level) => sum + level.bins * of(level), 0) / bins;
  const centre = average(({ speedMps }) => speedMps);
  const [second, third] = [2, 3].map((n) => average(({ speedMps }) => (speedMps - centre) ** n));
  // The square of the speed, less its own least-squares line.
  const bend = ({ speedMps }: Level): number =>
    (speedMps - centre) ** 2 - (third / second) * (speedMps - centre) - second;
  return average((level) => level.db * bend(level)) / Math.sqrt(average((level) => bend(level) ** 2));
}

/** The median gain over the gates, or undefined if too few of them can show it. */
export function parabolaGain(
  gates: readonly RefittedGate[],
  tableRows: number,
  jackknife: Jackknife,
): ParabolaGain | undefined {
  const gains = new Float64Array(tableRows);
  const rows: number[] = [];
  for (const gate of gates) {
    const levels = levelsOf(gate);
    if (levels.length < CASE.claimBands) continue;
    gains[gate.row] = gainDb(levels);
    rows.push(gate.row);
  }
  if (rows.length < CASE.claimGates || !jackknife.hasEnoughBlocks) return undefined;
  const { value, shifts } = jackknife.medianOf(gains, rows);
  const errorDb = jackknife.errorOf(shifts);
  const reach = jackknife.halfWidth(errorDb, CASE.claimBiasDb);
  return { value, interval: [value - reach, value + reach], errorDb, gates: rows.length };
}
