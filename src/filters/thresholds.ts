import { valuesOf, type Threshold } from '../threshold.js';

// prettier-ignore
export const FILTER_THRESHOLDS = {
  weatherWidthMps: { value: 2, unit: 'm/s', origin: 'tuned', meaning: "The spectrum width of the weather on which a clutter filter's cost is measured: a usual width of stratiform rain." },
  passbandLossDb: { value: 1, unit: 'dB', origin: 'tuned', meaning: "A clutter filter's passband starts at the speed above which it takes less than this from the weather." },
  worthwhileDb: { value: 0.1, unit: 'dB', origin: 'tuned', meaning: 'A family of clutter filters is listed until no stronger one gains more than this, beyond what it also takes from white noise.' },
  alwaysListed: { value: 9, unit: '', origin: 'tuned', meaning: 'Clutter filters that remove at most this many polynomials or bins are listed whatever they gain, so that cases can be compared.' },
  mostRemoved: { value: 64, unit: '', origin: 'tuned', meaning: 'No clutter filter that is tried removes more polynomials or bins than this, or than half the number of pulses.' },
  mostSuppressionDb: { value: 250, unit: 'dB', origin: 'derived', meaning: 'A greater suppression is given as this, since the rounding of double precision leaves about 300 dB under the input.' },
} satisfies Record<string, Threshold>;

export const FILTER = valuesOf(FILTER_THRESHOLDS);
