import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';

/** Variance of the Hann window's power response, bins². Its fourth cumulant is zero, as a Gaussian's is. */
export const HANN_VARIANCE_BINS2 = 1 / 3;

/** Periodic, not symmetric: that keeps a steady DC line exactly within bins −1, 0 and 1. */
export function hannWindow(points: number): Float64Array {
  return Float64Array.from({ length: points }, (_, n) => 0.5 - 0.5 * Math.cos((2 * Math.PI * n) / points));
}

/** Σw² of the periodic Hann window. */
export function hannEnergy(points: number): number {
  return 0.375 * points;
}

/** Power response at an offset in bins, with unit integral. */
export function hannResponse(offsetBins: number): number {
  const x = Math.abs(offsetBins);
  const amplitude = x === 0 ? 1 : x === 1 ? 0.5 : Math.sin(Math.PI * x) / (Math.PI * x * (1 - x * x));
  return (amplitude * amplitude) / HANN_NOISE_BANDWIDTH_BINS;
}

/** How many independent values so many neighbouring bins are worth: their powers correlate by 4/9 and 1/36. */
export function independentBins(bins: number): number {
  return (bins * bins) / (bins + (8 / 9) * (bins - 1) + Math.max(bins - 2, 0) / 18);
}

/** Correlation of the amplitudes from two Hann windows that are shifted by a fraction of their length. */
export function hannOverlapCorrelation(shift: number): number {
  if (shift >= 1) return 0;
  const angle = 2 * Math.PI * shift;
  return ((1 - shift) * (2 + Math.cos(angle)) + (1.5 / Math.PI) * Math.sin(angle)) / 3;
}
