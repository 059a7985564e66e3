import type { Segment } from '../../spectrum/engine.js';
import type { Survey } from '../../spectrum/sample-statistics.js';
import { mean } from '../../statistics/descriptive.js';
import { agree, offsetUnderEchoes, type EchoMean, type Offset } from './offset-under-echoes.js';
import { above, lowest, unrestOf } from '../choose-gates.js';
import { SIGNAL } from '../thresholds.js';

// Each echo has a phase of its own, so empty gates whose means coincide have that mean from the receiver.

/** In double precision, which the SIMD survey is not. */
function exactMean(iq: Float32Array): [number, number] {
  let [sumI, sumQ] = [0, 0];
  for (let at = 0; at < iq.length; at += 2) {
    sumI += iq[at];
    sumQ += iq[at + 1];
  }
  return [(2 * sumI) / iq.length, (2 * sumQ) / iq.length];
}

/** The mean and fluctuation of the quietest `most` of some gates, or of all, the quietest first. */
function echoMeans(survey: Survey, live: readonly number[], most?: number): EchoMean[] {
  const { meanI, meanQ, whitePower } = survey;
  const unrest = unrestOf(survey);
  const gates = above(live, whitePower, 0);
  const rising = most ? lowest(gates, unrest, most) : gates.sort((x, y) => unrest[x] - unrest[y]);
  return rising.map((gate) => ({
    gate,
    i: meanI[gate],
    q: meanQ[gate],
    unrest: unrest[gate],
    whitePower: whitePower[gate],
  }));
}

function isEmpty({ unrest, whitePower }: EchoMean): boolean {
  return unrest < SIGNAL.emptyUnrest * whitePower;
}

/** An empty gate whose mean is under its noise shows that there is no offset worth the name. */
function rulesOutOffset(echo: EchoMean): boolean {
  return isEmpty(echo) && echo.i ** 2 + echo.q ** 2 < echo.whitePower;
}

/** The constant that a beam's empty gates share exactly, if any. */
function offsetOfQuiet({ series, points }: Segment, quiet: readonly EchoMean[]): Offset | undefined {
  let best: EchoMean[] = [];
  for (const centre of quiet.filter(isEmpty)) {
    const size = Math.hypot(centre.i, centre.q);
    if (size < SIGNAL.offsetSigmas * Math.sqrt(centre.unrest / points)) continue;
    const error = Math.sqrt(centre.whitePower / points) + 2e-6 * size;
    const others = quiet.filter((each) => each !== centre);
    const distances = others.map(({ i, q }) => Math.hypot(i - centre.i, q - centre.q));
    const shares = distances.map((distance) => Math.max(distance, error) / size);
    if (!agree(shares, SIGNAL.offsetChance)) continue;
    const alike = [centre, ...others.filter((_, i) => distances[i] < SIGNAL.offsetAlikeSigmas * error)];
    const without = others.filter(
      (each) =>
        isEmpty(each) &&
        Math.hypot(each.i, each.q) < Math.min(SIGNAL.offsetLackShare * size, SIGNAL.offsetLackSigmas * error),
    );
    if (alike.length > Math.max(best.length, without.length)) best = alike;
  }
  if (!best.length) return undefined;
  const means = best.map(({ gate }) => exactMean(series[gate]));
  const [i, q] = [0, 1].map((part) => mean(means.map((own) => own[part])));
  return { i, q, overNoise: (i * i + q * q) / mean(best.map(({ whitePower }) => whitePower)) };
}

/**
 * A beam's offset, if its live gates show one. If they neither show one nor rule it out, their means are returned, so
 * that the whole recording can be searched.
 */
export function findOffset(
  segment: Segment,
  live: readonly number[],
): { offset?: Offset; means?: EchoMean[] } {
  const quiet = echoMeans(segment.survey, live, SIGNAL.offsetGates);
  const exact = offsetOfQuiet(segment, quiet);
  if (exact || quiet.some(rulesOutOffset)) return { offset: exact };
  const means = echoMeans(segment.survey, live);
  const offset = offsetUnderEchoes(means);
  return offset || means.some(rulesOutOffset) ? { offset } : { means };
}
