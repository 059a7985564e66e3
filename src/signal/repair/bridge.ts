import { SIGNAL } from '../thresholds.js';

// Fills missing samples of one gate with the values that an autoregressive model of its other samples makes most
// likely (Janssen, Veldhuis and Vries, 1986). The model follows the spectrum from its peak down to its floor, so the
// error is small beside the spectrum at every velocity. A straight line across the gap would raise the floor.

/** Pulses `first` to `end` − 1. */
export interface Run {
  first: number;
  end: number;
}

/** The same pulses in rising order, with runs that touch or overlap made one. */
export function joinRuns(runs: readonly Run[]): Run[] {
  const joined: Run[] = [];
  for (const { first, end } of runs.toSorted((x, y) => x.first - y.first)) {
    const last = joined.at(-1);
    if (last && first <= last.end) last.end = Math.max(last.end, end);
    else joined.push({ first, end });
  }
  return joined;
}

export function runsOf(pulses: Iterable<number>): Run[] {
  return joinRuns(Array.from(pulses, (pulse) => ({ first: pulse, end: pulse + 1 })));
}

/** What lies between some runs, in a series of so many pulses. */
export function runsBetween(gaps: readonly Run[], pulses: number): Run[] {
  return [...gaps, { first: pulses, end: pulses }]
    .map((gap, i) => ({ first: i ? gaps[i - 1].end : 0, end: gap.first }))
    .filter(({ first, end }) => end > first);
}

/** The longest gap inside a periodogram that is bridged. */
export function longestBridge(points: number): number {
  return Math.min(SIGNAL.longestBridgePulses, Math.max(1, SIGNAL.longestBridgeShare * points));
}

/** The longest gap at either end. The Hann window is nearly zero there. */
export function longestOverhang(points: number): number {
  return SIGNAL.longestOverhangShare * points;
}

/** Whether bridging these gaps leaves a periodogram as it would have been. */
export function isBridgeable(gaps: readonly Run[], points: number): boolean {
  const isAtEnd = ({ first, end }: Run): boolean => first === 0 || end === points;
  const inside = gaps.reduce((sum, gap) => sum + (isAtEnd(gap) ? 0 : gap.end - gap.first), 0);
  return (
    inside <= SIGNAL.mostBridgedShare * points &&
    gaps.every((gap) => gap.end - gap.first <= (isAtEnd(gap) ? longestOverhang : longestBridge)(points))
  );
}

/** The prediction-error filter, 1, a₁, a₂, …, of the longest runs, by Burg's method. I and Q share it. */
function predictionFilter(iq: Float32Array, mean: readonly number[], runs: readonly Run[]): number[] {
  const forward = new Float64Array(2 * SIGNAL.bridgeModelPulses);
  const pieces: Run[] = [];
  let filled = 0;
  for (const { first, end } of runs.toSorted((x, y) => y.end - y.first - (x.end - x.first))) {
    const length = Math.min(2 * (end - first), forward.length - filled);
    if (!length) break;
    for (let at = 0; at < length; at++) forward[filled + at] = iq[2 * first + at] - mean[at & 1];
    pieces.push({ first: filled, end: (filled += length) });
  }
  const backward = forward.slice();
  let filter = [1];
  for (let order = 1; order <= SIGNAL.bridgeOrder; order++) {
    const lag = 2 * order;
    let product = 0;
    let energy = 0;
    let terms = 0;
    for (const { first, end } of pieces) {
      for (let at = first + lag; at < end; at++) {
        product += forward[at] * backward[at - lag];
        energy += forward[at] * forward[at] + backward[at - lag] * backward[at - lag];
      }
      terms += Math.max(0, end - first - lag);
    }
    const reflection = (-2 * product) / energy;
    // Stop when too few samples are left, or at once for white noise.
    if (
      terms < SIGNAL.bridgeTermsPerOrder * lag ||
      !(Math.abs(reflection) < 1) ||
      (order === 1 && reflection ** 2 * terms < SIGNAL.bridgeWhiteChiSquare)
    )
      break;
    for (const { first, end } of pieces) {
      for (let at = first + lag; at < end; at++) {
        const ahead = forward[at];
        forward[at] += reflection * backward[at - lag];
        backward[at - lag] += reflection * ahead;
      }
    }
    const shorter = [...filter, 0];
    filter = shorter.map((value, k) => value + reflection * shorter[order - k]);
  }
  return filter;
}

/**
 * Solves A x = b in place for each b, where A[i][j] = kernel[|places[i] − places[j]|], or 0 past the kernel's end.
 * `places` rise, so A is banded, and its Cholesky factor is kept as L[i][j] = lower[i * width + i − j].
 */
function solveBanded(kernel: readonly number[], places: readonly number[], sides: Float64Array[]): void {
  const width = kernel.length;
  const lower = new Float64Array(places.length * width);
  const starts = new Int32Array(places.length);
  for (let i = 0, start = 0; i < places.length; i++) {
    while (places[i] - places[start] >= width) start++;
    starts[i] = start;
    for (let j = start; j <= i; j++) {
      let sum = kernel[places[i] - places[j]];
      for (let k = start; k < j; k++) sum -= lower[i * width + i - k] * lower[j * width + j - k];
      // The lower bound matters only for samples with no noise at all.
      lower[i * width + i - j] =
        i === j ? Math.sqrt(Math.max(sum, 1e-12 * kernel[0])) : sum / lower[j * width];
    }
  }
  for (const x of sides) {
    for (let i = 0; i < x.length; i++) {
      for (let k = starts[i]; k < i; k++) x[i] -= lower[i * width + i - k] * x[k];
      x[i] /= lower[i * width];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      x[i] /= lower[i * width];
      for (let k = starts[i]; k < i; k++) x[k] -= lower[i * width + i - k] * x[i];
    }
  }
}

function meanOver(iq: Float32Array, runs: readonly Run[]): [number, number] {
  let [sumI, sumQ, pulses] = [0, 0, 0];
  for (const { first, end } of runs) {
    for (let at = 2 * first; at < 2 * end; at += 2) {
      sumI += iq[at];
      sumQ += iq[at + 1];
    }
    pulses += end - first;
  }
  return [sumI / pulses, sumQ / pulses];
}

/** Replaces the samples in the gaps of one gate's interleaved I/Q. */
export function bridge(iq: Float32Array, gaps: readonly Run[]): void {
  const points = iq.length / 2;
  const runs = runsBetween(gaps, points);
  const mean = meanOver(iq, runs);
  const filter = predictionFilter(iq, mean, runs);
  const order = filter.length - 1;
  const kernel = filter.map((_, lag) =>
    filter.slice(lag).reduce((sum, value, k) => sum + value * filter[k], 0),
  );

  // What lies past the ends is unknown too, which matters to a gap near them.
  const before = { first: gaps[0].first < order ? -4 * order : 0, end: 0 };
  const after = {
    first: points,
    end: gaps[gaps.length - 1].end > points - order ? points + 4 * order : points,
  };
  const places: number[] = [];
  for (const { first, end } of [before, ...gaps, after])
    for (let pulse = first; pulse < end; pulse++) places.push(pulse);
  const isMissing = new Uint8Array(points);
  for (const { first, end } of gaps) isMissing.fill(1, first, end);

  const sides = mean.map((own, part) =>
    Float64Array.from(places, (place) => {
      let sum = 0;
      for (let pulse = Math.max(0, place - order); pulse <= Math.min(points - 1, place + order); pulse++)
        if (!isMissing[pulse]) sum -= kernel[Math.abs(pulse - place)] * (iq[2 * pulse + part] - own);
      return sum;
    }),
  );
  solveBanded(kernel, places, sides);
  places.forEach((place, i) => {
    if (place < 0 || place >= points) return;
    iq[2 * place] = mean[0] + sides[0][i];
    iq[2 * place + 1] = mean[1] + sides[1][i];
  });
}
