import { median } from '../statistics/descriptive.js';

// A step of the receiver's gain or phase multiplies every gate by the same factor between two pulses.

/** From `pulse` on, the samples are multiplied by i + jq. */
export interface GainStep {
  pulse: number;
  i: number;
  q: number;
}

const LEAST_REFERENCES = 3;
/** A step's size over the median change between pulses. For normal changes that is 8 standard deviations. */
const LEAST_SIZE = 12;
/** A reference can show a step whose square is this many times its median change's. */
const VISIBLE = 6;
/** The share of those that must. An impulse moves each gate its own way. */
const CONSENSUS = 0.7;

/** The squared distance of a sample from the one before, after that is multiplied by i + jq. */
function miss(iq: Float32Array, pulse: number, i: number, q: number): number {
  const at = 2 * pulse;
  return (
    (iq[at] - (i * iq[at - 2] - q * iq[at - 1])) ** 2 + (iq[at + 1] - (q * iq[at - 2] + i * iq[at - 1])) ** 2
  );
}

/** The middle of the gates' own factors at a pulse. Unlike their mean, an impulse in one gate does not move it. */
function medianFactor(series: readonly Float32Array[], pulse: number): [number, number] {
  const factors = series.map((iq) => {
    const [lastI, lastQ, i, q] = iq.subarray(2 * pulse - 2, 2 * pulse + 2);
    const power = lastI ** 2 + lastQ ** 2;
    return [(i * lastI + q * lastQ) / power, (q * lastI - i * lastQ) / power];
  });
  return [median(factors.map(([i]) => i)), median(factors.map(([, q]) => q))];
}

/** The steps that the reference gates share. */
export function findGainSteps(references: readonly Float32Array[]): GainStep[] {
  if (references.length < LEAST_REFERENCES) return [];
  const points = references[0].length / 2;
  // The least-squares factor from each pulse to the next, with each gate weighted by how little it changes.
  const [sumsI, sumsQ, powers] = [0, 1, 2].map(() => new Float64Array(points));
  const usualMisses = references.map((iq) =>
    median(Array.from({ length: 63 }, (_, i) => miss(iq, 1 + Math.floor((i * (points - 1)) / 63), 1, 0))),
  );
  for (const [place, iq] of references.entries()) {
    const weight = 1 / (usualMisses[place] || Infinity);
    for (let pulse = 1, at = 2; pulse < points; pulse++, at += 2) {
      sumsI[pulse] += weight * (iq[at] * iq[at - 2] + iq[at + 1] * iq[at - 1]);
      sumsQ[pulse] += weight * (iq[at + 1] * iq[at - 2] - iq[at] * iq[at - 1]);
      powers[pulse] += weight * (iq[at - 2] ** 2 + iq[at - 1] ** 2);
    }
  }
  const gainChange = (i: number, q: number): number => Math.abs(Math.sqrt(i * i + q * q) - 1) || 0;
  const [factorsI, factorsQ] = [sumsI, sumsQ].map((sums) =>
    sums.map((sum, pulse) => sum / powers[pulse] || 0),
  );
  const gainLimit = LEAST_SIZE * median(factorsI.map((i, pulse) => gainChange(i, factorsQ[pulse])));
  const phaseLimit = LEAST_SIZE * median(factorsQ.map(Math.abs));
  const isLarge = (i: number, q: number): boolean =>
    i < 0 || gainChange(i, q) > gainLimit || Math.abs(q) > phaseLimit;

  const steps: GainStep[] = [];
  for (let pulse = 1; pulse < points; pulse++) {
    const [i, q] = [factorsI[pulse], factorsQ[pulse]];
    if (!isLarge(i, q) || !(i || q)) continue;
    const able = references.filter((iq, place) => {
      const jump = ((i - 1) ** 2 + q * q) * (iq[2 * pulse - 2] ** 2 + iq[2 * pulse - 1] ** 2);
      return jump > VISIBLE * usualMisses[place];
    });
    const agreeing = able.filter((iq) => miss(iq, pulse, i, q) < miss(iq, pulse, 1, 0) / 2).length;
    if (
      agreeing >= Math.max(LEAST_REFERENCES, CONSENSUS * able.length) &&
      isLarge(...medianFactor(able, pulse))
    )
      steps.push({ pulse, i, q });
  }
  return steps;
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
