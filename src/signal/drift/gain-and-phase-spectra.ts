import FFT from 'fft.js';
import { blank } from '../../arrays.js';
import { memo } from '../../memo.js';
import { hannEnergy, hannWindow } from '../../spectrum/window.js';
import { SIGNAL } from '../thresholds.js';

// A gate's change from one pulse to the next, relative to its echo.
// A drift gives every gate the same change, whatever the echo's own phase.

/** The two parts of a relative change: of ln amplitude, and of phase in radians. */
export const CHANNELS = ['gain', 'phase'] as const;
export type Channel = (typeof CHANNELS)[number];

/** One gate's transforms of each channel, interleaved, for bins 0 to points / 2 − 1. */
export type ChangeSpectra = Record<Channel, number[]>;

export const workspace = memo((points: number) => ({
  fft: new FFT(points),
  hann: hannWindow(points).map((weight) => weight / Math.sqrt(hannEnergy(points))),
  input: new Float64Array(2 * points),
  output: new Float64Array(2 * points),
}));

/** Puts a gate's changes in `changes`: gain as the real part, and phase as the imaginary. */
function takeChanges(iq: ArrayLike<number>, window: Float64Array | undefined, changes: Float64Array): void {
  const points = iq.length / 2;
  let power = 0;
  let lowest = Infinity;
  for (let at = 0; at < iq.length; at += 2) {
    const own = iq[at] * iq[at] + iq[at + 1] * iq[at + 1];
    power += own;
    if (own < lowest) lowest = own;
  }
  power /= points;
  // Changes that are divided by each sample's own power add up to the true phase. In a fade that power is near zero, so
  // a gate that fades uses its mean power instead.
  const fades = lowest < SIGNAL.fadeShare * power;
  changes[0] = changes[1] = 0;
  for (let at = 2; at < iq.length; at += 2) {
    const before = iq[at - 2] * iq[at - 2] + iq[at - 1] * iq[at - 1];
    const own = iq[at] * iq[at] + iq[at + 1] * iq[at + 1];
    const weight = (window ? window[at >> 1] : 1) / (fades ? power : (before + own) / 2);
    changes[at] = (weight * (own - before)) / 2;
    changes[at + 1] = weight * (iq[at + 1] * iq[at - 2] - iq[at] * iq[at - 1]);
  }
}

/** Parts one complex transform into those of its real and its imaginary part. */
function channelsOf(output: Float64Array): ChangeSpectra {
  const points = output.length / 2;
  const gain = blank(points);
  const phase = blank(points);
  for (let at = 0; at < points; at += 2) {
    const mirror = at ? 2 * points - at : 0;
    gain[at] = (output[at] + output[mirror]) / 2;
    gain[at + 1] = (output[at + 1] - output[mirror + 1]) / 2;
    phase[at] = (output[at + 1] + output[mirror + 1]) / 2;
    phase[at + 1] = (output[mirror] - output[at]) / 2;
  }
  return { gain, phase };
}

/** With the window, white changes of variance σ² have a power of σ² in each bin. Without it, the transform is bare. */
export function changeSpectra(iq: ArrayLike<number>, windowed: boolean): ChangeSpectra {
  const { fft, hann, input, output } = workspace(iq.length / 2);
  takeChanges(iq, windowed ? hann : undefined, input);
  fft.transform(output, input);
  return channelsOf(output);
}

/** By bin, the power of a white series' changes over its own. */
export const whiteGains = memo((points: number) =>
  Float64Array.from({ length: points / 2 }, (_, bin) => 4 * Math.sin((Math.PI * bin) / points) ** 2),
);
