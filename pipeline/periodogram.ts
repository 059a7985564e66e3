import { Arena } from '../src/arrays.js';
import { InputError } from '../src/errors.js';
import { hasEcho, type GateLevels } from '../src/fitting/noise.js';
import { surveyOf, type Survey } from '../src/fitting/likelihood.js';
import { LIMITS } from '../src/formats/limits.js';
import type { Dwell, Recording } from '../src/formats/recording.js';
import { memo } from '../src/memo.js';
import { SimdEngine } from '../src/spectrum/simd-engine.js';
import {
  emptySpectrum,
  fitBands,
  singleBins,
  type BandedSpectrum,
  type Bands,
} from '../src/spectrum/bands.js';
import {
  isWhite,
  ReferenceEngine,
  type EngineName,
  type Moments,
  type Segment,
  type SpectrumEngine,
} from '../src/spectrum/engine.js';
import { planSegments, type SegmentPlan } from '../src/spectrum/segments.js';

// Stage 2: from samples to spectra, with one periodogram's length of one beam in memory at a time.

export interface GateSpectrum extends GateLevels {
  steady: number;
  echo?: { spectrum: BandedSpectrum; survey: Survey };
}

/** A thread fits one recording at a time, so all can use the same memory. */
const workspaceOf = memo((name: EngineName): { engine: SpectrumEngine; arena: Arena } => ({
  engine: name === 'simd' ? new SimdEngine() : new ReferenceEngine(),
  arena: new Arena(),
}));

function unseenGate(): GateSpectrum {
  return { white: true, power: 0, steady: 0, floor: NaN, echo: undefined };
}

function addMoments(
  gates: GateSpectrum[],
  { power, steady, lagOne }: Moments,
  points: number,
  weight: number,
): void {
  for (let i = 0; i < gates.length; i++) {
    gates[i].floor = gates[i].power += weight * power[i];
    gates[i].steady += weight * steady[i];
    gates[i].white &&= isWhite(power[i], steady[i], lagOne[i], points);
  }
}

function addEcho(gate: GateSpectrum, spectrum: BandedSpectrum): void {
  if (!hasEcho(gate)) return;
  gate.echo = { spectrum, survey: surveyOf(spectrum) };
  gate.floor = gate.echo.survey.floor;
}

export class BeamSpectra {
  /** Time spent in the reader, which is part of every method's time. */
  readSeconds = 0;
  private held?: { dwell: Dwell; firstPulse: number; moments: Moments };

  private readonly workspace;

  /** Spectra from an earlier BeamSpectra are no longer valid. */
  constructor(
    private readonly recording: Recording,
    engine: EngineName,
    private readonly maxPoints: number,
  ) {
    this.workspace = workspaceOf(engine);
    this.workspace.arena.reset();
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

  private emptySpectra(
    dwell: Dwell,
    gates: readonly number[],
    bandsOf: (points: number) => Bands,
    arena?: Arena,
  ): BandedSpectrum[] {
    const { points, averages } = this.plan(dwell);
    return gates.map(() => emptySpectrum(bandsOf(points), averages, arena));
  }

  /** Every gate's levels and banded spectrum. Gates outside a range window count too: they show the noise. */
  gates(dwell: Dwell): GateSpectrum[] {
    const { points, firstPulses } = this.plan(dwell);
    const weight = 1 / firstPulses.length;
    const gates = Array.from({ length: dwell.gates }, unseenGate);
    let chosen: number[] = [];
    let spectra: BandedSpectrum[] = [];
    for (const firstPulse of firstPulses) {
      addMoments(gates, this.load(dwell, points, firstPulse), points, weight);
      if (firstPulse === 0) {
        // An empty gate needs no transform, but in a long dwell an echo may yet come.
        chosen = [...gates.keys()].filter((i) => firstPulses.length > 1 || hasEcho(gates[i]));
        spectra = this.emptySpectra(dwell, chosen, fitBands, this.workspace.arena);
      }
      this.workspace.engine.accumulate(chosen, spectra, weight);
    }
    spectra.forEach((spectrum, i) => addEcho(gates[chosen[i]], spectrum));
    return gates;
  }

  /** Some gates' spectra with one bin to a band. */
  singleBins(dwell: Dwell, gates: readonly number[]): BandedSpectrum[] {
    const { points, firstPulses } = this.plan(dwell);
    const spectra = this.emptySpectra(dwell, gates, singleBins);
    for (const firstPulse of gates.length ? firstPulses : []) {
      this.load(dwell, points, firstPulse);
      this.workspace.engine.accumulate(gates, spectra, 1 / firstPulses.length);
    }
    return spectra;
  }

  /** Some gates' whole periodograms, in transform order. */
  whole(dwell: Dwell, gates: readonly number[]): Float64Array[] {
    const { points, firstPulses } = this.plan(dwell);
    const powers = gates.map(() => new Float64Array(points));
    for (const firstPulse of firstPulses) {
      this.load(dwell, points, firstPulse);
      gates.forEach((gate, i) => this.workspace.engine.addWhole(gate, powers[i], 1 / firstPulses.length));
    }
    return powers;
  }
}
