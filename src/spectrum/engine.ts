import { addToBands, spectrumAt, type SpectrumSet } from './bands.js';
import { addPeriodogram } from './periodogram.js';

/** Time-domain statistics of each gate over one segment: enough to tell white noise without a transform. */
export interface Moments {
  /** Mean of |x|². Not finite if any sample is not. */
  power: Float64Array;
  /** |mean of x|². */
  steady: Float64Array;
  /** |mean of x[n + 1]·conj(x[n])|. */
  lagOne: Float64Array;
}

/** White noise passes this multiple of a statistic's mean with a probability of e^−12, one gate in 160,000. */
export const DETECTION = 12;

/** Whether a gate's steady part and lag-one correlation are both no more than white noise gives. */
export function isWhite(power: number, steady: number, lagOne: number, points: number): boolean {
  const limit = DETECTION / points;
  return steady < limit * power && lagOne * lagOne < limit * power * power;
}

/** The gates that are not white. */
export function colouredGates({ power, steady, lagOne }: Moments, pulses: number): Int32Array {
  const gates = new Int32Array(power.length);
  let found = 0;
  for (let gate = 0; gate < gates.length; gate++)
    if (!isWhite(power[gate], steady[gate], lagOne[gate], pulses)) gates[found++] = gate;
  return gates.subarray(0, found);
}

/** One periodogram's length of one beam. */
export interface Segment {
  points: number;
  gates: number;
  /** Fills `target` with [pulse][gate][I, Q], from some pulse of the segment on. */
  read: (firstPulse: number, pulses: number, target: Float32Array) => void;
  /** Hints that change only the speed: that it must be read in one piece, and that every gate's spectrum is wanted. */
  readsWhole?: boolean;
  everyGate?: boolean;
}

export const ENGINES = ['simd', 'reference'] as const;
export type EngineName = (typeof ENGINES)[number];

/** Turns segments into spectra. The other methods refer to the segment that was loaded last. */
export interface SpectrumEngine {
  load(segment: Segment): Moments;
  /** Adds `weight` times the periodogram of gates[i] to the ith of the spectra. */
  accumulate(gates: Int32Array, spectra: SpectrumSet, weight: number): void;
  /** Adds `weight` times one gate's whole periodogram to `power`, in transform order. */
  addWhole(gate: number, power: Float64Array, weight: number): void;
}

export function emptyMoments(gates: number): Moments {
  return { power: new Float64Array(gates), steady: new Float64Array(gates), lagOne: new Float64Array(gates) };
}

/** One gate's moments. I of pulse n is `iq[first + n * stride]`, and Q follows it. */
export function momentsOf(
  iq: ArrayLike<number>,
  first: number,
  stride: number,
  points: number,
): Record<keyof Moments, number> {
  let [sumI, sumQ, power, lagI, lagQ, lastI, lastQ] = [0, 0, 0, 0, 0, 0, 0];
  for (let at = first; at < first + points * stride; at += stride) {
    const i = iq[at];
    const q = iq[at + 1];
    sumI += i;
    sumQ += q;
    power += i * i + q * q;
    lagI += i * lastI + q * lastQ;
    lagQ += q * lastI - i * lastQ;
    lastI = i;
    lastQ = q;
  }
  return {
    power: power / points,
    steady: (sumI * sumI + sumQ * sumQ) / points ** 2,
    lagOne: Math.hypot(lagI, lagQ) / points,
  };
}

/** Plain double precision through fft.js. */
export class ReferenceEngine implements SpectrumEngine {
  private iq = new Float32Array(0);
  private points = 0;
  private gates = 0;

  load({ points, gates, read }: Segment): Moments {
    if (this.iq.length !== 2 * points * gates) this.iq = new Float32Array(2 * points * gates);
    this.points = points;
    this.gates = gates;
    const { iq } = this;
    read(0, points, iq);
    const moments = emptyMoments(gates);
    for (let gate = 0; gate < gates; gate++) {
      const own = momentsOf(iq, 2 * gate, 2 * gates, points);
      for (const name of ['power', 'steady', 'lagOne'] as const) moments[name][gate] = own[name];
    }
    return moments;
  }

  addWhole(gate: number, power: Float64Array, weight: number): void {
    addPeriodogram(power, this.iq, 2 * gate, 2 * this.gates, weight);
  }

  accumulate(gates: Int32Array, spectra: SpectrumSet, weight: number): void {
    const power = new Float64Array(this.points);
    gates.forEach((gate, i) => {
      this.addWhole(gate, power.fill(0), 1);
      const spectrum = spectrumAt(spectra, i);
      addToBands(spectrum, power, weight);
      spectra.zeroBins[i] = spectrum.zeroBin;
      spectra.sideBins[i] += weight * (power[1] + power[this.points - 1]);
    });
  }
}
