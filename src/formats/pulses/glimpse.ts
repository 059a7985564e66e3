// What a few pulses' samples show of things that headers leave unsaid or get wrong. Ground clutter hardly changes
// from one pulse to the next, so whatever makes it change stands out.

/** Some consecutive pulses of one dwell, as [pulse][gate][I, Q]. */
export interface Glimpse {
  iq: Float32Array;
  pulses: number;
  gates: number;
}

export const GLIMPSE_PULSES = 48;
const MAX_GATES = 128;

/** Clutter is mostly near the radar. */
function nearGates({ gates }: Glimpse): number[] {
  return Array.from({ length: Math.min(gates, MAX_GATES) }, (_, gate) => gate);
}

/** A term in a sample and a later one of the same gate, given their places in `iq`. */
type Term = (iq: Float32Array, at: number, later: number) => number;

const product: Term = (iq, at, later) => iq[at] * iq[later] + iq[at + 1] * iq[later + 1];
const squaredChange: Term = (iq, at, later) => (iq[at] - iq[later]) ** 2 + (iq[at + 1] - iq[later + 1]) ** 2;

/** The mean of a term over a gate's samples that lie `lag` pulses apart. */
function meanOver({ iq, pulses, gates }: Glimpse, gate: number, lag: number, term: Term): number {
  let sum = 0;
  for (let pulse = 0; pulse + lag < pulses; pulse++)
    sum += term(iq, 2 * (pulse * gates + gate), 2 * ((pulse + lag) * gates + gate)) || 0;
  return sum / (pulses - lag);
}

/** The real part of a gate's autocorrelation. It nears the gate's power for echo that stands still. */
function correlation(glimpse: Glimpse, gate: number, lag: number): number {
  return meanOver(glimpse, gate, lag, product);
}

function gatePower(glimpse: Glimpse, gate: number): number {
  return correlation(glimpse, gate, 0);
}

export function powerOf(glimpse: Glimpse): number {
  return nearGates(glimpse).reduce((sum, gate) => sum + gatePower(glimpse, gate), 0);
}

/** Near 1 for still echo, and near 0 for noise or for echo with a random phase in each pulse. */
export function coherence(glimpse: Glimpse): number {
  return nearGates(glimpse).reduce((sum, gate) => sum + correlation(glimpse, gate, 1), 0) / powerOf(glimpse);
}

/** Whether, in most gates with steady echo, each pulse is far more like the next but one than like the next. */
export function seemsToAlternate(glimpse: Glimpse): boolean {
  let [steady, alternating] = [0, 0];
  for (const gate of nearGates(glimpse)) {
    const power = gatePower(glimpse, gate);
    const overTwo = meanOver(glimpse, gate, 2, squaredChange);
    if (!(overTwo < 0.2 * power)) continue;
    steady++;
    if (meanOver(glimpse, gate, 1, squaredChange) > Math.max(10 * overTwo, 0.01 * power)) alternating++;
  }
  return glimpse.pulses >= GLIMPSE_PULSES / 2 && alternating > steady / 2;
}

/** Of two receivers, the co-polar one: `usual`, unless the other's echo is over 6 dB stronger. */
export function coPolarReceiver(usual: number, glimpse: (receiver: number) => Glimpse | undefined): number {
  const [own, other] = [usual, 1 - usual].map(glimpse);
  return own && other && powerOf(other) > 4 * powerOf(own) ? 1 - usual : usual;
}

export function receiverNote(channel: 'h' | 'v', receiver: number): string {
  return `Receiver ${receiver} has much the stronger echo of the ${channel.toUpperCase()} pulses, so it was taken as co-polar.`;
}
