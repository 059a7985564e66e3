import { memo } from '../../memo.js';
import { quantiles } from '../../statistics/descriptive.js';
import { bridge, isBridgeable, runsOf, type Run } from '../repair/bridge.js';
import { SIGNAL } from '../thresholds.js';

// An impulse is a sample far from the mean of its two neighbours, which clutter is too slow to be.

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

/** The upper quartile of a block's sound samples. If impulses are dense, only its lower quartile is sound. */
function soundLevel(squares: Float64Array): number {
  const [lower, upper] = quantiles(squares, [0.25, 0.75]);
  return lower ? Math.min(upper, SIGNAL.soundQuartileRatio * lower) : upper;
}

/** The level to expect in a block: the highest of its own and its neighbours', which follows gusts and fades. */
function blockLevels(squares: Float64Array): (block: number) => number {
  const levelOf = memo((block: number): number => {
    const own = squares.subarray(
      Math.max(0, block * SIGNAL.impulseBlockPulses),
      (block + 1) * SIGNAL.impulseBlockPulses,
    );
    return own.length ? soundLevel(own) : 0;
  });
  // Whole numbers with less than a count of noise have quartiles of zero, and so no level to judge by.
  return (block) => Math.max(levelOf(block - 1), levelOf(block), levelOf(block + 1)) || Infinity;
}

/** Whether a block's quartiles are surely too high for any of it to stand out. Counting is cheaper than sorting. */
function isEven(block: Float64Array, limit: number): boolean {
  let [highest, overUpper, overLower] = [0, 0, 0];
  for (let at = 0; at < block.length; at++) if (block[at] > highest) highest = block[at];
  for (let at = 0; at < block.length; at++) {
    overUpper += Number(block[at] * limit >= highest);
    overLower += Number(block[at] * limit * SIGNAL.soundQuartileRatio >= highest);
  }
  return overUpper > 0.25 * block.length + 1 && overLower > 0.75 * block.length + 1;
}

/** The pulses that stand out, each with its height over the level around it. */
function outliers(iq: Float32Array, limit: number): Map<number, number> {
  const squares = distances(iq);
  const levelAt = blockLevels(squares);
  const found = new Map<number, number>();
  for (let first = 0; first < squares.length; first += SIGNAL.impulseBlockPulses) {
    const end = Math.min(first + SIGNAL.impulseBlockPulses, squares.length);
    if (isEven(squares.subarray(first, end), limit)) continue;
    const level = levelAt(first / SIGNAL.impulseBlockPulses);
    for (let pulse = first; pulse < end; pulse++) {
      // An impulse gives each of its neighbours a quarter of its own distance.
      const isEcho =
        squares[pulse] < SIGNAL.impulseEchoShare * Math.max(squares[pulse - 1], squares[pulse + 1]);
      if (squares[pulse] > limit * level && !isEcho) found.set(pulse, squares[pulse] / level);
    }
  }
  return found;
}

/** Phase noise swells with a fading echo, so where the echo is over its mean power an outlier must be higher still. */
export function hasImpulse(iq: Float32Array): boolean {
  const found = outliers(iq, SIGNAL.strictImpulse);
  if (!found.size) return false;
  const pulses = iq.length / 2;
  const meanPower = iq.reduce((sum, value) => sum + value * value, 0) / pulses;
  const powerAt = (pulse: number): number => iq[2 * pulse] ** 2 + iq[2 * pulse + 1] ** 2 || 0;
  return [...found].some(
    ([pulse, height]) =>
      (height * meanPower) / Math.min(powerAt(pulse - 2), powerAt(pulse + 2)) > SIGNAL.strictImpulse,
  );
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
  return end - first <= 2 && apart(before, after) > SIGNAL.ownStepSize * Math.max(...moves);
}

/** Finds the impulses of one gate's interleaved I/Q, and bridges them where that is harmless. */
export function mendImpulses(iq: Float32Array, limit: number): Impulses | undefined {
  const struck = new Set<number>();
  let height = 0;
  const result = (fault?: Impulses['fault']): Impulses => ({ pulses: [...struck], height, fault });
  // A burst shows only its edges and its highest samples at first, so the search is repeated.
  for (let round = 0; round < SIGNAL.impulseRounds; round++) {
    const found = outliers(iq, limit);
    const fresh = [...found.keys()].filter((pulse) => !struck.has(pulse));
    if (!fresh.length) return round ? result() : undefined;
    if (!round && runsOf(fresh).some((run) => isStep(iq, run))) return result('gain_step');
    for (const pulse of fresh) struck.add(pulse);
    // For white noise, the quartile of the squared distances is 2.08 times the power.
    for (const own of found.values()) height = Math.max(height, 2.08 * own);
    const gaps = runsOf(struck);
    if (!isBridgeable(gaps, iq.length / 2)) return result('impulses');
    bridge(iq, gaps);
  }
  return result(hasImpulse(iq) ? 'impulses' : undefined);
}
