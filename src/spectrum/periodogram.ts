import FFT from 'fft.js';
import { memo } from '../memo.js';
import { hannEnergy, hannWindow } from './window.js';

const workspace = memo((points: number) => ({
  fft: new FFT(points),
  window: hannWindow(points),
  input: new Float64Array(2 * points),
  output: new Float64Array(2 * points),
}));

/**
 * Adds `weight` times one Hann periodogram to `power`, whose length sets the points. Double precision: this is
 * the reference for the SIMD kernel. Bins are in transform order and linear, scaled so that white noise of
 * power σ² reads σ² in every bin. The mean is kept: it is the DC term.
 *
 * I of pulse n is `iq[first + n * stride]`, and Q follows it.
 */
export function addPeriodogram(
  power: Float64Array,
  iq: ArrayLike<number>,
  first: number,
  stride: number,
  weight: number,
): void {
  const points = power.length;
  const { fft, window, input, output } = workspace(points);
  for (let n = 0; n < points; n++) {
    input[2 * n] = window[n] * iq[first + n * stride];
    input[2 * n + 1] = window[n] * iq[first + n * stride + 1];
  }
  fft.transform(output, input);
  const scale = weight / hannEnergy(points);
  for (let k = 0; k < points; k++) power[k] += scale * (output[2 * k] ** 2 + output[2 * k + 1] ** 2);
}
