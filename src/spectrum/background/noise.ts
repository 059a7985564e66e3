import { fromDb } from '../../decibels.js';
import { median, quantile } from '../../statistics/descriptive.js';
import { levelsOf, type GateLevels } from './floors.js';
import { BACKGROUND } from './thresholds.js';

// The white part of the background: receiver noise, and whatever else is white, such as a second trip. Phase noise
// follows a gate's power and this does not, which is how the two are told apart.

export const NOISE_SOURCES = {
  given: 'given by the user',
  empty_gates: 'the median power of the gates with no echo',
  floors: 'the floor that weak and strong echoes share',
  unknown: 'not measurable from these gates',
} as const;
export type NoiseSource = keyof typeof NOISE_SOURCES;

export interface ReceiverNoise {
  /** Linear. When the source is `unknown`, this is only an upper bound: the lowest floor. */
  power: number;
  source: NoiseSource;
}

/** The echoes in some top share of power. */
export function strongest(gates: readonly GateLevels[], share: number): GateLevels[] {
  const echoes = gates.filter(({ isWhite }) => !isWhite);
  const least = quantile(levelsOf(echoes, 'power'), 1 - share);
  return echoes.filter(({ power }) => power >= least);
}

/** Nearly all floors lie above this quantile, though a few odd gates may not. */
const LOWEST = 0.05;

/** `live` are the gates that are not blanked, and `showing` those of them whose floor is the noise. */
export function sortByFloor(gates: readonly GateLevels[]): { live: GateLevels[]; showing: GateLevels[] } {
  // Where noise sets the strongest gates' floors too, this is more than the phase noise, which does no harm.
  const phaseNoise = median(
    strongest(gates, BACKGROUND.extremeShare).map(({ floor, power }) => floor / power),
  );
  const leastShare = fromDb(BACKGROUND.overPhaseNoiseDb) * phaseNoise;
  const showsNoise = ({ isWhite, floor, power }: GateLevels): boolean =>
    isWhite || floor > leastShare * power;
  const weakEchoes = gates.filter((gate) => !gate.isWhite && showsNoise(gate));
  const blankedUnder =
    weakEchoes.length < BACKGROUND.noiseGates
      ? 0
      : quantile(levelsOf(weakEchoes, 'floor'), LOWEST) / fromDb(BACKGROUND.blankedDb);
  // An empty gate that stands above most floors holds interference, and not the noise of the others.
  const jammedOver = quantile(levelsOf(gates, 'floor'), 1 - LOWEST);
  const live = gates.filter(({ isWhite, floor }) => !(isWhite && floor < blankedUnder));
  const showing = live.filter((gate) => showsNoise(gate) && gate.floor <= jammedOver);
  return { live, showing };
}

/** One level for a whole recording. Few files record it in the samples' units. */
export function overallNoise(live: readonly GateLevels[], showing: readonly GateLevels[]): ReceiverNoise {
  const empty = showing.filter(({ isWhite }) => isWhite);
  if (empty.length && empty.length >= LOWEST * showing.length)
    return { power: median(levelsOf(empty, 'floor')), source: 'empty_gates' };
  if (showing.length >= BACKGROUND.leastGates)
    return { power: quantile(levelsOf(showing, 'floor'), BACKGROUND.noiseQuantile), source: 'floors' };
  return { power: quantile(levelsOf(live, 'floor'), LOWEST), source: 'unknown' };
}

/** The noise at each of so many ranges, from the nearest gates that show it. There must be some. */
export function noiseByRange(showing: readonly GateLevels[], ranges: number): Float64Array {
  const byRange = showing.toSorted((x, y) => x.gate - y.gate);
  const floors = levelsOf(byRange, 'floor');
  const wanted = Math.min(BACKGROUND.noiseGates, byRange.length);
  const noise = new Float64Array(ranges);
  for (let gate = 0, here = 0; gate < ranges; gate++) {
    while (here < byRange.length && byRange[here].gate < gate) here++;
    let first = here;
    let end = here;
    for (let reach = 0; end - first < wanted; reach++) {
      while (first > 0 && byRange[first - 1].gate >= gate - reach) first--;
      while (end < byRange.length && byRange[end].gate <= gate + reach) end++;
    }
    noise[gate] = quantile(floors.subarray(first, end), BACKGROUND.noiseQuantile);
  }
  return noise;
}
