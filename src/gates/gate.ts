import { fromDb, toDb } from '../decibels.js';
import { fitShape, type ShapeFit } from '../fitting/fit-shape.js';
import type { FitOptions } from '../fitting/options.js';
import { fitParabola, type ParabolaFit } from '../fitting/paper.js';
import { binMps } from '../model/dc.js';
import type { AcShape } from '../model/shape.js';
import { QUADRATIC, quadraticShape } from '../model/shapes/quadratic.js';
import { spectrumAt, type BandedSpectrum } from '../spectrum/bands.js';
import type { BeamSpectra, GateFault } from '../spectrum/beam.js';
import { lineDb, misfitSigma } from './departures.js';
import { surveyOf, type Survey } from './first-look.js';

/** One dwell's gates, and what judging them needs to know of their recording. */
export interface GateSource {
  beam: BeamSpectra;
  /** By gate, the first estimate of the floor of each that has an echo. */
  floors: Float64Array;
  nyquistMps: number;
  options: FitOptions;
  /** Receiver noise, linear; 0 if unknown. */
  noise: number;
  /** The median misfit to eq 3 among the recording's gates, in standard deviations; 0 if unknown. */
  usualMisfitSigma: number;
}

/** Eq 3 as the likelihood fits it. Levels are linear, over the survey's floor. */
export interface QuadraticFit {
  fit: ShapeFit;
  shape: AcShape;
  /** The AC peak over the floor. */
  heightDb: number;
  misfitSigma: number;
  lineDb: number;
}

/** One gate as the rules see it. Its survey and fits are made when a rule first asks for them, so an early rule saves work. */
export class Gate {
  private banded?: BandedSpectrum;
  /** Each is set once it has been made. */
  surveyed?: Survey;
  fitted?: QuadraticFit;
  parabolaFitted?: ParabolaFit;

  constructor(
    readonly source: GateSource,
    readonly index: number,
  ) {}

  /** Mean |I + jQ|². */
  get power(): number {
    return this.source.beam.power[this.index];
  }

  get hasEcho(): boolean {
    return this.source.beam.echo[this.index] >= 0;
  }

  get fault(): GateFault | undefined {
    return this.source.beam.faults.get(this.index);
  }

  get binMps(): number {
    return binMps({ points: this.source.beam.spectra.bands.points, nyquistMps: this.source.nyquistMps });
  }

  get spectrum(): BandedSpectrum {
    return (this.banded ??= spectrumAt(this.source.beam.spectra, this.source.beam.echo[this.index]));
  }

  get survey(): Survey {
    return (this.surveyed ??= surveyOf(this.spectrum, this.source.floors[this.index], this.binMps));
  }

  /** Whether a floor, given over the survey's, is too near the receiver noise to show the phase noise. */
  isNoise(floor: number): boolean {
    return floor * this.survey.floor < this.source.noise * fromDb(this.source.options.minFloorDb);
  }

  /** What taking the receiver's share out of the floor does to it, in dB; 0 where that share is too large to take out. */
  get noiseShareDb(): number {
    return this.isNoise(1) ? 0 : toDb(1 - this.source.noise / this.survey.floor);
  }

  get quadratic(): QuadraticFit {
    return (this.fitted ??= this.fitQuadratic());
  }

  private fitQuadratic(): QuadraticFit {
    const { engine, method, q0Db } = this.source.options;
    const { folded, floor } = this.survey;
    // The paper's method takes only its floor and its choice of gates from this fit, so the knee is free there.
    const knee = q0Db === null || method === 'paper' ? undefined : { overFloorDb: q0Db + this.noiseShareDb };
    const fit = fitShape(QUADRATIC, folded, { engine, knee });
    return {
      fit,
      shape: quadraticShape(fit.values),
      heightDb: toDb(fit.peak / fit.floor),
      misfitSigma: misfitSigma(folded, fit.expected),
      lineDb: lineDb(this.spectrum, fit.expected, floor),
    };
  }

  /** The paper's fit; undefined if it has too few bins. */
  get parabola(): ParabolaFit | undefined {
    return (this.parabolaFitted ??= this.fitAboveKnee());
  }

  /**
   * Its bins are those above floor + q0, judged from a smooth curve with its knee at that level. A range read off the
   * noisy bins tends to end on a high one, which biases f upward.
   */
  private fitAboveKnee(): ParabolaFit | undefined {
    const { beam, options } = this.source;
    const bins = beam.singleBins?.get(this.index);
    const knee = { overFloorDb: (options.q0Db ?? NaN) + this.noiseShareDb };
    const { v0 } = quadraticShape(
      fitShape(QUADRATIC, this.survey.folded, { engine: options.engine, knee }).values,
    );
    return bins && fitParabola({ bins, averages: beam.spectra.averages, binMps: this.binMps }, v0);
  }
}
