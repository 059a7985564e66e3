import type { Segment } from '../../../spectrum/engine.js';
import { steadyPower } from '../../../spectrum/sample-statistics.js';
import { highest, overlapGates, unrestOf } from '../../choose-gates.js';
import { SIGNAL } from '../../thresholds.js';
import { bareTest, gainOf, isEmpty, Search, type Holder } from './search.js';

/** What `find` finds in the first of some gates, until it fails in several in a row. Strong clutter may hide it in a few. */
function firstRun<T>(gates: readonly number[], find: (gate: number) => T | undefined): T[] {
  const run: T[] = [];
  for (let place = 0, last = -1; place < gates.length && place - last <= SIGNAL.neighbourGates; place++) {
    const found = find(gates[place]);
    if (found === undefined) continue;
    run.push(found);
    last = place;
  }
  return run;
}

/**
 * The gates that leakage spoils. It adds to the DC lines of gates in which its wander cannot be seen, so it is followed
 * by those, and is then taken to go on fading as it has, as far as the first gate that is too weak to hold it.
 */
function spoiltByLeakage(
  { survey }: Segment,
  sound: readonly number[],
  { source, run, isBare }: { source: number; run: readonly Holder[]; isBare: (gate: number) => boolean },
): number[] {
  const { power } = survey;
  const held = new Map(run.map((holder) => [holder.gate, gainOf(holder) * power[source]]));
  const leaked = new Map(
    firstRun(sound, (gate): [number, number] | undefined => {
      const own = isBare(gate) ? steadyPower(survey, gate) : held.get(gate);
      return own === undefined ? undefined : [gate, own];
    }),
  );
  const [end, endPower] = [...leaked][leaked.size - 1];
  const fall = Math.min(1, (endPower / power[source]) ** (1 / (end - source)));
  for (const gate of sound) {
    if (gate <= source || leaked.has(gate)) continue;
    const expected = power[source] * fall ** (gate - source);
    if (gate > end && expected > SIGNAL.leakageOverGate * power[gate]) break;
    leaked.set(gate, expected);
  }
  return sound.filter((gate) => (leaked.get(gate) ?? 0) > SIGNAL.sharedEchoShare * power[gate]);
}

/** The gates that are spoilt by a steady series which runs through the first gates, and is in none of the others. */
export function findLeakage(segment: Segment, sound: readonly number[]): number[] | undefined {
  const { survey } = segment;
  const [source] = highest(sound.slice(0, SIGNAL.leakageGates), survey.power, 1);
  if (!(steadyPower(survey, source) > SIGNAL.leakageSteadyShare * survey.power[source])) return undefined;
  const search = new Search(segment, source);
  const run = firstRun(sound, (gate) => search.holders([gate]).at(0));
  if (run.length < SIGNAL.leakageGates) return undefined;
  const end = run[run.length - 1].gate;
  const farther = sound.filter((gate) => gate > end && !isEmpty(segment, gate));
  // Where gates overlap, any strong echo runs through several.
  const mainLobe = SIGNAL.mainLobeOverOverlap * overlapGates(survey, farther);
  if (farther.length < SIGNAL.leakageGates || end - source <= mainLobe) return undefined;

  const isBare = bareTest(survey, farther, unrestOf(survey));
  const spoilt = spoiltByLeakage(segment, sound, { source, run, isBare });
  const { share, error } = search.radarsShare(
    run,
    farther.filter((gate) => !spoilt.includes(gate)),
  );
  const margin = SIGNAL.radarsShareSigmas * error;
  const isLacking = share < SIGNAL.radarsShare && share + margin < 1;
  // Trees cannot rule out a very small drift. But its copies would follow the gates' powers, and not fade with range.
  const fades = run.every(
    (own, i) => !i || own.gate <= source || gainOf(own) < SIGNAL.leakageRise * gainOf(run[i - 1]),
  );
  return isLacking || (fades && share < margin)
    ? spoilt.filter((gate) => !isEmpty(segment, gate))
    : undefined;
}
