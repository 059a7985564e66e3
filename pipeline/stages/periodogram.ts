import { Arena, firstNumbers } from '../../src/arrays.js';
import { InputError } from '../../src/errors.js';
import { hasEcho, type GateLevels } from '../../src/gates/noise.js';
import type { MeasuredGates } from '../../src/fitting/gate.js';
import { findFloors } from '../../src/fitting/likelihood.js';
import { LIMITS } from '../../src/formats/limits.js';
import type { Dwell, Recording } from '../../src/formats/recording.js';
import { memo } from '../../src/memo.js';
import { SimdEngine } from '../../src/spectrum/simd/engine.js';
import {
  emptySet,
  likelihoodBands,
  nearBins,
  singleBins,
  spectrumAt,
  type BandedSpectrum,
  type SpectrumSet,
} from '../../src/spectrum/bands.js';
import {
  isWhite,
  ReferenceEngine,
  type EngineName,
  type Moments,
  type Segment,
  type SpectrumEngine,
} from '../../src/spectrum/engine.js';
import { describeSegments, planSegments, type SegmentPlan } from '../../src/spectrum/segments.js';
import type { PointedDwell } from '../../src/sector.js';
import type { RadarHealth } from '../../src/signal/health.js';
import type { BeamSpectra as Beam } from '../../src/spectrum/beam.js';
import { exampleGates } from '../../src/spectrum/examples.js';
import type { FitSettings } from '../campaign/settings.js';
import type { Ingested } from './ingest.js';

// Stage 2: from samples to spectra, with one periodogram's length of one beam in memory at a time.

export interface BeamGates extends GateLevels, MeasuredGates {}

export function echoSpectrum({ echo, spectra }: BeamGates, gate: number): BandedSpectrum | undefined {
  return echo[gate] < 0 ? undefined : spectrumAt(spectra, echo[gate]);
}

interface Workspace {
  engine: SpectrumEngine;
  arena: Arena;
  /** Held between recordings: V8 discards a loop's compiled code with the last object of a shape that it reads. */
  last?: BeamGates;
}

/** A thread fits one recording at a time, so all can use the same memory. */
const workspaceOf = memo((name: EngineName): Workspace => ({
  engine: name === 'simd' ? new SimdEngine() : new ReferenceEngine(),
  arena: new Arena(),
}));

function addMoments(
  levels: BeamGates,
  { power, steady, lagOne }: Moments,
  points: number,
  weight: number,
): void {
  for (let gate = 0; gate < power.length; gate++) {
    levels.power[gate] += weight * power[gate];
    levels.steady[gate] += weight * steady[gate];
    if (!isWhite(power[gate], steady[gate], lagOne[gate], points)) levels.white[gate] = 0;
  }
}

function gatesWithEcho({ white, power }: BeamGates): Int32Array {
  const gates = new Int32Array(white.length);
  let found = 0;
  for (let gate = 0; gate < white.length; gate++)
    if (hasEcho(white[gate] === 1, power[gate])) gates[found++] = gate;
  return gates.subarray(0, found);
}

/** `chosen` are the gates that have a spectrum. */
function markEchoes({ white, power, echo }: BeamGates, chosen: Int32Array): void {
  for (let i = 0; i < chosen.length; i++)
    if (hasEcho(white[chosen[i]] === 1, power[chosen[i]])) echo[chosen[i]] = i;
}

export class BeamSpectra {
  /** Time spent in the reader, which is part of every method's time. */
  readSeconds = 0;
  private held?: { dwell: Dwell; firstPulse: number; moments: Moments };

  private readonly workspace;
  /** For whatever else need last only as long as the spectra. */
  readonly arena: Arena;

  /** Spectra from an earlier BeamSpectra are no longer valid. */
  constructor(
    private readonly recording: Recording,
    engine: EngineName,
    private readonly maxPoints: number,
  ) {
    this.workspace = workspaceOf(engine);
    this.arena = this.workspace.arena;
    this.arena.reset();
  }

  plan(dwell: Dwell): SegmentPlan {
    return planSegments(dwell.pulses, this.maxPoints);
  }

  private load(dwell: Dwell, points: number, firstPulse: number): Moments {
    if (this.held?.dwell === dwell && this.held.firstPulse === firstPulse) return this.held.moments;
    if (8 * points * dwell.gates > LIMITS.segmentBytes) {
      throw new InputError(
        `${points} pulses of ${dwell.gates} gates need more than the ${LIMITS.segmentBytes} bytes allowed for one beam. Use fewer --points.`,
      );
    }
    this.held = undefined;
    const read: Segment['read'] = (first, pulses, target) => {
      const started = performance.now();
      this.recording.read(dwell, firstPulse + first, pulses, target);
      this.readSeconds += (performance.now() - started) / 1000;
    };
    const segment = {
      points,
      gates: dwell.gates,
      read,
      readsWhole: this.recording.readsWhole,
      everyGate: dwell.pulses > points,
    };
    this.held = {
      dwell,
      firstPulse,
      moments: this.workspace.engine.load(segment),
    };
    return this.held.moments;
  }

  /** Every gate's levels and banded spectrum. Gates outside a range window count too: they show the noise. */
  gates(dwell: Dwell): BeamGates {
    const { points, firstPulses, averages } = this.plan(dwell);
    const { engine, arena } = this.workspace;
    const weight = 1 / firstPulses.length;
    const gates: BeamGates = {
      white: arena.take(Uint8Array, dwell.gates).fill(1),
      power: arena.take(Float64Array, dwell.gates),
      floor: arena.take(Float64Array, dwell.gates),
      steady: arena.take(Float64Array, dwell.gates),
      echo: arena.take(Int32Array, dwell.gates).fill(-1),
      spectra: emptySet(likelihoodBands(points), averages, 0),
    };
    const measure = (firstPulse: number): void =>
      addMoments(gates, this.load(dwell, points, firstPulse), points, weight);
    measure(0);
    // An empty gate needs no transform, but in a long dwell an echo may yet come.
    const chosen = firstPulses.length > 1 ? firstNumbers(dwell.gates) : gatesWithEcho(gates);
    gates.spectra = emptySet(likelihoodBands(points), averages, chosen.length, arena);
    for (const firstPulse of firstPulses) {
      if (firstPulse) measure(firstPulse);
      engine.accumulate(chosen, gates.spectra, weight);
    }
    markEchoes(gates, chosen);
    // With no echo, a gate's floor is its power.
    gates.floor.set(gates.power);
    findFloors(gates.spectra, gates.echo, gates.floor);
    return (this.workspace.last = gates);
  }

  /** Some gates' spectra with one bin to a band. */
  singleBins(dwell: Dwell, gates: readonly number[]): SpectrumSet {
    const { points, firstPulses, averages } = this.plan(dwell);
    const spectra = emptySet(singleBins(points), averages, gates.length);
    for (const firstPulse of gates.length ? firstPulses : []) {
      this.load(dwell, points, firstPulse);
      this.workspace.engine.accumulate(Int32Array.from(gates), spectra, 1 / firstPulses.length);
    }
    return spectra;
  }

  /** Some gates' whole periodograms, in transform order. */
  whole(dwell: Dwell, gates: readonly number[]): Float64Array[] {
    const { points, firstPulses } = this.plan(dwell);
    const powers = gates.map(() => this.arena.take(Float64Array, points));
    for (const firstPulse of firstPulses) {
      this.load(dwell, points, firstPulse);
      gates.forEach((gate, i) => this.workspace.engine.addWhole(gate, powers[i], 1 / firstPulses.length));
    }
    return powers;
  }
}

export type { RadarHealth };

/** One dwell's spectra, or why it has none. It is plain data, so it can pass between threads. */
export type MeasuredDwell = { seconds: Record<string, number> } & (
  { beam: Beam; description: string } | { failure: string }
);

export interface RecordingSpectra {
  /** `index` is the dwell's place in the recording's dwells. */
  dwells: { dwell: PointedDwell; index: number; beam: Beam; description: string }[];
  health: RadarHealth;
  /** The recording's own damage, and a line for each beam that could not be read. */
  damage: string[];
  seconds: Record<string, number>;
}

/** Measures one dwell, whatever the others hold. `keepGate`'s whole periodogram is kept. */
export function measureDwell(
  recording: Recording,
  dwell: Dwell,
  settings: FitSettings,
  keepGate?: number,
): MeasuredDwell {
  const started = performance.now();
  const beams = new BeamSpectra(recording, settings.engine, settings.points);
  const seconds = (): Record<string, number> => ({
    ingest: beams.readSeconds,
    periodogram: (performance.now() - started) / 1000 - beams.readSeconds,
  });
  try {
    const { white, power, steady, echo, spectra } = beams.gates(dwell);
    const echoes = firstNumbers(dwell.gates).filter((gate) => echo[gate] >= 0);
    const placed = spectra.zeroBins.length === dwell.gates ? firstNumbers(dwell.gates) : echoes;
    const kept = keepGate === undefined ? exampleGates(placed, spectra, dwell.beam, 3) : [keepGate];
    const wholes = (gates: number[]): [number, Float64Array][] =>
      beams.whole(dwell, gates).map((whole, i) => [gates[i], whole.slice()]);
    const beam: Beam = {
      white: white.slice(),
      power: power.slice(),
      steady: steady.slice(),
      echo: echo.slice(),
      spectra: {
        ...spectra,
        zeroBins: spectra.zeroBins.slice(),
        sideBins: spectra.sideBins.slice(),
        values: spectra.values.slice(),
      },
      faults: new Map(),
      sharedFraction: 0,
      whole: new Map(wholes(kept)),
    };
    if (settings.method === 'paper')
      beam.singleBins = new Map(
        wholes([...echoes]).map(([gate, whole]) => [gate, nearBins(whole, spectrumAt(spectra, echo[gate]))]),
      );
    return { beam, description: describeSegments(dwell.pulses, beams.plan(dwell)), seconds: seconds() };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { failure: error.message, seconds: seconds() };
  }
}

/** `measured[i]` is of `recording.used[i]`. Throws an InputError if no beam could be read. */
export function combineDwells(
  recording: Ingested,
  measured: MeasuredDwell[],
  settings: FitSettings,
): RecordingSpectra {
  const dwells: RecordingSpectra['dwells'] = [];
  const damage = [...recording.damage];
  const seconds: Record<string, number> = {};
  measured.forEach((own, i) => {
    const dwell = recording.used[i];
    for (const [stage, spent] of Object.entries(own.seconds)) seconds[stage] = (seconds[stage] ?? 0) + spent;
    if ('failure' in own) damage.push(`Beam ${dwell.beam} was left out. ${own.failure}`);
    else
      dwells.push({
        dwell,
        index: recording.dwells.indexOf(dwell),
        beam: own.beam,
        description: own.description,
      });
  });
  if (!dwells.length) throw new InputError(measured.find((own) => 'failure' in own)?.failure);
  return { dwells, health: { repaired: settings.repair === 'yes' }, damage, seconds };
}

/** The spectra of a recording's centre. `keep` names a gate whose whole periodogram is wanted. */
export function recordingSpectra(
  recording: Ingested,
  settings: FitSettings,
  keep?: { dwell: Dwell; gate: number },
): RecordingSpectra {
  const measured = recording.used.map((dwell) =>
    measureDwell(recording, dwell, settings, dwell === keep?.dwell ? keep.gate : undefined),
  );
  return combineDwells(recording, measured, settings);
}
