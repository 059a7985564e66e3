import type { Segment } from '../spectrum/engine.js';
import type { Survey } from '../spectrum/survey.js';
import { mean } from '../statistics/descriptive.js';
import { agree, offsetUnderEchoes, QUIET_GATES, type EchoMean, type Offset } from './echo-means.js';

// Each echo has a phase of its own, so empty gates whose means coincide have that mean from the receiver.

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

/** The mean and fluctuation of some gates, the quietest first. */
export function echoMeans({ meanI, meanQ, power, whitePower }: Survey, live: readonly number[]): EchoMean[] {
  return live
    .filter((gate) => whitePower[gate] > 0)
    .map((gate) => {
      const [i, q] = [meanI[gate], meanQ[gate]];
      // Rounding hides the fluctuation under a large mean, and then the white power stands in.
      const unrest = Math.max(whitePower[gate], 0.9999 * power[gate] - i * i - q * q);
      return { gate, i, q, unrest, whitePower: whitePower[gate] };
    })
    .sort((x, y) => x.unrest - y.unrest);
}

function isEmpty({ unrest, whitePower }: EchoMean): boolean {
  return unrest < 2 * whitePower;
}

/** An empty gate whose mean is under its noise shows that there is no offset worth the name. */
export function rulesOutOffset(echo: EchoMean): boolean {
  return isEmpty(echo) && echo.i ** 2 + echo.q ** 2 < echo.whitePower;
}

/** The constant that a beam's quietest gates share, if any. `rising` are its gates, the quietest first. */
export function findOffset({ series, points }: Segment, rising: readonly EchoMean[]): Offset | undefined {
  const quiet = rising.slice(0, QUIET_GATES);
  let best: EchoMean[] = [];
  for (const centre of quiet) {
    const size = Math.hypot(centre.i, centre.q);
    if (size < LEAST_SIGMAS * Math.sqrt(centre.unrest / points)) continue;
    const error = Math.sqrt(centre.whitePower / points) + 2e-6 * size;
    const others = quiet.filter((each) => each !== centre);
    const distances = others.map(({ i, q }) => Math.hypot(i - centre.i, q - centre.q));
    const shares = distances.map((distance) => Math.max(distance, error) / size);
    if (!agree(shares, CHANCE)) continue;
    const alike = [centre, ...others.filter((_, i) => distances[i] < 5 * error)];
    const without = others.filter(
      (each) => isEmpty(each) && Math.hypot(each.i, each.q) < Math.min(size / 4, 4 * error),
    );
    // A tone can keep every gate from being empty, but then several have the very same mean.
    const isShown = isEmpty(centre) || alike.length >= 3;
    if (isShown && alike.length > Math.max(best.length, without.length)) best = alike;
  }
  if (!best.length) return quiet.some(rulesOutOffset) ? undefined : offsetUnderEchoes(rising);
  const means = best.map(({ gate }) => exactMean(series[gate]));
  const [i, q] = [0, 1].map((part) => mean(means.map((own) => own[part])));
  return { i, q, overNoise: (i * i + q * q) / mean(best.map(({ whitePower }) => whitePower)) };
}

export function removeOffset(iq: Float32Array, { i, q }: Offset): void {
  for (let at = 0; at < iq.length; at += 2) {
    iq[at] -= i;
    iq[at + 1] -= q;
  }
}
