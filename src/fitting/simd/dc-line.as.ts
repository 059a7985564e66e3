import { DB_PER_LN, get } from './state.as';

const STEPS: i32 = 16;
const STEP_BINS: f64 = 0.125;
/** f64, from the host: the window's power response at the middle of each step from zero. */
export const response: usize = memory.data(8 * STEPS, 8);

/** What the window makes of the cusp at zero, for a unit peak and a slope in dB per bin. */
function acInZeroBin(slopeDb: f64): f64 {
  const half = Math.exp((-slopeDb * STEP_BINS) / (2 * DB_PER_LN));
  let sum = 0.0;
  for (let i = 0, level = half; i < STEPS; i++, level *= half * half)
    sum += 2 * STEP_BINS * get(response, i) * level;
  return sum;
}

/** The DC line's part of the zero bin, over the AC peak. Levels are linear, and `slopeDb` is b per bin. */
export function lineOverPeak(zeroBin: f64, peak: f64, floor: f64, slopeDb: f64, averages: f64): f64 {
  const background = peak * acInZeroBin(max(slopeDb, 0)) + floor;
  // Beside a steady line, the background lifts the bin's median by only half its power. Gates pool by medians.
  return max(0, zeroBin - background * (1 - 0.5 / averages)) / peak;
}
