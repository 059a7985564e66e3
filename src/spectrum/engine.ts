import { addToSet, type Bands, type SpectrumSet } from './bands.js';
import { addPeriodogram } from './periodogram.js';
import { emptySurvey, surveyGate, type Survey } from './sample-statistics.js';

export const ENGINES = ['simd', 'reference'] as const;
export type EngineName = (typeof ENGINES)[number];

/** Where one periodogram's length of one beam comes from. */
export interface SegmentSource {
  points: number;
  gates: number;
  /** Fills `target` with [pulse][gate][I, Q], from some pulse of the segment on. */
  read: (firstPulse: number, pulses: number, target: Float32Array) => void;
  /** A hint that reading in pieces would be slow. */
  readsWhole?: boolean;
  /** So many of its first pulses are the last of the segment loaded before, and need not be read again. */
  overlap?: number;
}

/** One periodogram's length of one beam, in an engine's memory. */
export interface Segment {
  points: number;
  gates: number;
  /** Each gate's interleaved I/Q. Repairs write to it, and then call `resurvey`. */
  series: Float32Array[];
  survey: Survey;
  /** Brings `survey` up to date for some gates, or for all. */
  resurvey(gates?: Iterable<number>): void;
  /**
   * Adds `weight` times the periodogram of gates[i] to the ith of the spectra. `bands` may differ from the set's by
   * leaving bins out.
   */
  addBands(gates: Int32Array, spectra: SpectrumSet, weight: number, bands?: Bands): void;
  /** Shows `visit` the whole periodogram of each of gates[i], in transform order. It must copy what it keeps. */
  eachPeriodogram(gates: ArrayLike<number>, visit: (power: Float64Array, i: number) => void): void;
}

/** An engine holds one segment: loading the next overwrites it. */
export interface SpectrumEngine {
  load(source: SegmentSource): Segment;
}

/** Plain double precision through fft.js. */
export class ReferenceEngine implements SpectrumEngine {
  private series: Float32Array[] = [];

  load({ points, gates, read, overlap = 0 }: SegmentSource): Segment {
    const pulses = new Float32Array(2 * (points - overlap) * gates);
    read(overlap, points - overlap, pulses);
    const series = Array.from({ length: gates }, (_, gate) => {
      const iq = new Float32Array(2 * points);
      if (overlap) iq.set(this.series[gate].subarray(2 * (points - overlap)));
      for (let to = 2 * overlap, from = 2 * gate; to < iq.length; to += 2, from += 2 * gates) {
        iq[to] = pulses[from];
        iq[to + 1] = pulses[from + 1];
      }
      return iq;
    });
    this.series = series;

    const survey = emptySurvey(gates);
    const resurvey = (some: Iterable<number> = series.keys()): void => {
      for (const gate of some) surveyGate(series[gate], survey, gate);
    };
    const periodogram = (gate: number): Float64Array => {
      const power = new Float64Array(points);
      addPeriodogram(power, series[gate], 0, 2, 1);
      return power;
    };
    resurvey();
    return {
      points,
      gates,
      series,
      survey,
      resurvey,
      addBands: (some, spectra, weight, bands = spectra.bands) =>
        some.forEach((gate, i) => addToSet({ ...spectra, bands }, i, periodogram(gate), weight)),
      eachPeriodogram: (some, visit) => Array.from(some).forEach((gate, i) => visit(periodogram(gate), i)),
    };
  }
}
