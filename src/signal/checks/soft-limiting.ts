import { fromDb, toDb } from '../../decibels.js';
import { memo } from '../../memo.js';
import type { Segment } from '../../spectrum/engine.js';
import { mean, median, quantile } from '../../statistics/descriptive.js';
import { SIGNAL } from '../thresholds.js';

// A receiver in compression has less gain for a small change when the echo is large. So within one gate, the fast
// fluctuation of the amplitude shrinks whenever the amplitude is high. In a linear receiver it does not.

/** One gate's evidence. */
export interface Compression {
  powerDb: number;
  /** The fast fluctuation when the amplitude is above its mean, over that when it is below. */
  changeDb: number;
}

/** Gates are tried at these depths below a beam's most powerful one. */
const LADDER_DB = [0, 0, 0, 1, 2, 3, 5, 7];

const workspace = memo((samples: number) => ({
  amplitudes: new Float64Array(samples),
  sizes: new Float64Array(samples),
}));

function changeDb(iq: Float32Array): number {
  const step = 2 * Math.max(1, Math.floor(iq.length / 2 / SIGNAL.limitingSamples));
  const samples = Math.ceil((iq.length - 4) / step);
  const { amplitudes, sizes } = workspace(samples);
  let sum = 0;
  for (let sample = 0, at = 2; sample < samples; sample++, at += step) {
    // The sum of three samples and their second difference have independent noise.
    const i = iq[at - 2] + iq[at] + iq[at + 2];
    const q = iq[at - 1] + iq[at + 1] + iq[at + 3];
    amplitudes[sample] = Math.sqrt(i * i + q * q);
    sum += amplitudes[sample];
    // The second difference along the echo's phasor.
    sizes[sample] = Math.abs((i - 3 * iq[at]) * i + (q - 3 * iq[at + 1]) * q) / amplitudes[sample] || 0;
  }
  const middle = sum / samples;
  const cap = quantile(sizes, SIGNAL.limitingCapQuantile);
  let high = 0;
  let highs = 0;
  let low = 0;
  for (let sample = 0; sample < samples; sample++) {
    const size = Math.min(sizes[sample], cap);
    if (amplitudes[sample] > middle) {
      high += size;
      highs++;
    } else low += size;
  }
  return 2 * toDb(high / highs / (low / (samples - highs)));
}

/** The most powerful of some gates that has at most `mostPower` and is not taken; −1 if there is none. */
function nextDown(
  power: Float64Array,
  gates: readonly number[],
  mostPower: number,
  taken: readonly number[],
): number {
  let best = -1;
  for (let i = 0; i < gates.length; i++) {
    const gate = gates[i];
    if (power[gate] <= mostPower && (best < 0 || power[gate] > power[best]) && !taken.includes(gate))
      best = gate;
  }
  return best;
}

/** Measures some of the most powerful of a beam's live gates. */
export function measureCompression(
  { series, survey, points }: Segment,
  live: readonly number[],
): Compression[] {
  const found: Compression[] = [];
  const taken: number[] = [];
  for (const depthDb of points < SIGNAL.limitingPulses ? [] : LADDER_DB) {
    const mostPower = taken.length ? survey.power[taken[0]] * fromDb(-depthDb) : Infinity;
    const gate = nextDown(survey.power, live, mostPower, taken);
    if (gate < 0) break;
    taken.push(gate);
    if (survey.power[gate] < SIGNAL.limitingStrength * survey.whitePower[gate]) continue;
    found.push({ powerDb: toDb(survey.power[gate]), changeDb: changeDb(series[gate]) });
  }
  return found.filter((each) => Number.isFinite(each.changeDb));
}

/** If a beam's most powerful gates are plainly limited, the power from which that is so. */
export function deeplyLimitedPower(evidence: readonly Compression[]): number | undefined {
  const top = evidence.slice(0, 3);
  return median(top.map((each) => each.changeDb)) < SIGNAL.deepLimitingDb
    ? fromDb(top[0].powerDb - SIGNAL.deepLimitingDepthDb)
    : undefined;
}

/** The power above which a recording's gates are compressed, if they are. */
export function limitingLevelDb(evidence: readonly Compression[]): number | undefined {
  const falling = evidence.toSorted((x, y) => y.powerDb - x.powerDb);
  // The size is capped, so that the scatter among deeply limited gates does not count as doubt.
  const changes = falling.map((each) => Math.max(each.changeDb, SIGNAL.limitingCapDb));
  let [best, bestGates] = [SIGNAL.limitingSigmas, 0];
  for (let gates = SIGNAL.limitingGates; gates <= changes.length; gates = Math.ceil(1.1 * gates)) {
    const top = changes.slice(0, gates);
    const average = mean(top);
    const scatter = Math.sqrt(mean(top.map((change) => (change - average) ** 2)));
    const sigmas = (-average * Math.sqrt(gates)) / Math.max(scatter, SIGNAL.limitingScatterDb);
    if (median(top) < SIGNAL.harmfulLimitingDb && sigmas > best) [best, bestGates] = [sigmas, gates];
  }
  if (!bestGates) return undefined;
  // Go on down until the gates are clearly linear.
  let last = bestGates;
  while (last < changes.length && median(changes.slice(last, last + SIGNAL.limitingGates)) < SIGNAL.linearDb)
    last++;
  return falling[last - 1].powerDb - SIGNAL.limitingMarginDb;
}
