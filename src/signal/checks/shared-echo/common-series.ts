import FFT from 'fft.js';
import { blank, zeros } from '../../../arrays.js';
import { memo } from '../../../memo.js';
import { hannEnergy, hannWindow } from '../../../spectrum/window.js';
import { SIGNAL } from '../../thresholds.js';

// Measures how much of one gate's slow fluctuation, the source's, is in another gate. Clutter has only a few
// independent values in a dwell, so the two are compared bin by bin, each bin against the level of the spectrum there.

/** The slow part of one gate's spectrum. */
export interface SlowSpectrum {
  meanI: number;
  meanQ: number;
  /** The transform, interleaved, of the second differences of block means, which keep a steep peak from leaking. */
  values: number[];
  /** By bin, the power of `values` about it. */
  levels: number[];
}

const workspace = memo((blocks: number) => ({
  fft: new FFT(blocks),
  hann: hannWindow(blocks).map((weight) => weight / Math.sqrt(hannEnergy(blocks))),
  means: new Float64Array(2 * blocks),
  input: new Float64Array(2 * blocks),
}));

/** The mean of each bin with two on either side, at +v and −v. */
function smoothed(values: readonly number[]): number[] {
  const bins = values.length;
  const means = blank(bins);
  for (let bin = 0; bin <= bins / 2; bin++) {
    let sum = 0;
    for (let at = bin - 2 + bins; at <= bin + 2 + bins; at++)
      sum += values[at % bins] + values[(2 * bins - at) % bins];
    means[bin] = means[(bins - bin) % bins] = sum / 10;
  }
  return means;
}

/** From the first `taken` pulses of each block of a gate's interleaved I/Q. Fewer are quicker, and noisier. */
export function slowSpectrum(iq: Float32Array, taken: number): SlowSpectrum {
  const blocks = SIGNAL.commonBlocks;
  const { fft, hann, means, input } = workspace(blocks);
  let [meanI, meanQ] = [0, 0];
  for (let block = 0; block < blocks; block++) {
    let i = 0;
    let q = 0;
    for (let at = (block * iq.length) / blocks, end = at + 2 * taken; at < end; at += 2) {
      i += iq[at];
      q += iq[at + 1];
    }
    meanI += (means[2 * block] = i / taken) / blocks;
    meanQ += (means[2 * block + 1] = q / taken) / blocks;
  }
  for (let at = 2; at < input.length - 2; at++)
    input[at] = hann[at >> 1] * (means[at - 2] - 2 * means[at] + means[at + 2]);
  const values = blank(2 * blocks);
  fft.transform(values, input);
  const powers = blank(blocks);
  for (let bin = 0; bin < blocks; bin++) powers[bin] = values[2 * bin] ** 2 + values[2 * bin + 1] ** 2;
  return { meanI, meanQ, values, levels: smoothed(powers) };
}

export interface Source extends SlowSpectrum {
  /** The bins in which it stands clear of its white floor, which every gate shares as phase noise. */
  bins: number[];
}

/** `whitePower` is that of one of the spectrum's block means. */
export function asSource(spectrum: SlowSpectrum, whitePower: number): Source {
  const blocks = spectrum.levels.length;
  const bins: number[] = [];
  for (let bin = 2; bin < blocks - 1; bin++) {
    const floor = whitePower * (2 * Math.sin((Math.PI * bin) / blocks)) ** 4;
    if (spectrum.levels[bin] > SIGNAL.commonOverFloor * floor) bins.push(bin);
  }
  return { ...spectrum, bins };
}

/** The complex factor i + jq with which a gate holds the source's series. */
export interface Copy {
  spectrum: SlowSpectrum;
  i: number;
  q: number;
  /** −ln of the chance that an independent gate would seem to hold so much. */
  surprise: number;
}

/** The real part of x · conj((i + jq) · y) in one bin. */
function along(x: SlowSpectrum, y: SlowSpectrum, bin: number, i: number, q: number): number {
  const at = 2 * bin;
  return (
    x.values[at] * (i * y.values[at] - q * y.values[at + 1]) +
    x.values[at + 1] * (q * y.values[at] + i * y.values[at + 1])
  );
}

/** By weighted least squares. */
export function copyIn(spectrum: SlowSpectrum, source: Source): Copy {
  let i = 0;
  let q = 0;
  let precision = 0;
  for (const bin of source.bins) {
    const weight = 1 / spectrum.levels[bin];
    i += weight * along(spectrum, source, bin, 1, 0);
    q += weight * along(spectrum, source, bin, 0, 1);
    precision += weight * along(source, source, bin, 1, 0);
  }
  const surprise = (i * i + q * q) / (SIGNAL.binsPerValue * precision) || 0;
  return { spectrum, i: i / precision, q: q / precision, surprise };
}

/** By bin, how closely some copies follow the source: from 0, not at all, to 1. */
function agreement(copies: readonly Copy[], source: Source): number[] {
  const sums = zeros(source.levels.length);
  for (const { spectrum, i, q } of copies)
    for (const bin of source.bins)
      sums[bin] +=
        along(spectrum, source, bin, i, q) /
        (copies.length * Math.sqrt((i * i + q * q) * spectrum.levels[bin] * source.levels[bin]));
  return smoothed(sums).map((value) => Math.max(0, value));
}

/**
 * How much of what the copies hold is the radar's doing, with its standard error. Drift and hum modulate every echo to
 * the same depth, which gives 1 in any `others`. An echo that only reaches some gates gives 0 in the rest.
 */
export function radarsShare(
  source: Source,
  copies: readonly Copy[],
  others: readonly SlowSpectrum[],
): { share: number; error: number } {
  const held = agreement(copies, source);
  const steady = source.meanI ** 2 + source.meanQ ** 2;
  let [sum, precision, variance] = [0, 0, 0];
  for (const other of others) {
    // The factor that a modulation of both means would give.
    const i = (other.meanI * source.meanI + other.meanQ * source.meanQ) / steady;
    const q = (other.meanQ * source.meanI - other.meanI * source.meanQ) / steady;
    for (const bin of source.bins) {
      const expected = (i * i + q * q) * along(source, source, bin, 1, 0);
      const weight = held[bin] ** 2 / (other.levels[bin] + (i * i + q * q) * source.levels[bin]);
      sum += weight * along(other, source, bin, i, q);
      precision += weight * expected;
      variance += (SIGNAL.binsPerValue * weight ** 2 * expected * other.levels[bin]) / 2;
    }
  }
  return { share: sum / precision, error: Math.sqrt(variance) / precision };
}
