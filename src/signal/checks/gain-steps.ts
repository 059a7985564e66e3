import type { GainStep } from '../repair/corrections.js';
import { median } from '../../statistics/descriptive.js';
import { SIGNAL } from '../thresholds.js';

// A step of the receiver's gain or phase multiplies every gate by the same factor between two pulses.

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
  if (references.length < SIGNAL.stepGates) return [];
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
  const gainLimit = SIGNAL.stepSize * median(factorsI.map((i, pulse) => gainChange(i, factorsQ[pulse])));
  const phaseLimit = SIGNAL.stepSize * median(factorsQ.map(Math.abs));
  const isLarge = (i: number, q: number): boolean =>
    i < 0 || gainChange(i, q) > gainLimit || Math.abs(q) > phaseLimit;

  const steps: GainStep[] = [];
  for (let pulse = 1; pulse < points; pulse++) {
    const [i, q] = [factorsI[pulse], factorsQ[pulse]];
    if (!isLarge(i, q) || !(i || q)) continue;
    const able = references.filter((iq, place) => {
      const jump = ((i - 1) ** 2 + q * q) * (iq[2 * pulse - 2] ** 2 + iq[2 * pulse - 1] ** 2);
      return jump > SIGNAL.stepVisible * usualMisses[place];
    });
    const agreeing = able.filter((iq) => miss(iq, pulse, i, q) < miss(iq, pulse, 1, 0) / 2).length;
    if (
      agreeing >= Math.max(SIGNAL.stepGates, SIGNAL.stepConsensus * able.length) &&
      isLarge(...medianFactor(able, pulse))
    )
      steps.push({ pulse, i, q });
  }
  return steps;
}
