import { addScaled } from '../arrays.js';
import { emptySet, likelihoodBands, nearBins, spectrumAt, type Bands, type SpectrumSet } from './bands.js';
import { echoGates, type BeamSpectra } from './beam.js';
import { checkBands } from './cross-check.js';
import type { Segment } from './engine.js';
import { exampleGates } from './examples.js';
import { fillEmptyBands, withoutBins } from './left-out.js';
import { addPeriodogram } from './periodogram.js';
import type { SegmentPlan } from './segments.js';
import { isLive, steadyPower, whiteGates, type Survey } from './sample-statistics.js';

/** What to keep of a beam besides its bands. */
export interface Keeping {
  /** The beam's number, for messages and to vary the examples. */
  beam: number;
  /** A gate whose whole periodogram is wanted. Without it, some examples are chosen. */
  gate?: number;
  /** How many kinds of rejected gate the examples should show. */
  rejectedKinds: number;
  singleBins: boolean;
}

/** Averages the segments of one dwell into its BeamSpectra. */
export class BeamAverage {
  private readonly white: Uint8Array;
  private readonly power: Float64Array;
  private readonly steady: Float64Array;
  /** The gates that are transformed, and their spectra. */
  private chosen?: Int32Array;
  private spectra: SpectrumSet;
  private bands: Bands;
  /** Bands whose bins were not the same in every segment, so that no whole periodogram can check them. */
  private readonly unevenBands = new Set<number>();
  /** From fft.js, for the report and as a check on the engine. */
  private readonly whole = new Map<number, Float64Array>();
  /** From the engine, for the paper's method. */
  private readonly everyWhole: Float64Array[] = [];

  constructor(
    gates: number,
    private readonly plan: SegmentPlan,
    private readonly keeping: Keeping,
  ) {
    this.white = new Uint8Array(gates).fill(1);
    this.power = new Float64Array(gates);
    this.steady = new Float64Array(gates);
    this.bands = likelihoodBands(plan.points);
    this.spectra = emptySet(this.bands, plan.averages, 0);
  }

  private hasEcho(gate: number): boolean {
    return !this.white[gate] && isLive(this.power[gate]);
  }

  private addSurvey(survey: Survey, weight: number): void {
    const white = whiteGates(survey, this.plan.points);
    for (let gate = 0; gate < white.length; gate++) {
      this.white[gate] &= white[gate];
      this.power[gate] += weight * survey.power[gate];
      this.steady[gate] += weight * steadyPower(survey, gate);
    }
  }

  /** Each gate's place in the spectra; −1 if it has no echo. */
  private places(): Int32Array {
    const { chosen = new Int32Array(0) } = this;
    const places = new Int32Array(this.white.length).fill(-1);
    for (let i = 0; i < chosen.length; i++) if (this.hasEcho(chosen[i])) places[chosen[i]] = i;
    return places;
  }

  /** `leftOut` marks bins, up to points / 2, that the bands must leave out. */
  add(segment: Segment, leftOut?: Uint8Array): void {
    const { points, firstPulses, averages } = this.plan;
    const weight = 1 / firstPulses.length;
    this.addSurvey(segment.survey, weight);
    const isFirst = !this.chosen;
    if (!this.chosen) {
      // An empty gate needs no transform, but in a long dwell an echo may yet come.
      this.chosen = Int32Array.from(segment.series.keys()).filter((gate) => weight < 1 || this.hasEcho(gate));
      this.spectra = emptySet(this.bands, averages, this.chosen.length);
    }
    // A segment also leaves out the bins that any before it did.
    if (leftOut) {
      const bands = withoutBins(this.bands, leftOut);
      for (let band = 0; !isFirst && band < bands.count; band++)
        if (bands.weights[band] !== this.bands.weights[band]) this.unevenBands.add(band);
      this.bands = bands;
    }
    segment.addBands(this.chosen, this.spectra, weight, this.bands);

    if (isFirst) for (const gate of this.keptGates()) this.whole.set(gate, new Float64Array(points));
    for (const [gate, sum] of this.whole) addPeriodogram(sum, segment.series[gate], 0, 2, weight);
    if (this.keeping.singleBins)
      segment.eachPeriodogram(this.chosen, (power, i) =>
        addScaled((this.everyWhole[i] ??= new Float64Array(points)), power, weight),
      );
  }

  private keptGates(): number[] {
    const { gate, beam, rejectedKinds } = this.keeping;
    if (gate !== undefined) return [gate];
    return exampleGates({ echo: this.places(), spectra: this.spectra }, beam, rejectedKinds);
  }

  finish(): BeamSpectra {
    const { white, power, steady, whole } = this;
    const spectra = { ...this.spectra, bands: this.bands };
    fillEmptyBands(spectra);
    const echo = this.places();
    for (const [gate, reference] of whole) {
      const place = `beam ${this.keeping.beam}, gate ${gate}`;
      if (echo[gate] >= 0)
        checkBands(spectra, echo[gate], { whole: reference, power: power[gate], place }, this.unevenBands);
    }
    const binsOf = (gate: number): Float32Array =>
      nearBins(this.everyWhole[echo[gate]], spectrumAt(spectra, echo[gate]));
    const singleBins = this.keeping.singleBins
      ? new Map(echoGates({ echo }).map((gate) => [gate, binsOf(gate)]))
      : undefined;
    return { white, power, steady, echo, spectra, faults: new Map(), sharedFraction: 0, singleBins, whole };
  }
}
