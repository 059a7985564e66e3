// Takes a measured offset, gain step or drift out of the samples, in place.

/** From `pulse` on, the samples are multiplied by i + jq. */
export interface GainStep {
  pulse: number;
  i: number;
  q: number;
}

export interface DriftSeries {
  /** By pulse: the shared ln amplitude, the phase at `middleGate`, and the phase that each further gate adds. */
  gain: Float64Array;
  phase: Float64Array;
  phasePerGate: Float64Array;
  middleGate: number;
}

/** Multiplies interleaved I/Q by a complex factor for each pulse, interleaved likewise. */
export function multiply(iq: Float32Array | Float64Array, factors: Float64Array): void {
  for (let at = 0; at < iq.length; at += 2) {
    const i = iq[at];
    iq[at] = i * factors[at] - iq[at + 1] * factors[at + 1];
    iq[at + 1] = i * factors[at + 1] + iq[at + 1] * factors[at];
  }
}

export function removeOffset(iq: Float32Array, { i, q }: { i: number; q: number }): void {
  for (let at = 0; at < iq.length; at += 2) {
    iq[at] -= i;
    iq[at + 1] -= q;
  }
}

/** The factor for each pulse that undoes the steps, so that the first pulse's gain holds throughout. */
export function undoingFactors(steps: readonly GainStep[], points: number): Float64Array {
  const factors = new Float64Array(2 * points);
  let [i, q, next] = [1, 0, 0];
  for (let pulse = 0; pulse < points; pulse++) {
    if (steps[next]?.pulse === pulse) {
      const step = steps[next++];
      const power = step.i ** 2 + step.q ** 2;
      [i, q] = [(i * step.i + q * step.q) / power, (q * step.i - i * step.q) / power];
    }
    factors[2 * pulse] = i;
    factors[2 * pulse + 1] = q;
  }
  return factors;
}

/** e^−(gain + j · scale · phase) for each pulse, interleaved. */
export function undoing(phase: Float64Array, scale: number, gain?: Float64Array): Float64Array {
  const factors = new Float64Array(2 * phase.length);
  for (let pulse = 0; pulse < phase.length; pulse++) {
    const size = gain ? Math.exp(-gain[pulse]) : 1;
    factors[2 * pulse] = size * Math.cos(scale * phase[pulse]);
    factors[2 * pulse + 1] = -size * Math.sin(scale * phase[pulse]);
  }
  return factors;
}

/** Takes a drift out of every gate of a beam. */
export function removeDrift(
  series: readonly Float32Array[],
  { gain, phase, phasePerGate, middleGate }: DriftSeries,
): void {
  const factors = undoing(phase, 1, gain);
  const step = phasePerGate.some(Boolean) ? undoing(phasePerGate, 1) : undefined;
  if (step) multiply(factors, undoing(phasePerGate, -middleGate));
  for (const iq of series) {
    multiply(iq, factors);
    if (step) multiply(factors, step);
  }
}
