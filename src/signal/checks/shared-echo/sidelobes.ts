import { fromDb } from '../../../decibels.js';
import type { Segment } from '../../../spectrum/engine.js';
import { steadyPower } from '../../../spectrum/sample-statistics.js';
import { median, quantile } from '../../../statistics/descriptive.js';
import { highest, lowest, overlapGates, unrestOf } from '../../choose-gates.js';
import { SIGNAL } from '../../thresholds.js';
import { bareTest, gainOf, isEmpty, Search } from './search.js';

export interface Sidelobes {
  /** Their mean power over the main lobe's. */
  level: number;
  /** How many gates they reach on each side. */
  reach: number;
}

interface Found {
  sidelobes: Sidelobes;
  /** The gates that they spoil. */
  gates: number[];
}

/** Those of some gates that lie outside a gate's main lobe, and within `reach` of it. */
function around(gates: readonly number[], centre: number, reach: number): number[] {
  return gates.filter(
    (gate) => Math.abs(gate - centre) > SIGNAL.neighbourGates && Math.abs(gate - centre) <= reach,
  );
}

/** Those of some gates in which the sidelobes of one stronger echo are not negligible. */
export function spoiltBySidelobes(
  { level, reach }: Sidelobes,
  gates: readonly number[],
  power: Float64Array,
): number[] {
  const strongest = highest(gates, power, SIGNAL.screenGates);
  return gates.filter((gate) => {
    const source = strongest.find((other) => other !== gate && Math.abs(other - gate) <= reach);
    return source !== undefined && level * power[source] > SIGNAL.sharedEchoShare * power[gate];
  });
}

/**
 * The mean of some gates' shares of an echo, if they can be its sidelobes, which are low and much alike. A wide main
 * lobe falls steeply, and a drift's copies follow the gates' powers.
 */
function sidelobeLevel(gains: readonly number[], leastGates: number): number | undefined {
  // Only the higher ones show, so their median is about the mean of all.
  const level = median(gains);
  const areAlike = quantile(gains, 0.75) < fromDb(SIGNAL.sidelobeSpreadDb) * quantile(gains, 0.25);
  return gains.length >= leastGates && level < fromDb(SIGNAL.highestSidelobeDb) && areAlike
    ? level
    : undefined;
}

function mayHaveSidelobes(segment: Segment, near: number[], source: number, unrest: Float64Array): boolean {
  const empty = near.filter((gate) => isEmpty(segment, gate));
  // Empty gates rule them out, but a Barker code has none at every second gate.
  if (empty.some((gate) => (gate - empty[0]) % 2)) return false;
  const echoes = near.filter((gate) => !empty.includes(gate));
  return new Search(segment, source, true).holders(lowest(echoes, unrest, SIGNAL.sidelobeGates)).length > 1;
}

/**
 * Measures the radar's range sidelobes on one fluctuating echo. They belong to every echo, so they also give what a
 * tower that never moves puts into the gates around it.
 */
function sidelobesOf(
  segment: Segment,
  sound: readonly number[],
  source: number,
  unrest: Float64Array,
): Found | undefined {
  if (!mayHaveSidelobes(segment, around(sound, source, SIGNAL.sidelobeNearGates), source, unrest))
    return undefined;
  const search = new Search(segment, source);
  const echoes = sound.filter((gate) => !isEmpty(segment, gate));
  const mainLobe = SIGNAL.mainLobeOverOverlap * overlapGates(segment.survey, echoes);
  const outside = around(sound, source, Infinity).filter((gate) => Math.abs(gate - source) > mainLobe);
  const holders = search.holders(outside.filter((gate) => !isEmpty(segment, gate)));
  const level = sidelobeLevel(holders.map(gainOf), SIGNAL.sidelobeCopies);
  if (level === undefined) return undefined;

  // They end at the farthest copy only if some gates past it are too quiet to hold one.
  const farthest = holders.reduce((most, { gate }) => Math.max(most, Math.abs(gate - source)), 0);
  const quiet = outside.filter(
    (gate) =>
      Math.abs(gate - source) > farthest && unrest[gate] < SIGNAL.copyEndShare * level * unrest[source],
  );
  const sidelobes = { level, reach: quiet.length >= SIGNAL.sidelobeGates ? farthest : segment.gates };
  const gates = spoiltBySidelobes(sidelobes, echoes, segment.survey.power);
  const clear = outside.filter((gate) => !gates.includes(gate));
  const { share, error } = search.radarsShare(holders, clear);
  // With no other gate to ask, the search for drift decides.
  if (!(share + SIGNAL.radarsShareSigmas * error < SIGNAL.radarsShare)) return undefined;
  return { gates, sidelobes };
}

/**
 * A tower's sidelobes, where no other echo is strong enough to measure them. They still show as DC lines of one
 * height in all the gates around it, whatever those gates' own echoes.
 */
function towerSidelobes(segment: Segment, sound: readonly number[], unrest: Float64Array): Found | undefined {
  const { survey } = segment;
  const { power } = survey;
  const [tower] = highest(sound, power, 1);
  const others = around(sound, tower, Infinity);
  const [next] = highest(others, power, 1);
  if (!(power[tower] > fromDb(SIGNAL.towerOverOthersDb) * power[next])) return undefined;

  const distanceOf = (gate: number): number => Math.abs(gate - tower);
  others.sort((x, y) => distanceOf(x) - distanceOf(y));
  const near = others.slice(0, 2 * (SIGNAL.sidelobeNearGates - SIGNAL.neighbourGates));
  const trees = highest(others, unrest, SIGNAL.sidelobeGates);
  const bare = near.filter(bareTest(survey, others, unrest));
  const level = sidelobeLevel(
    bare.map((gate) => steadyPower(survey, gate) / power[tower]),
    SIGNAL.sidelobeGates,
  );
  if (level === undefined || near.some((gate) => isEmpty(segment, gate))) return undefined;
  // Buildings of one size would look the same, so this is named only where it would matter.
  const pedestal = level * power[tower];
  if (pedestal < fromDb(SIGNAL.harmfulPedestalDb) * median(trees.map((gate) => power[gate])))
    return undefined;

  const without = others.filter((gate) => steadyPower(survey, gate) < SIGNAL.pedestalEndShare * pedestal);
  const end = without.at(SIGNAL.neighbourGates);
  const sidelobes = { level, reach: end === undefined ? segment.gates : distanceOf(end) };
  const echoes = sound.filter((gate) => !isEmpty(segment, gate));
  return { gates: spoiltBySidelobes(sidelobes, echoes, power), sidelobes };
}

export function findSidelobes(segment: Segment, sound: readonly number[]): Found | undefined {
  const unrest = unrestOf(segment.survey);
  const [first] = highest(sound, unrest, 1);
  const [second] = highest(around(sound, first, Infinity), unrest, 1);
  if (second === undefined) return undefined;
  return (
    sidelobesOf(segment, sound, first, unrest) ??
    sidelobesOf(segment, sound, second, unrest) ??
    towerSidelobes(segment, sound, unrest)
  );
}
