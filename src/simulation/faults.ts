import { fromDb } from '../decibels.js';
import type { Random } from '../statistics/random.js';

// Faults of a real receiver, added to simulated samples whose noise has unit power.

/** One beam's samples, as [pulse][gate][I, Q]. */
export interface BeamSamples {
  iq: Float32Array;
  gates: number;
  prtMs: number;
}

interface FaultKind {
  /** What its severity measures. */
  meaning: string;
  usual: number;
  range: readonly [number, number];
  add(beam: BeamSamples, severity: number, random: Random, frequencyHz: number): void;
}

export const DEFAULT_FAULT_HZ = 50;
const IMPULSE_DB = 65;

export function pulsesOf({ iq, gates }: BeamSamples): number {
  return iq.length / (2 * gates);
}

export function amplitudeOf(db: number): number {
  return Math.sqrt(fromDb(db));
}

/** Sets one gate's samples from an interleaved series. */
export function putGate({ iq, gates }: BeamSamples, gate: number, series: Float64Array): void {
  for (let i = 0, at = 2 * gate; i < series.length; i += 2, at += 2 * gates) {
    iq[at] = series[i];
    iq[at + 1] = series[i + 1];
  }
}

function blank({ iq, gates }: BeamSamples, first: number, pulses: number): void {
  iq.fill(0, 2 * gates * first, 2 * gates * (first + pulses));
}

/** Replaces each sample x of a pulse by x · gain · e^(j phase) + (i + jq). */
export function eachPulse(
  beam: BeamSamples,
  change: (pulse: number, seconds: number) => { gain?: number; phase?: number; i?: number; q?: number },
): void {
  const { iq, gates, prtMs } = beam;
  for (let pulse = 0; pulse < pulsesOf(beam); pulse++) {
    const { gain = 1, phase = 0, i = 0, q = 0 } = change(pulse, (pulse * prtMs) / 1000);
    const [cos, sin] = [gain * Math.cos(phase), gain * Math.sin(phase)];
    for (let at = 2 * gates * pulse; at < 2 * gates * (pulse + 1); at += 2) {
      const own = iq[at];
      iq[at] = cos * own - sin * iq[at + 1] + i;
      iq[at + 1] = sin * own + cos * iq[at + 1] + q;
    }
  }
}

export const FAULTS = {
  'lost-pulses': {
    meaning: 'the percentage of the pulses that are zeros, at random',
    usual: 0.1,
    range: [0, 100],
    add(beam, percent, random) {
      for (let pulse = 0; pulse < pulsesOf(beam); pulse++)
        if (random.uniform(0, 100) < percent) blank(beam, pulse, 1);
    },
  },
  gap: {
    meaning: 'the length in pulses of one run of zeros in each dwell',
    usual: 10,
    range: [0, 1e6],
    add: (beam, pulses, random) =>
      blank(beam, Math.floor(random.uniform(0, Math.max(0, pulsesOf(beam) - pulses))), Math.round(pulses)),
  },
  padding: {
    meaning: 'the percentage of each dwell that is zeros at its end',
    usual: 50,
    range: [0, 100],
    add: (beam, percent) => blank(beam, Math.round(pulsesOf(beam) * (1 - percent / 100)), pulsesOf(beam)),
  },
  clipping: {
    meaning: 'the rail of I and Q, in dB over the noise',
    usual: 65,
    range: [0, 200],
    add({ iq }, railDb) {
      const rail = amplitudeOf(railDb);
      for (let at = 0; at < iq.length; at++) iq[at] = Math.max(-rail, Math.min(rail, iq[at]));
    },
  },
  'soft-limiting': {
    meaning: 'the amplitude that a smooth limiter approaches, in dB over the noise',
    usual: 75,
    range: [0, 200],
    add({ iq }, limitDb) {
      const limit = amplitudeOf(limitDb);
      for (let at = 0; at < iq.length; at += 2) {
        const drive = Math.sqrt(iq[at] ** 2 + iq[at + 1] ** 2) / limit;
        const gain = drive && Math.tanh(drive) / drive;
        iq[at] *= gain;
        iq[at + 1] *= gain;
      }
    },
  },
  'gain-step': {
    meaning: 'one step of gain in each dwell, in dB',
    usual: 1,
    range: [-60, 60],
    add(beam, stepDb, random) {
      const from = random.uniform(0.2, 0.8) * pulsesOf(beam);
      eachPulse(beam, (pulse) => ({ gain: pulse < from ? 1 : amplitudeOf(stepDb) }));
    },
  },
  impulses: {
    meaning: `the percentage of the samples that are struck, ${IMPULSE_DB} dB over the noise`,
    usual: 0.04,
    range: [0, 100],
    add({ iq }, percent, random) {
      const sigma = amplitudeOf(IMPULSE_DB) * Math.SQRT1_2;
      for (let at = 0; at < iq.length; at += 2) {
        if (random.uniform(0, 100) >= percent) continue;
        iq[at] += sigma * random.normal();
        iq[at + 1] += sigma * random.normal();
      }
    },
  },
  hum: {
    meaning: 'each sideband of a modulation of phase, in dBc',
    usual: -55,
    range: [-200, -10],
    add(beam, sidebandDbc, random, frequencyHz) {
      const [swing, start] = [2 * amplitudeOf(sidebandDbc), random.uniform(0, 2 * Math.PI)];
      eachPulse(beam, (_, seconds) => ({
        phase: swing * Math.sin(start + 2 * Math.PI * frequencyHz * seconds),
      }));
    },
  },
  tone: {
    meaning: 'a tone added to every gate, in dB over the noise',
    usual: 10,
    range: [-60, 200],
    add(beam, toneDb, random, frequencyHz) {
      const [size, start] = [amplitudeOf(toneDb), random.uniform(0, 2 * Math.PI)];
      eachPulse(beam, (_, seconds) => {
        const angle = start + 2 * Math.PI * frequencyHz * seconds;
        return { i: size * Math.cos(angle), q: size * Math.sin(angle) };
      });
    },
  },
  offset: {
    meaning: 'a constant added to every gate, in dB over the noise',
    usual: 70,
    range: [-60, 200],
    add: (beam, offsetDb) =>
      eachPulse(beam, () => ({ i: 0.8 * amplitudeOf(offsetDb), q: -0.6 * amplitudeOf(offsetDb) })),
  },
  drift: {
    meaning: "a random walk of every gate's phase, in degrees over a dwell",
    usual: 15,
    range: [0, 3600],
    add(beam, degrees, random) {
      const stepRad = (degrees * Math.PI) / 180 / Math.sqrt(pulsesOf(beam));
      let phase = 0;
      eachPulse(beam, () => ({ phase: (phase += stepRad * random.normal()) }));
    },
  },
  'phase-noise': {
    meaning: 'white phase noise that the gates share, in dBc',
    usual: -45,
    range: [-200, 0],
    add: (beam, noiseDbc, random) =>
      eachPulse(beam, () => ({ phase: amplitudeOf(noiseDbc) * random.normal() })),
  },
} satisfies Record<string, FaultKind>;

export type FaultName = keyof typeof FAULTS;

export interface Fault {
  name: FaultName;
  severity?: number;
  /** Of hum or a tone. */
  frequencyHz?: number;
}

export function addFault(beam: BeamSamples, fault: Fault, random: Random): void {
  const kind: FaultKind = FAULTS[fault.name];
  kind.add(beam, fault.severity ?? kind.usual, random, fault.frequencyHz ?? DEFAULT_FAULT_HZ);
}
