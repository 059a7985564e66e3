import { mean } from '../../statistics/descriptive.js';
import {
  changeSpectra,
  CHANNELS,
  whiteGains,
  workspace,
  type ChangeSpectra,
  type Channel,
} from './gain-and-phase-spectra.js';
import { sharedInBands, sharedWhite, surprise, type SharedBand } from './shared-power.js';
import { SIGNAL } from '../thresholds.js';

// Parts what the references share into white noise, which stays, and the slow part, which is drift.

/** What the references share in one channel. */
export interface Sharing {
  channel: Channel;
  points: number;
  bands: SharedBand[];
  /** The white part's power, and its standard error. */
  whitePower: number;
  whiteError: number;
  /** Whether there is a slow part beyond doubt. */
  isCertain: boolean;
}

/** What all the references share alike, in each channel. For `split`, see sharedInBand. */
export function sharingOf(
  series: readonly Float32Array[],
  bands: readonly number[][],
  split: number,
): Sharing[] {
  const points = series[0].length / 2;
  const spectra = series.map((iq) => changeSpectra(iq, true));
  return CHANNELS.map((channel) => {
    const measure = (times: number): SharedBand[] => sharedInBands(spectra, channel, bands, split, times);
    // Plain weights show best whether the gates share anything, and refined ones show best what it is.
    const plain = measure(0);
    const white = sharedWhite(plain, points);
    const isCertain = surprise(plain, white.power) > SIGNAL.certainSurprise;
    // Within its error the white part may well be nothing, and leaving it would then raise the floor.
    const whitePower = white.power > white.error ? white.power : 0;
    return {
      channel,
      points,
      bands: isCertain ? measure(SIGNAL.weightRefinements) : plain,
      whitePower,
      whiteError: white.error,
      isCertain,
    };
  });
}

function slowPower({ shared, whiteGain }: SharedBand, whitePower: number): number {
  return Math.max(0, shared - whitePower * whiteGain);
}

/** From the power of the changes in each band to the periodogram of the series itself. */
function periodogramOf({ bands, points }: Sharing, powerOf: (band: SharedBand) => number): Float64Array {
  const [power, gains] = [new Float64Array(points / 2), whiteGains(points)];
  for (const band of bands) {
    const own = powerOf(band);
    for (const bin of band.bins) if (bin) power[bin] = own / gains[bin];
  }
  return power;
}

/** By bin, the periodogram that the slow part gives a steady echo of unit power. */
export function slowPartOf(sharing: Sharing): Float64Array {
  return periodogramOf(sharing, (band) => slowPower(band, sharing.whitePower));
}

/** The same for the error of its estimate. */
export function errorOf(sharing: Sharing): Float64Array {
  return periodogramOf(sharing, (band) => band.error);
}

/** The same for what removing it may leave or put in: the error of its estimate, and the doubt about the white part. */
export function remainderOf(sharing: Sharing): Float64Array {
  const { whitePower, whiteError } = sharing;
  // The white part errs both ways from beam to beam, so its error counts for less than its size.
  return periodogramOf(
    sharing,
    (band) =>
      Math.min(slowPower(band, whitePower), band.error) +
      SIGNAL.whiteErrorWeight * whiteError * band.whiteGain,
  );
}

/** The slow part by pulse, about its mean. `spectra` are the references', made without the window. */
export function sharedSeries(
  spectra: readonly ChangeSpectra[],
  { channel, points, bands, whitePower }: Sharing,
): Float64Array {
  const { fft, input, output } = workspace(points);
  input.fill(0);
  for (const band of bands) {
    const { bins, shared, error, weights, whiteGain } = band;
    if (!slowPower(band, whitePower)) continue;
    // The first factor leaves just the white part's power, and the second is Wiener's for a noisy estimate.
    const gain = (1 - Math.sqrt((whitePower * whiteGain) / shared)) * (shared / (shared + error));
    spectra.forEach(({ [channel]: own }, gate) => {
      for (const bin of bins) {
        // Only the positive frequencies are filled, so they count twice.
        const weight = (bin ? 2 : 1) * gain * weights[gate];
        input[2 * bin] += weight * own[2 * bin];
        input[2 * bin + 1] += weight * own[2 * bin + 1];
      }
    });
  }
  fft.inverseTransform(output, input);
  const series = new Float64Array(points);
  for (let pulse = 1; pulse < points; pulse++) series[pulse] = series[pulse - 1] + output[2 * pulse];
  const centre = mean(series);
  return series.map((value) => value - centre);
}
