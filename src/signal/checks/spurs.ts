import { FIRST_AC_BIN } from '../../spectrum/bands.js';
import type { Segment } from '../../spectrum/engine.js';
import { median, quantile } from '../../statistics/descriptive.js';
import { SIGNAL } from '../thresholds.js';

// A spur is a line that many gates have at the same frequency. Hum that modulates the echoes shows in the strongest
// gates, with a copy of the clutter's skirt around it. A tone that is added in the receiver shows in the quietest.

export interface SpurLine {
  /** Its distance from zero, to a fraction of a bin. */
  bin: number;
  /** Over the spectrum beside it. */
  height: number;
  /** The bins that it spoils, on both sides of zero: `first` to `end` − 1. */
  first: number;
  end: number;
}

function addFolded(pool: Float64Array, power: Float64Array, weight: number): void {
  pool[0] += 2 * weight * power[0];
  for (let bin = 1; bin < pool.length; bin++) pool[bin] += weight * (power[bin] + power[power.length - bin]);
}

/** The mean of the gates' periodograms, each over its gate's white power, and of +v and −v. */
function pooled(segment: Segment, gates: readonly number[]): Float64Array {
  const { points, survey } = segment;
  const pool = new Float64Array(points / 2 + 1);
  segment.eachPeriodogram(gates, (power, i) =>
    addFolded(pool, power, 1 / (2 * gates.length * survey.whitePower[gates[i]])),
  );
  return pool;
}

/** The median about a bin. Over a falling spectrum it is the level at that bin, whatever line stands there. */
function levelAbout(power: Float64Array, bin: number, distanceFromZero: number): number {
  const reach = Math.min(
    Math.max(6, Math.floor(SIGNAL.spurReachShare * distanceFromZero)),
    SIGNAL.spurReachBins,
  );
  return median(power.subarray(bin - reach, bin + reach + 1));
}

/**
 * The share of the pooled spectrum that the gates have in common between two bins, or a little more. Shared noise,
 * such as phase noise, does not average out over gates, so it shows as roughness.
 */
function sharedShare(pool: Float64Array, gates: number, first: number, end: number): number {
  const bends: number[] = [];
  const step = Math.ceil((end - first) / 128);
  for (let bin = Math.max(first, FIRST_AC_BIN + 3); bin < Math.min(end, pool.length - 3); bin += step)
    bends.push(Math.abs(Math.log(pool[bin] ** 2 / (pool[bin - 3] * pool[bin + 3]))));
  const scatter = median(bends) / Math.sqrt(3);
  return Math.min(1, Math.sqrt(Math.max(0, (SIGNAL.spurRoughnessMargin * scatter) ** 2 - 1 / (2 * gates))));
}

/** The independent values behind `levelAbout`. The fewer they are, the likelier is a high bin by luck. */
function valuesAbout(bin: number): number {
  return Math.min(Math.max(3, 0.2 * bin), 50);
}

/** The height over its level that shared noise alone can give a bin of the pooled spectrum. */
function sharedNoiseLimit(pool: Float64Array, gates: number, bin: number): number {
  const share = Math.max(
    ...[Math.max(8, SIGNAL.spurReachShare * bin), SIGNAL.spurReachBins].map((reach) =>
      sharedShare(pool, gates, Math.round(bin - reach), bin + reach),
    ),
  );
  const values = valuesAbout(bin) / Math.max(share * share, 0.01);
  return (
    (1 + SIGNAL.spurLevelMargin * share) *
    (1 + share * values * (SIGNAL.spurSharedChance ** (-1 / values) - 1))
  );
}

/** The spectrum is the same on both sides of the Nyquist bin. */
function mirrored(pool: Float64Array, bin: number): number {
  return pool[Math.min(bin, 2 * (pool.length - 1) - bin)];
}

/** The peaks of the pooled spectrum that stand `limit` times over the bins three to five away. */
function peaks(pool: Float64Array, limit: number): number[] {
  const found: number[] = [];
  for (let bin = SIGNAL.firstSpurBin; bin < pool.length; bin++) {
    const own = pool[bin];
    if (own < limit * Math.min(pool[bin - 4], mirrored(pool, bin + 4))) continue;
    if (own < pool[bin - 1] || own <= mirrored(pool, bin + 1)) continue;
    let beside = 0;
    for (let away = 3; away <= 5; away++) beside += pool[bin - away] + mirrored(pool, bin + away);
    // Hum that modulates clutter with no DC line is as broad as the clutter, so a high peak is tried anyway.
    if (
      6 * own > limit * beside ||
      (own > 2 * limit * pool[bin - (bin >> 2)] && own > 2 * limit * pool[bin - (bin >> 2) - 2])
    )
      found.push(bin);
  }
  return found;
}

/** The chance of `count` or more successes in `tries`, or a little more. */
function tailChance(count: number, tries: number, chance: number): number {
  let bound = 1;
  for (let i = 0; i < count; i++) bound *= (chance * (tries - i)) / (i + 1);
  return bound;
}

/** Whether too many gates for luck have a line at this bin. A vehicle shows in one gate, or in a few neighbours. */
function isShared(
  periodograms: readonly Float64Array[],
  gates: readonly number[],
  bin: number,
  leastHeight: number,
): boolean {
  const points = periodograms[0].length;
  const sides = [bin, points - bin].map((place) =>
    periodograms.map((power) => (power[place] * Math.LN2) / levelAbout(power, place, bin)),
  );
  // One gate's vehicle can raise the pooled spectrum at a bin where shared noise happens to be high in the others.
  const heights = gates.map((_, i) => (sides[0][i] + sides[1][i]) / (2 * Math.LN2));
  if (quantile(heights, SIGNAL.spurHeightQuantile) < leastHeight) return false;
  return [2, 3, 5, 10, 30, 100].some((limit) => {
    const chance = (1 + limit / valuesAbout(bin)) ** -valuesAbout(bin);
    const counts = sides.map((ratios) => ratios.filter((ratio) => ratio > limit).length);
    const showing = gates.filter((_, i) => sides[0][i] > limit || sides[1][i] > limit);
    const luck = Math.min(
      tailChance(Math.max(...counts), gates.length, chance),
      // Phase noise is the same at +v and −v, so the second side is only half as much evidence.
      tailChance(Math.floor(Math.max(...counts) + Math.min(...counts) / 2), 1.5 * gates.length, chance),
    );
    const span = showing[showing.length - 1] - showing[0];
    return (
      luck < SIGNAL.spurChance &&
      showing.length >= Math.max(SIGNAL.spurGates, gates.length / 2) &&
      span >= (gates[gates.length - 1] - gates[0]) / 2
    );
  });
}

/** Sizes one line. `isCopy` says that it may carry a copy of the clutter's skirt. */
function sizeLine(pool: Float64Array, bin: number, isCopy: boolean): SpurLine {
  const last = pool.length - 1;
  const lobe = (centre: number): number =>
    pool[Math.abs(centre - 1)] + pool[centre] + pool[Math.min(centre + 1, last)];
  const level = levelAbout(pool, bin, bin);
  const excess = Math.max(0, lobe(bin) - 3 * level);
  const added = (distance: number): number => {
    // The Hann window's leakage, for a line midway between two bins.
    const offset = distance - 0.5;
    const leakage = excess / (1.5 * (Math.PI * offset * (offset * offset - 1)) ** 2);
    return leakage + (isCopy ? (excess / lobe(0)) * pool[distance] : 0);
  };
  const reachTowards = (direction: number): number => {
    let reach = 2;
    for (let at = bin + 3 * direction; at >= FIRST_AC_BIN && at <= last; at += direction, reach++) {
      const own = added(reach + 1);
      if (
        own <
        SIGNAL.spurHarmfulShare *
          (direction < 0 ? Math.max(level, pool[at] - own) : Math.min(level, pool[at]))
      )
        break;
    }
    return reach;
  };
  // Under the Hann window, the ratio of a line's two highest amplitudes gives its place between them.
  const side = pool[bin + 1] > pool[bin - 1] ? 1 : -1;
  const ratio = Math.sqrt(Math.max(0, pool[bin + side] - level) / (pool[bin] - level)) || 0;
  return {
    bin: bin + side * Math.min(0.5, Math.max(0, (2 * ratio - 1) / (ratio + 1))),
    height: pool[bin] / level,
    first: Math.max(FIRST_AC_BIN, bin - reachTowards(-1)),
    end: Math.min(last, bin + reachTowards(1)) + 1,
  };
}

/** The lines that some gates share. `gates` are in order of range, and `areEchoes` says that they are strong. */
export function findSpurs(segment: Segment, gates: readonly number[], areEchoes: boolean): SpurLine[] {
  if (gates.length < SIGNAL.spurGates || segment.points < 8 * SIGNAL.firstSpurBin) return [];
  const pool = pooled(segment, gates);
  const roughness = sharedShare(pool, gates.length, pool.length >> 1, pool.length);
  const limit =
    1 + Math.max(SIGNAL.spurPeakSigmas / Math.sqrt(2 * gates.length), SIGNAL.spurPeakRoughness * roughness);
  const periodograms: Float64Array[] = [];
  const lines: SpurLine[] = [];
  for (const bin of peaks(pool, limit).sort((x, y) => pool[y] - pool[x])) {
    // A ripple on the skirt of a higher line is not another spur.
    if (lines.some(({ first, end }) => bin >= first && bin < end)) continue;
    const height = pool[bin] / levelAbout(pool, bin, bin);
    if (height < 1 + SIGNAL.spurSigmas / Math.sqrt(2 * gates.length)) continue;
    const leastHeight = sharedNoiseLimit(pool, gates.length, bin);
    if (height < leastHeight) continue;
    if (!periodograms.length) segment.eachPeriodogram(gates, (power) => periodograms.push(power.slice()));
    if (isShared(periodograms, gates, bin, leastHeight)) lines.push(sizeLine(pool, bin, areEchoes));
  }
  return lines;
}
