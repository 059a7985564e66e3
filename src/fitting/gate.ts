import { fromDb, toDb } from '../decibels.js';
import { binMps, dFromR } from '../model/dc.js';
import { shapeFromParabola, shapeFromSlopes, type AcShape } from '../model/shape.js';
import { FIRST_AC_BIN, type BandedSpectrum } from '../spectrum/bands.js';
import { dcRatioMps } from './dc-line.js';
import { fitLikelihood, type LikelihoodFit, type Survey } from './likelihood.js';
import type { FitOptions } from './options.js';
import type { ParabolaFit } from './paper.js';

import { screen } from './screen.js';
import type { Status } from './status.js';

/** One gate's fit, in dB and m/s. A value that the gate does not have is NaN. */
export interface GateFit extends AcShape {
  status: Status;
  c: number;
  d: number;
  /** DC power over AC peak density, m/s. */
  R: number;
  /** Mean |I + jQ|². */
  powerDb: number;
  /** |mean of I + jQ|², which is the DC power if the line is steady. */
  steadyDb: number;
  /** Periodogram levels, on a scale where white noise reads its own power. */
  zeroBinDb: number;
  peakDb: number;
  floorDb: number;
  /** How far the spectrum still falls over the last third of the way to the Nyquist velocity. */
  tiltDb: number;
  /** Standard errors. */
  bError: number;
  fError: number;
  misfitSigma: number;
  asymmetrySigma: number;
  lineDb: number;
  /** 1 if a parameter is on its bound, or the root for S was clamped; else 0. */
  clamped: number;
}

export interface GateInput {
  spectrum: BandedSpectrum;
  survey: Survey;
  power: number;
  steady: number;
  nyquistMps: number;
  /** Receiver noise, linear; 0 if unknown. */
  noise: number;
  /** For the paper's method, which needs single bins and so is fitted while the samples are at hand. */
  parabola?: ParabolaFit;
  /** Lets a noise-limited gate find its own knee: the true floor is hidden, and with it the knee's place. */
  freeKnee?: boolean;
}

/** Rain is Gaussian, with b near 0. Clutter is straight or concave upward, with b at least |S|. */
const MIN_B_OVER_TAIL = 0.4;
/** Beyond these, leakage outweighs the spectrum or too few bins lie above the knee. */
const MAX_DB_PER_BIN = 16;
const MIN_KNEE_BINS = FIRST_AC_BIN + 3;
/** A knee beyond this share of the Nyquist velocity leaves too little to show the tail and the floor. */
const MAX_KNEE_SHARE = 0.6;

export function unfitted(power: number, status: Status): GateFit {
  // prettier-ignore
  return {
    status, a: NaN, b: NaN, f: NaN, S: NaN, P0: NaN, v0: NaN, c: NaN, d: NaN, R: NaN,
    powerDb: toDb(power), steadyDb: NaN, zeroBinDb: NaN, peakDb: NaN, floorDb: NaN, tiltDb: NaN, bError: NaN, fError: NaN,
    misfitSigma: NaN, asymmetrySigma: NaN, lineDb: NaN, clamped: NaN,
  };
}

/** The best fit with the knee at its usual place or above, if that is clearly better than `first`. */
function withHigherKnee(
  spectrum: BandedSpectrum,
  { floor, near }: Survey,
  first: LikelihoodFit,
): LikelihoodFit {
  let best = first;
  const attempt = (kneeDb: number): void => {
    const fit = fitLikelihood(spectrum, floor, Math.max(kneeDb, first.kneeDb));
    if (fit.converged && fit.deviance < best.deviance) best = fit;
  };
  for (let kneeDb = first.kneeDb + 3; kneeDb < toDb(near / floor) - 5; kneeDb += 3) attempt(kneeDb);
  for (let stepDb = 1.5; stepDb > 0.1; stepDb /= 2)
    [best.kneeDb - stepDb, best.kneeDb + stepDb].forEach(attempt);
  return first.deviance - best.deviance > 4 ? best : first;
}

function isGaussian(fit: LikelihoodFit): boolean {
  return fit.b < -MIN_B_OVER_TAIL * fit.S;
}

function judge(gate: GateFit, fit: LikelihoodFit, input: GateInput, options: FitOptions): Status {
  const acOverFloorDb = toDb(fit.peak / fit.floor);
  const inBins = shapeFromSlopes(fit.b, fit.S, fit.kneeDb - acOverFloorDb);
  if (gate.asymmetrySigma > options.maxAsymmetrySigma) return 'contaminated';
  if (acOverFloorDb < options.minAcDb) return 'weak';
  if (fit.b > MAX_DB_PER_BIN || inBins.v0 < MIN_KNEE_BINS) return 'unresolved';
  if (fit.misfitSigma > options.maxMisfitSigma || fit.lineDb > options.maxLineDb) return 'contaminated';
  if (isGaussian(fit)) return 'contaminated';
  if (!fit.converged) return 'not_converged';
  if (inBins.v0 > (MAX_KNEE_SHARE * input.spectrum.bands.points) / 2) return 'unresolved';
  if (options.method === 'likelihood') return 'ok';
  const { parabola } = input;
  if (!parabola) return 'unresolved';
  const falls = parabola.b > 0 && parabola.peak > fit.floor * fromDb(options.q0Db);
  return parabola.converged && falls ? 'ok' : 'not_converged';
}

function withShape(gate: GateFit, shape: AcShape): GateFit {
  ({ a: gate.a, b: gate.b, f: gate.f, S: gate.S, P0: gate.P0, v0: gate.v0 } = shape);
  return gate;
}

/** Fits one gate and judges it. Both methods share the likelihood's judgement, so they pool the same gates. */
export function fitBandedSpectrum(input: GateInput, options: FitOptions): GateFit {
  const { spectrum, survey, noise, nyquistMps, parabola } = input;
  const firstFloor = survey.floor;
  const reason = screen(survey, spectrum.zeroBin, options);
  const gate = unfitted(input.power, reason ?? 'ok');
  gate.steadyDb = toDb(input.steady);
  gate.zeroBinDb = toDb(spectrum.zeroBin);
  gate.floorDb = toDb(firstFloor);
  gate.tiltDb = toDb(survey.tilt);
  gate.asymmetrySigma = survey.asymmetrySigma;
  if (reason) return gate;

  // c and the knee refer to the phase noise, so the receiver's share of the floor is taken out where it is small.
  const leastFloor = noise * fromDb(options.minFloorDb);
  const noiseLimited = firstFloor < leastFloor;
  const noiseShareDb = noiseLimited ? 0 : toDb(1 - noise / firstFloor);
  let fit = fitLikelihood(spectrum, firstFloor, options.q0Db + noiseShareDb);
  const symmetric = gate.asymmetrySigma <= options.maxAsymmetrySigma;
  if (noiseLimited && symmetric && input.freeKnee) fit = withHigherKnee(spectrum, survey, fit);
  gate.status = judge(gate, fit, input, options);
  // A nearly flat tail lifts the first estimate of the floor, so the fitted one must clear the noise too.
  if (gate.status === 'ok' && (noiseLimited || fit.floor < 0.8 * leastFloor)) gate.status = 'noise_limited';
  gate.misfitSigma = fit.misfitSigma;
  gate.lineDb = fit.lineDb;

  const estimate = options.method === 'paper' ? parabola : fit;
  // A hump with no cusp is no clutter shape, and its numbers would only mislead.
  if (!estimate || !Number.isFinite(estimate.peak) || isGaussian(fit)) return gate;
  const grid = { points: spectrum.bands.points, nyquistMps };
  const bin = binMps(grid);
  gate.peakDb = toDb(estimate.peak);
  gate.floorDb = toDb(fit.floor);
  gate.c = gate.peakDb - gate.floorDb - noiseShareDb;
  gate.R = dcRatioMps(spectrum, { peak: estimate.peak, floor: fit.floor, slopeDb: estimate.b }, nyquistMps);
  gate.d = dFromR(gate.R, grid);
  if ('a' in estimate) {
    const shape = shapeFromParabola(estimate.a / bin ** 2, estimate.b / bin, options.q0Db - gate.c);
    gate.clamped = Number(shape.rootClamped);
    return withShape(gate, shape);
  }
  gate.bError = fit.bError / bin;
  gate.fError = fit.fError / bin;
  gate.clamped = Number(fit.atBound);
  return Object.assign(
    gate,
    shapeFromSlopes(fit.b / bin, fit.S / bin, gate.floorDb + fit.kneeDb - gate.peakDb),
  );
}
