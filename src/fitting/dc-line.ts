import { DB_PER_LN } from '../decibels.js';
import { binMps } from '../model/dc.js';
import type { BandedSpectrum } from '../spectrum/bands.js';
import { HANN_NOISE_BANDWIDTH_BINS, hannResponse } from '../spectrum/window.js';

const STEP_BINS = 0.125;
const RESPONSE = Float64Array.from(
  { length: 16 },
  (_, i) => 2 * STEP_BINS * hannResponse((i + 0.5) * STEP_BINS),
);

/** What the window makes of the cusp at zero, for a unit peak and a slope in dB per bin. */
function acInZeroBin(slopeDb: number): number {
  const half = Math.exp((-slopeDb * STEP_BINS) / (2 * DB_PER_LN));
  let sum = 0;
  for (let i = 0, level = half; i < RESPONSE.length; i++, level *= half * half) sum += RESPONSE[i] * level;
  return sum;
}

/** R, m/s: DC power over AC peak density. `peak` and `floor` are linear, and `slopeDb` is b per bin. */
export function dcRatioMps(
  spectrum: BandedSpectrum,
  { peak, floor, slopeDb }: { peak: number; floor: number; slopeDb: number },
  nyquistMps: number,
): number {
  const background = peak * acInZeroBin(Math.max(slopeDb, 0)) + floor;
  // Beside a steady line, the background lifts the bin's median by only half its power. Gates pool by medians.
  const line = Math.max(0, spectrum.zeroBin - background * (1 - 0.5 / spectrum.averages));
  return (line / peak) * HANN_NOISE_BANDWIDTH_BINS * binMps({ points: spectrum.bands.points, nyquistMps });
}
