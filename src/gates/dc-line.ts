import { fromDb } from '../decibels.js';
import { hannResponse } from '../spectrum/window.js';

const STEP_BINS = 0.125;
/** The window's power response across its main lobe, at the middle of each step from zero. */
const RESPONSE = Array.from({ length: 16 }, (_, i) => hannResponse((i + 0.5) * STEP_BINS));

/** What the window makes of the cusp at zero, for a unit peak. */
function acInZeroBin(dbPerBin: number): number {
  const halfStep = fromDb((-dbPerBin * STEP_BINS) / 2);
  let sum = 0;
  for (let i = 0, level = halfStep; i < RESPONSE.length; i++, level *= halfStep * halfStep)
    sum += 2 * STEP_BINS * RESPONSE[i] * level;
  return sum;
}

/** The DC line's part of the zero bin, over the AC peak. Levels are linear, and `dbPerBin` is b times the bin width. */
export function lineOverPeak(
  zeroBin: number,
  { peak, floor }: { peak: number; floor: number },
  dbPerBin: number,
  averages: number,
): number {
  const background = peak * acInZeroBin(Math.max(dbPerBin, 0)) + floor;
  // Beside a steady line, the background lifts the bin's median by only half its power. Gates pool by medians.
  return Math.max(0, zeroBin - background * (1 - 0.5 / averages)) / peak;
}
