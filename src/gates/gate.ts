import { fromDb, toDb } from '../decibels.js';
import { fitShape, type ShapeFit } from '../fitting/fit-shape.js';
import type { FitOptions } from '../fitting/options.js';
import { fitParabola, type ParabolaFit } from '../fitting/paper.js';
import { binMps } from '../model/dc.js';
import type { AcShape } from '../model/shape.js';
import { QUADRATIC, quadraticShape } from '../model/shapes/quadratic.js';
import { spectrumAt, type BandedSpectrum } from '../spectrum/bands.js';
import type { GateFault } from '../spectrum/beam.js';
import { colourAt, type Background, type DwellSpectra } from '../spectrum/background/background.js';
import type { Colour } from '../spectrum/background/colour.js';
import { crossingBin } from '../fitting/folded.js';
import { asymmetrySigma, lineDb, misfitSigma } from './departures.js';
import { firstLookAt, type FirstLook } from './first-look.js';
import type { Neighbours } from './neighbours.js';
import { GATE } from './thresholds.js';

/** One dwell's gates, and what judging them needs to know of their recording. */
export interface GateSource extends DwellSpectra {
  /** By gate, the first estimate of the floor of each that has an echo. */
  floors: Float64Array;
  options: FitOptions;
  background: Background;
  /** A gate that is weaker than this over its background cannot count, and is not fitted. */
  leastStrengthDb: number;
  /** Absent where there are too few to compare with. */
  neighbours?: Neighbours;
}

/** Eq 3 as the likelihood fits it. Levels are linear, over the first estimate of the floor. */
export interface QuadraticFit {
  fit: ShapeFit;
  shape: AcShape;
  /** The AC peak over the floor and the background. */
  heightDb: number;
  misfitSigma: number;
  lineDb: number;
}

/** One gate as the rules see it. Its first look and its fits are made when a rule first asks for them, so an early rule saves work. */
export class Gate {
  private banded?: BandedSpectrum;
  private asymmetry?: number;
  private looked?: FirstLook;
  private parabolaFitted?: ParabolaFit;
  /** Set once a rule has asked for the fit. */
  fitted?: QuadraticFit;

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

  get colour(): Colour | undefined {
    return colourAt(this.source.background, this.index);
  }

  /** The white part of the background, or an upper bound on it. */
  get noise(): number {
    return this.source.background.noise[this.index];
  }

  /** The whole background, at the speeds of the clutter. */
  get backgroundLevel(): number {
    return this.noise + (this.colour?.underClutter ?? 0);
  }

  get strengthDb(): number {
    return toDb(this.power / this.backgroundLevel);
  }

  get look(): FirstLook {
    return (this.looked ??= this.lookAtSpectrum());
  }

  private lookAtSpectrum(): FirstLook {
    const { beam, floors, background } = this.source;
    const floor = floors[this.index];
    const { skirt } = beam;
    // A floor's slope is measured from the same spectra that hold the skirt, so only one of them is taken.
    const [shape, scale] = background.slope ? [background.slope.excess, floor] : [skirt, this.power];
    const even = shape && Array.from(shape, (level) => scale * level);
    return firstLookAt(this.spectrum, floor, this.binMps, { colour: this.colour, even });
  }

  /** Branches swing more one way than the other within a dwell, so this is taken only well beyond the shorter side. */
  get farAsymmetrySigma(): number {
    const { folded, lower } = this.look;
    const reachBin = crossingBin({ ...folded, power: lower }, 1 + GATE.meetingLevel);
    return asymmetrySigma(this.spectrum, this.colour, GATE.leastReachRatio * reachBin);
  }

  /** Over the whole spectrum. */
  get asymmetrySigma(): number {
    return (this.asymmetry ??= asymmetrySigma(this.spectrum, this.colour, 0));
  }

  /** Whether a floor, given over the first estimate, is too near the noise to show the phase noise. */
  isNoise(floor: number): boolean {
    return floor * this.look.floor < this.noise * fromDb(this.source.options.minFloorDb);
  }

  /** What taking the noise's share out of the floor does to it, in dB; 0 where that share is too large or unknown. */
  get noiseShareDb(): number {
    return this.isNoise(1) || !this.source.background.isNoiseKnown
      ? 0
      : toDb(1 - this.noise / this.look.floor);
  }

  get quadratic(): QuadraticFit {
    return (this.fitted ??= this.fitQuadratic());
  }

  private fitQuadratic(): QuadraticFit {
    const { engine, method, q0Db } = this.source.options;
    const { folded, floor, underNear } = this.look;
    // The paper's method takes only its floor and its choice of gates from this fit, so the knee is free there.
    const knee = q0Db === null || method === 'paper' ? undefined : { overFloorDb: q0Db + this.noiseShareDb };
    const fit = fitShape(QUADRATIC, folded, { engine, knee });
    return {
      fit,
      shape: quadraticShape(fit.values),
      heightDb: toDb(fit.peak / (fit.floor + underNear - 1)),
      misfitSigma: misfitSigma(folded, fit.expected),
      lineDb: lineDb(this.spectrum, this.colour, fit.expected, floor),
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
      fitShape(QUADRATIC, this.look.folded, { engine: options.engine, knee }).values,
    );
    return bins && fitParabola({ bins, averages: beam.spectra.averages, binMps: this.binMps }, v0);
  }
}
