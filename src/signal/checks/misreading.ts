import type { Segment } from '../../spectrum/engine.js';
import { median, quantile } from '../../statistics/descriptive.js';
import { highest, liveGates } from '../choose-gates.js';
import { SIGNAL } from '../thresholds.js';

// Clutter hardly changes from one pulse to the next. Where it does, the way in which it changes shows what the reader
// was not told: that H and V take turns, that the transmitter's phase is still in it, or that the "pulses" are gates.

export interface Misreading {
  fault: 'alternating' | 'transmit_phase' | 'swapped_axes';
  /** With the transmitter's phase: a gate that could supply it. */
  burstGate?: number;
}

/** The mean squared distance between two series of interleaved I/Q. A NaN counts as no distance. */
function distance(x: Float32Array, y: Float32Array, shiftPulses = 0): number {
  let sum = 0;
  for (let at = 2 * shiftPulses; at < x.length; at++) sum += (x[at] - y[at - 2 * shiftPulses]) ** 2 || 0;
  return sum / (x.length / 2 - shiftPulses);
}

function meanPower(iq: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < iq.length; at++) sum += iq[at] ** 2 || 0;
  return sum / (iq.length / 2);
}

function amplitudeAt(iq: Float32Array, at: number): number {
  return Math.sqrt(iq[at] ** 2 + iq[at + 1] ** 2);
}

function amplitudesOf(iq: Float32Array): number[] {
  const amplitudes = Array.from({ length: iq.length / 2 }, (_, n) => amplitudeAt(iq, 2 * n));
  return amplitudes.filter((amplitude) => amplitude > 0);
}

/** Whether a series changes from pulse to pulse by far more than clutter does. */
export function phaseJumps(iq: Float32Array): boolean {
  return distance(iq, iq, 1) > SIGNAL.jumpShare * meanPower(iq);
}

function alternates(iq: Float32Array): boolean {
  const overOne = distance(iq, iq, 1);
  return (
    overOne > SIGNAL.alternationShare * meanPower(iq) && overOne > SIGNAL.alternation * distance(iq, iq, 2)
  );
}

/** Noise and rain change in amplitude as fast as in phase, and an echo that a tone or wind turns does so evenly. */
function hasCodedPhase(iq: Float32Array): boolean {
  let [lagI, lagQ, product, amplitudeChange] = [0, 0, 0, 0];
  for (let at = 2; at < iq.length; at += 2) {
    const [before, own] = [amplitudeAt(iq, at - 2), amplitudeAt(iq, at)];
    lagI += iq[at] * iq[at - 2] + iq[at + 1] * iq[at - 1];
    lagQ += iq[at + 1] * iq[at - 2] - iq[at] * iq[at - 1];
    product += before * own;
    amplitudeChange += (own - before) ** 2;
  }
  const phaseChange = 2 * (product - Math.hypot(lagI, lagQ));
  return phaseChange > Math.max(SIGNAL.jumpShare * product, SIGNAL.codedPhase * amplitudeChange);
}

/** The spread of a gate's amplitude as a share of its median, which a few missed pulses do not move. */
function amplitudeSpread(iq: Float32Array): number {
  const amplitudes = amplitudesOf(iq);
  return (quantile(amplitudes, 0.9) - quantile(amplitudes, 0.1)) / median(amplitudes);
}

/** Whether a gate's amplitude is as steady as a transmitter's. A building's is too, and serves as well. */
export function isBurst(iq: Float32Array): boolean {
  return amplitudeSpread(iq) < SIGNAL.burstSpread;
}

/** Gate 0 if it will do, and otherwise the strongest gate that will. */
function burstGateOf({ series, survey }: Segment, live: readonly number[]): number | undefined {
  return [0, ...highest(live, survey.power, SIGNAL.screenGates)].find((gate) => isBurst(series[gate]));
}

/** Whether the samples change far less from gate to gate than from pulse to pulse. */
function runsAlongGates(iq: Float32Array, other: Float32Array | undefined): boolean {
  return !!other && phaseJumps(iq) && distance(iq, iq, 1) > SIGNAL.swappedChange * distance(iq, other);
}

/** What most of a segment's strongest gates show to be wrong with the way it was read, if anything. */
export function findMisreading(segment: Segment, mayAlternate: boolean): Misreading | undefined {
  const { series, survey, points } = segment;
  const startOf = (gate: number): Float32Array => series[gate].subarray(0, 2 * SIGNAL.misreadingPulses);
  const live = liveGates(survey);
  const strongest = highest(live, survey.power, SIGNAL.misreadingGates);
  const looked = strongest.filter(
    (gate) => survey.power[gate] > survey.power[strongest[1] ?? gate] / SIGNAL.misreadingDepth,
  );
  const isMost = (test: (gate: number) => boolean): boolean => looked.filter(test).length > looked.length / 2;
  // Each of the three makes a gate rough, which the survey has already measured.
  const isRough = (gate: number): boolean =>
    survey.whitePower[gate] > (SIGNAL.alternationShare / 2) * survey.power[gate];
  if (!isMost(isRough)) return undefined;

  if (mayAlternate && isMost((gate) => alternates(startOf(gate)))) return { fault: 'alternating' };
  const isCoded = (gate: number): boolean => hasCodedPhase(startOf(gate)) && !alternates(startOf(gate));
  if (points >= SIGNAL.leastCodedPulses && isMost(isCoded))
    return { fault: 'transmit_phase', burstGate: burstGateOf(segment, live) };
  const apart = (gate: number): Float32Array | undefined =>
    series[gate + SIGNAL.neighbourGates] ?? series[gate - SIGNAL.neighbourGates];
  return isMost((gate) => runsAlongGates(startOf(gate), apart(gate))) ? { fault: 'swapped_axes' } : undefined;
}
