import { memo } from '../../memo.js';
import type { Bands } from '../../spectrum/bands.js';
import { median } from '../../statistics/descriptive.js';
import { SIGNAL } from '../thresholds.js';
import { whiteGains } from './gain-and-phase-spectra.js';
import { halfOctaves } from './shared-power.js';

// An oscillator's phase noise is seldom white: toward zero it rises as a power of the frequency. That skirt is in every
// strong gate alike, so it shows in what they share. Near zero the trees hide it, and one beam's bands are too noisy to
// be taken from under them. So one power law is fitted to all the beams of a recording.

/** What one segment's reference gates share, by band, in series that were summed down. */
export interface PhaseSharing {
  points: number;
  /** The pulses in each sum. */
  factor: number;
  /** The shared power of the changes of phase, less that of gain: one echo in several gates has both alike. */
  shared: number[];
  /** The variance of `shared` among independent gates, times the band's independent values. */
  chance: number[];
  /** The lowest white power among the references, over its gate's power. It bounds the shared white noise. */
  floorShare: number;
}

/** The periodogram that it gives an echo of unit power is `height` / bin^`exponent`. */
export interface Skirt {
  height: number;
  exponent: number;
  /** Where it equals the white floor under it. It is the Nyquist bin if it never falls that low. */
  cornerBin: number;
}

/** From half the slope of flicker noise to a little over that of a random walk. */
const EXPONENTS = [0.5, 0.75, 1, 1.25, 1.5, 1.75, 2, 2.25, 2.5];
/** Second differences, from which the white power comes, weigh the spectrum about this share of the pulse rate. */
const WHITE_POWER_AT = 0.37;

/** By band, the power of the changes of summed series, for a periodogram of 1 / bin^exponent. */
const responses = memo((points: number) =>
  memo((factor: number) =>
    memo((exponent: number): number[] => {
      const [summed, gains] = [points / factor, whiteGains(points / factor)];
      return halfOctaves(summed).map((bins) => {
        let sum = 0;
        for (const bin of bins.filter(Boolean)) {
          for (let alias = bin; alias < points; alias += summed) {
            const angle = (Math.PI * alias) / points;
            const passed = (Math.sin(factor * angle) / (factor * Math.sin(angle))) ** 2;
            sum += (gains[bin] * passed) / Math.min(alias, points - alias) ** exponent;
          }
        }
        return sum / (bins.length * factor);
      });
    }),
  ),
);

const valuesInBands = memo((points: number) =>
  halfOctaves(points).map((bins) => bins.length / SIGNAL.binsPerValue),
);

interface Fit extends Omit<Skirt, 'cornerBin'> {
  /** The share of the references' white floor that they have in common. */
  whiteShare: number;
  /** How much the fit lowers χ² from that of white noise alone. */
  gain: number;
}

const clamped = (share: number): number => Math.min(1, Math.max(0, share));

/** Weighted least squares. Shared noise scatters too, so the weights need an `earlier` guess at it. */
function fitOf(evidence: readonly PhaseSharing[], exponent: number, earlier: Omit<Fit, 'gain'>): Fit {
  let [ww, ws, ss, wy, sy] = [0, 0, 0, 0, 0];
  for (const { points, factor, shared, chance, floorShare } of evidence) {
    const [flat, sloped, guessed] = [0, exponent, earlier.exponent].map(responses(points)(factor));
    const values = valuesInBands(points / factor);
    // The first band holds the DC line's own leakage.
    for (let band = 1; band < shared.length; band++) {
      const white = floorShare * flat[band];
      const skirt = sloped[band] - flat[band] / (WHITE_POWER_AT * points) ** exponent;
      const expected = earlier.whiteShare * white + earlier.height * guessed[band];
      const weight = values[band] / (expected + Math.sqrt(chance[band])) ** 2;
      ww += weight * white * white;
      ws += weight * white * skirt;
      ss += weight * skirt * skirt;
      wy += weight * white * shared[band];
      sy += weight * skirt * shared[band];
    }
  }
  const explained = (share: number, height: number): number =>
    2 * (share * wy + height * sy - share * height * ws) - share * share * ww - height * height * ss;
  const fitWith = (whiteShare: number): Fit => {
    const height = Math.max(0, (sy - whiteShare * ws) / ss);
    return {
      height,
      exponent,
      whiteShare,
      gain: explained(whiteShare, height) - explained(clamped(wy / ww), 0),
    };
  };
  // On most radars the whole floor is shared. Holding to that where it fits steadies the exponent.
  const [whole, free] = [1, clamped((ss * wy - ws * sy) / (ww * ss - ws * ws))].map(fitWith);
  return free.gain - whole.gain > SIGNAL.clearlyBetterChiSquare ? free : whole;
}

/** The skirt of segments of one length and pulse rate, if their phase noise is certainly not white. */
export function fitSkirt(evidence: readonly PhaseSharing[]): Skirt | undefined {
  const best = (earlier: Omit<Fit, 'gain'>): Fit => {
    // Flicker noise and a random walk are what oscillators give, so another exponent must fit clearly better.
    const merit = ({ gain, exponent }: Fit): number =>
      gain - (Number.isInteger(exponent) ? 0 : SIGNAL.clearlyBetterChiSquare);
    const fits = EXPONENTS.map((exponent) => fitOf(evidence, exponent, earlier));
    return fits.reduce((x, y) => (merit(y) > merit(x) ? y : x));
  };
  const first = best({ height: 0, exponent: 1, whiteShare: 1 });
  if (!(first.gain > SIGNAL.skirtChiSquare)) return undefined;
  const { height, exponent } = best(best(first));
  if (!(height > 0)) return undefined;
  const floor = median(evidence.map(({ floorShare }) => floorShare));
  // The white part is known to about a tenth of the floor.
  const white = Math.max(floor / 10, floor - height / (WHITE_POWER_AT * evidence[0].points) ** exponent);
  return {
    height,
    exponent,
    cornerBin: Math.min((height / white) ** (1 / exponent), evidence[0].points / 2),
  };
}

/**
 * A skirt's mean in each band, over its level far from zero. That level is only extrapolated, so it is left to each
 * gate's own floor. Each of `errors` is one segment's: by bin, the error of the drift that was removed from it, or
 * nothing if none was. Such a removal leaves the smaller of the skirt and its error, roughly.
 */
export function skirtInBands(
  { height, exponent }: Skirt,
  { points, edges, widths }: Bands,
  errors: readonly (Float64Array | undefined)[],
): Float64Array {
  const farLevel = height / (WHITE_POWER_AT * points) ** exponent;
  return widths.map((width, band) => {
    let sum = 0;
    for (let bin = edges[band]; bin < edges[band + 1]; bin++) {
      const level = Math.max(0, height / bin ** exponent - farLevel);
      for (const error of errors) sum += error?.[bin] ? (level * error[bin]) / (level + error[bin]) : level;
    }
    return sum / (width * errors.length);
  });
}
