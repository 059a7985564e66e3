import { fromDb } from '../../decibels.js';
import type { Random } from '../../statistics/random.js';
import { amplitudeOf, eachPulse, pulsesOf, type BeamSamples } from '../faults.js';
import { drawSeries } from '../series.js';
import { inPatch, patch, setting, type SiteGate, type Trait } from './trait.js';

const BURST_DB = 80;
/** Leakage fades with range, and wavers in phase over a dwell and in amplitude from pulse to pulse. */
const LEAKAGE = { fadeDbPerGate: 2, wanderDeg: 3, jitter: 0.003 };
/** An SZ(n/64) code repeats after this many pulses. */
const SZ_PULSES = 64;

/** Leaves a gate with nothing but a steady signal. */
function takeOver(gate: SiteGate, kind: SiteGate['kind'], steadyPower: number): void {
  Object.assign(gate, { kind, steadyPower, clutterPower: 0, weather: [] });
}

function putBurst(gates: SiteGate[]): void {
  takeOver(gates[0], 'burst', fromDb(BURST_DB));
}

/** Multiplies one sample by a complex factor. */
function scale({ iq, gates }: BeamSamples, pulse: number, gate: number, re: number, im: number): void {
  const at = 2 * (pulse * gates + gate);
  const i = iq[at];
  iq[at] = re * i - im * iq[at + 1];
  iq[at + 1] = im * i + re * iq[at + 1];
}

/** Adds to each gate a share of the echo of every other within reach, as pulse compression does. */
function addSidelobes({ iq, gates }: BeamSamples, sidelobeDb: number, reach: number, random: Random): void {
  const response = Float64Array.from(
    { length: 4 * reach + 2 },
    () => amplitudeOf(sidelobeDb) * Math.SQRT1_2 * random.normal(),
  );
  response.set([1, 0], 2 * reach);
  const echo = new Float64Array(2 * gates);
  for (let first = 0; first < iq.length; first += 2 * gates) {
    echo.set(iq.subarray(first, first + 2 * gates));
    for (let gate = 0; gate < gates; gate++) {
      let i = 0;
      let q = 0;
      const end = 2 * Math.min(gates, gate + reach + 1);
      for (
        let at = 2 * Math.max(0, gate - reach), tap = at + 2 * (reach - gate);
        at < end;
        at += 2, tap += 2
      ) {
        i += response[tap] * echo[at] - response[tap + 1] * echo[at + 1];
        q += response[tap] * echo[at + 1] + response[tap + 1] * echo[at];
      }
      iq[first + 2 * gate] = i;
      iq[first + 2 * gate + 1] = q;
    }
  }
}

/** Traits of the radar. */
export const RADAR_TRAITS = {
  sidelobes: {
    ...setting('range sidelobes, in dB, with a tower in each beam', -45, -100, -10),
    options: {
      tower: setting("the tower's power, in dB over the noise", 100, -20, 130),
      reach: setting('how many gates they reach on either side', 60, 1, 1000),
    },
    gates(gates, { tower }, { random }) {
      takeOver(gates[Math.floor(random.uniform(0.1, 0.65) * gates.length)], 'tower', fromDb(tower));
    },
    echoes: (beam, { severity, reach }, { random }) =>
      addSidelobes(beam, severity, Math.round(reach), random),
  },
  leakage: {
    ...setting("the transmitter's leakage into the first gate, in dB over the noise", 90, 0, 130),
    options: {
      gates: setting(`how many gates it fills, fading by ${LEAKAGE.fadeDbPerGate} dB in each`, 16, 1, 1000),
    },
    gates(gates, values) {
      for (const gate of gates.slice(0, values.gates))
        takeOver(gate, 'leakage', fromDb(values.severity - LEAKAGE.fadeDbPerGate * gate.index));
    },
    echoes(beam, _, { gates, random }) {
      const leaking = gates.filter(({ kind }) => kind === 'leakage');
      const stepRad = (LEAKAGE.wanderDeg * Math.PI) / 180 / Math.sqrt(pulsesOf(beam));
      for (let pulse = 0, phase = 0; pulse < pulsesOf(beam); pulse++) {
        phase += stepRad * random.normal();
        const gain = 1 + LEAKAGE.jitter * random.normal();
        for (const { index } of leaking)
          scale(beam, pulse, index, gain * Math.cos(phase), gain * Math.sin(phase));
      }
    },
  },
  alternating: {
    ...setting('H and V in turn: the standard deviation of their ratio between cells, in dB', 4, 0, 20),
    echoes(beam, { severity }, { random }) {
      for (let gate = 0; gate < beam.gates; gate++) {
        const [gain, phase] = [amplitudeOf(severity * random.normal()), random.uniform(0, 2 * Math.PI)];
        const [re, im] = [gain * Math.cos(phase), gain * Math.sin(phase)];
        for (let pulse = 1; pulse < pulsesOf(beam); pulse += 2) scale(beam, pulse, gate, re, im);
      }
    },
  },
  magnetron: {
    ...setting("the span of the transmitter's random phase, in degrees; gate 0 holds its burst", 360, 0, 360),
    gates: putBurst,
    echoes: (beam, { severity }, { random }) =>
      eachPulse(beam, () => ({ phase: (random.uniform(0, severity) * Math.PI) / 180 })),
  },
  'sz-code': {
    ...setting(`n of the phase code SZ(n/${SZ_PULSES}); gate 0 holds the burst`, 8, 1, SZ_PULSES - 1),
    gates: putBurst,
    echoes(beam, { severity }) {
      let phase = 0;
      eachPulse(beam, (pulse) => ({
        phase: (phase += (severity * Math.PI * (pulse % SZ_PULSES) ** 2) / SZ_PULSES),
      }));
    },
  },
  'phase-noise': {
    ...setting("white phase noise that a beam's gates share, in dBc", -48, -200, -10),
    echoes: (beam, { severity }, { random }) =>
      eachPulse(beam, () => ({ phase: amplitudeOf(severity) * random.normal() })),
  },
  flicker: {
    ...setting('the frequency below which the phase noise rises as 1/f, in Hz', 50, 0, 1e4),
    echoes(beam, { severity }, { random, phaseNoiseDbc }) {
      const points = 2 ** Math.ceil(Math.log2(2 * pulsesOf(beam)));
      const stepHz = 1000 / beam.prtMs / points;
      // The real part alone is used, and has half the power.
      const white = (2 * fromDb(phaseNoiseDbc)) / points;
      const power = Float64Array.from(
        { length: points },
        (_, k) => k && (white * severity) / (stepHz * Math.min(k, points - k)),
      );
      const series = drawSeries(power, random);
      eachPulse(beam, (pulse) => ({ phase: series[2 * pulse] }));
    },
  },
  'noise-step': {
    ...setting('how much higher the noise is in a patch, in dB', 18, -40, 60),
    options: patch(42),
    gates(gates, values) {
      for (const gate of inPatch(gates, values)) gate.noisePower *= fromDb(values.severity);
    },
  },
  'tilted-noise': {
    ...setting('how far the noise falls from zero to the Nyquist velocity, in dB', 6, -20, 20),
    gates(gates, { severity }) {
      for (const gate of gates) gate.noiseTiltDb = severity;
    },
  },
  blanked: {
    ...setting('how far under the noise a patch of gates is blanked, in dB', 20, 0, 300),
    options: patch(17),
    gates(gates, values) {
      for (const gate of inPatch(gates, values)) {
        takeOver(gate, 'blanked', 0);
        Object.assign(gate, { noisePower: fromDb(-values.severity), incoherentPower: 0 });
      }
    },
    // Range sidelobes would otherwise reach them.
    echoes(beam, values, { gates }) {
      for (const { index } of inPatch(gates, values))
        for (let pulse = 0; pulse < pulsesOf(beam); pulse++) scale(beam, pulse, index, 0, 0);
    },
  },
} satisfies Record<string, Trait>;
