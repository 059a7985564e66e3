import type { Segment } from '../spectrum/engine.js';
import { mean } from '../statistics/descriptive.js';

// Each echo has a phase of its own, so empty gates whose means coincide have that mean from the receiver.

export interface Offset {
  i: number;
  q: number;
  /** Its power over the white power of the gates that show it. */
  overNoise: number;
}

const QUIET_GATES = 16;
/** The chance that echoes of equal size and random phase would agree as well. */
const CHANCE = 1e-7;
/** In standard errors of an empty gate's mean. A smaller offset does not even make that gate look like an echo. */
const LEAST_SIGMAS = 2;

/** In double precision, which the SIMD survey is not. */
function exactMean(iq: Float32Array): [number, number] {
  let [sumI, sumQ] = [0, 0];
  for (let at = 0; at < iq.length; at += 2) {
    sumI += iq[at];
    sumQ += iq[at + 1];
  }
  return [(2 * sumI) / iq.length, (2 * sumQ) / iq.length];
}

/** Whether so many of the distances, as shares of the mean's size, are too small for chance. */
function agree(shares: number[]): boolean {
  let ways = 1;
  return shares
    .sort((x, y) => x - y)
    .some((share, i) => {
      ways *= (shares.length - i) / (i + 1);
      return i > 0 && share < 0.5 && ways * (share / Math.PI) ** (i + 1) < CHANCE;
    });
}

/** The constant that a beam's quietest gates share, if any. `live` are the gates to consider. */
export function findOffset({ series, survey, points }: Segment, live: readonly number[]): Offset | undefined {
  const { meanI, meanQ, power, whitePower } = survey;
  // Rounding hides the fluctuation under a large mean, and then the white power stands in.
  const unrest = (gate: number): number =>
    Math.max(whitePower[gate], 0.9999 * power[gate] - meanI[gate] ** 2 - meanQ[gate] ** 2);
  const quiet = live
    .filter((gate) => whitePower[gate] > 0)
    .map((gate) => ({ gate, unrest: unrest(gate) }))
    .sort((x, y) => x.unrest - y.unrest)
    .slice(0, QUIET_GATES);
  const isEmpty = (gate: number): boolean => unrest(gate) < 2 * whitePower[gate];
  const apart = (x: number, y: number): number => Math.hypot(meanI[x] - meanI[y], meanQ[x] - meanQ[y]);

  let best: number[] = [];
  for (const { gate: centre, unrest } of quiet) {
    const size = Math.hypot(meanI[centre], meanQ[centre]);
    if (size < LEAST_SIGMAS * Math.sqrt(unrest / points)) continue;
    const error = Math.sqrt(whitePower[centre] / points) + 2e-6 * size;
    const others = quiet.filter(({ gate }) => gate !== centre);
    const distances = others.map(({ gate }) => apart(gate, centre));
    if (!agree(distances.map((distance) => Math.max(distance, error) / size))) continue;
    const alike = [centre, ...others.filter((_, i) => distances[i] < 5 * error).map(({ gate }) => gate)];
    const without = others.filter(
      ({ gate }) => isEmpty(gate) && Math.hypot(meanI[gate], meanQ[gate]) < Math.min(size / 4, 4 * error),
    );
    // A tone can keep every gate from being empty, but then several have the very same mean.
    const isShown = isEmpty(centre) || alike.length >= 3;
    if (isShown && alike.length > Math.max(best.length, without.length)) best = alike;
  }
  if (!best.length) return undefined;
  const means = best.map((gate) => exactMean(series[gate]));
  const [i, q] = [0, 1].map((part) => mean(means.map((own) => own[part])));
  return { i, q, overNoise: (i * i + q * q) / mean(best.map((gate) => whitePower[gate])) };
}

export function removeOffset(iq: Float32Array, { i, q }: Offset): void {
  for (let at = 0; at < iq.length; at += 2) {
    iq[at] -= i;
    iq[at + 1] -= q;
  }
}
