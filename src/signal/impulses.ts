import { quantile } from '../statistics/descriptive.js';
import { bridge, isBridgeable, runsOf, type Run } from './bridge.js';

// An impulse is a sample far from the mean of its two neighbours, which clutter is too slow to be.

/** A gate is searched if its survey shows a spike this high. Noise reaches it in one gate of 15,000. */
export const SUSPECT_SPIKE = 33;

/**
 * An impulse's squared distance from its neighbours, over the upper quartile of those around it. The first limit is
 * one that phase noise, whose tails are the longest, does not reach. The second serves once a beam is known to have
 * impulses, when bridging a sound sample costs less than missing a weak impulse.
 */
export const IMPULSE_LIMITS = { strict: 50, keen: 16 };

const BLOCK_PULSES = 128;
const ROUNDS = 4;

export interface Impulses {
  /** The pulses that were struck. */
  pulses: number[];
  /** The highest, over the gate's white power. */
  height: number;
  /** Why the gate could not be mended, if so. */
  fault?: 'impulses' | 'gain_step';
}

/** Each sample's squared distance from the mean of its neighbours. The window hides the first and the last. */
function distances(iq: Float32Array): Float64Array {
  const squares = new Float64Array(iq.length / 2);
  for (let pulse = 1, at = 2; pulse < squares.length - 1; pulse++, at += 2)
    squares[pulse] =
      (iq[at] - (iq[at - 2] + iq[at + 2]) / 2) ** 2 + (iq[at + 1] - (iq[at - 1] + iq[at + 3]) / 2) ** 2;
  return squares;
}

/** The level to expect at each block: the highest upper quartile of it and its neighbours, which follows gusts. */
function blockLevels(squares: Float64Array): (block: number) => number {
  const quartiles: number[] = [];
  const quartile = (block: number): number => {
    const own = squares.subarray(Math.max(0, block * BLOCK_PULSES), (block + 1) * BLOCK_PULSES);
    return own.length ? (quartiles[block] ??= quantile(own, 0.75)) : 0;
  };
  // Whole numbers with less than a count of noise have a quartile of zero, and so no level to judge by.
  return (block) => Math.max(quartile(block - 1), quartile(block), quartile(block + 1)) || Infinity;
}

/** The pulses that stand out, each with its height over the level around it. */
function outliers(iq: Float32Array, limit: number): Map<number, number> {
  const squares = distances(iq);
  const levelAt = blockLevels(squares);
  const found = new Map<number, number>();
  for (let first = 0; first < squares.length; first += BLOCK_PULSES) {
    const end = Math.min(first + BLOCK_PULSES, squares.length);
    // Most blocks are cleared by their own count of large values, without the cost of a quartile.
    let [highest, large] = [0, 0];
    for (let pulse = first; pulse < end; pulse++) if (squares[pulse] > highest) highest = squares[pulse];
    for (let pulse = first; pulse < end; pulse++) if (squares[pulse] * limit >= highest) large++;
    if (large > (end - first) / 4 + 1) continue;
    const level = levelAt(first / BLOCK_PULSES);
    for (let pulse = first; pulse < end; pulse++) {
      // An impulse gives each of its neighbours a quarter of its own distance.
      const isEcho = squares[pulse] < 0.4 * Math.max(squares[pulse - 1], squares[pulse + 1]);
      if (squares[pulse] > limit * level && !isEcho) found.set(pulse, squares[pulse] / level);
    }
  }
  return found;
}

export function hasImpulse(iq: Float32Array): boolean {
  return outliers(iq, IMPULSE_LIMITS.strict).size > 0;
}

/** Whether the series stays where an outlier took it, by far more than it moves on either side. */
function isStep(iq: Float32Array, { first, end }: Run): boolean {
  const reach = 4;
  const apart = (x: number, y: number): number =>
    Math.hypot(iq[2 * x] - iq[2 * y], iq[2 * x + 1] - iq[2 * y + 1]);
  const [before, after] = [first - 1, end];
  const moves = [1, 2, 3, reach].map((step) =>
    Math.max(apart(before, before - step), apart(after, after + step)),
  );
  return end - first <= 2 && apart(before, after) > 4 * Math.max(...moves);
}

/** Finds the impulses of one gate's interleaved I/Q, and bridges them where that is harmless. */
export function mendImpulses(iq: Float32Array, limit: number): Impulses | undefined {
  const struck = new Set<number>();
  let height = 0;
  const result = (fault?: Impulses['fault']): Impulses => ({ pulses: [...struck], height, fault });
  // A burst shows only its edges and its highest samples at first, so the search is repeated.
  for (let round = 0; round < ROUNDS; round++) {
    const found = outliers(iq, limit);
    const fresh = [...found.keys()].filter((pulse) => !struck.has(pulse));
    if (!fresh.length) return round ? result() : undefined;
    if (!round && runsOf(fresh).some((run) => isStep(iq, run))) return result('gain_step');
    for (const pulse of fresh) struck.add(pulse);
    // For white noise, the quartile of the squared distances is 2.08 times the power.
    for (const own of found.values()) height = Math.max(height, 2.08 * own);
    const gaps = runsOf([...struck].sort((x, y) => x - y));
    if (!isBridgeable(gaps, iq.length / 2)) return result('impulses');
    bridge(iq, gaps);
  }
  return result(hasImpulse(iq) ? 'impulses' : undefined);
}
