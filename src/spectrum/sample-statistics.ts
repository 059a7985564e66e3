import { SPECTRUM } from './thresholds.js';

/** What one pass over each gate's samples shows, by gate. Nothing is finite for a gate with a NaN or infinite sample. */
export interface Survey {
  meanI: Float64Array;
  meanQ: Float64Array;
  /** Mean of |x|². */
  power: Float64Array;
  /** |mean of x[n + 1]·conj(x[n])|. */
  lagOne: Float64Array;
  /** The white power, from second differences, which slow echoes hardly reach. */
  whitePower: Float64Array;
  /** The largest squared second difference of I or Q, over their mean in its block of pulses. */
  spike: Float64Array;
}

/** Blocks are short so that a gust or a fade does not look like a spike. The SIMD kernel uses the same length. */
const BLOCK_PULSES = 256;

export function emptySurvey(gates: number): Survey {
  const column = (): Float64Array => new Float64Array(gates);
  return {
    meanI: column(),
    meanQ: column(),
    power: column(),
    lagOne: column(),
    whitePower: column(),
    spike: column(),
  };
}

/** Fills one gate's row from its interleaved I/Q. */
export function surveyGate(iq: ArrayLike<number>, survey: Survey, gate: number): void {
  const pulses = iq.length / 2;
  let [sumI, sumQ, power, lagI, lagQ, rough, spike] = [0, 0, 0, 0, 0, 0, 0];
  for (let at = 0; at < iq.length; at += 2) {
    sumI += iq[at];
    sumQ += iq[at + 1];
    power += iq[at] ** 2 + iq[at + 1] ** 2;
    if (!at) continue;
    lagI += iq[at] * iq[at - 2] + iq[at + 1] * iq[at - 1];
    lagQ += iq[at + 1] * iq[at - 2] - iq[at] * iq[at - 1];
  }
  // Each second difference is counted in the block of its last pulse.
  for (let start = 0; start < iq.length; start += 2 * BLOCK_PULSES) {
    const first = Math.max(start, 4);
    const end = Math.min(start + 2 * BLOCK_PULSES, iq.length);
    let [sum, highest] = [0, 0];
    for (let at = first; at < end; at++) {
      const square = (iq[at - 4] + iq[at] - 2 * iq[at - 2]) ** 2;
      sum += square;
      if (square > highest) highest = square;
    }
    rough += sum;
    if (highest * (end - first) > spike * sum) spike = (highest * (end - first)) / sum;
  }
  survey.meanI[gate] = sumI / pulses;
  survey.meanQ[gate] = sumQ / pulses;
  survey.power[gate] = power / pulses;
  survey.lagOne[gate] = Math.hypot(lagI, lagQ) / pulses;
  // A second difference of white noise has six times its power.
  survey.whitePower[gate] = rough / (6 * (pulses - 2));
  survey.spike[gate] = spike;
}

/** |mean of x|². */
export function steadyPower({ meanI, meanQ }: Survey, gate: number): number {
  return meanI[gate] ** 2 + meanQ[gate] ** 2;
}

/** Neither blank nor spoilt by a NaN or infinite sample. */
export function isLive(power: number): boolean {
  return power > 0 && power < Infinity;
}

/** Whether a gate's steady part and lag-one correlation are both no more than white noise gives. */
export function isWhite(power: number, steady: number, lagOne: number, pulses: number): boolean {
  // The steady share of white noise has a beta distribution. Its limit is `detection` / pulses for a long dwell.
  const limit = 1 - Math.exp(-SPECTRUM.detection / (pulses - 1));
  return steady < limit * power && lagOne * lagOne < limit * power * power;
}

/** 1 for each gate that holds only white noise. */
export function whiteGates(survey: Survey, pulses: number): Uint8Array {
  const { power, lagOne } = survey;
  const rising = pulses <= SPECTRUM.shortPulses ? power.filter(isLive).sort() : [];
  const limit = SPECTRUM.shortEchoOverNoise * (rising[Math.floor(rising.length / 10)] ?? Infinity);
  const white = new Uint8Array(power.length);
  for (let gate = 0; gate < white.length; gate++)
    if (power[gate] < limit && isWhite(power[gate], steadyPower(survey, gate), lagOne[gate], pulses))
      white[gate] = 1;
  return white;
}
