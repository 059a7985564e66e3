import { lineOverPeak } from './dc-line.as';
import { surveySpectrum } from './quality.as';
import { fit, gate, options, Parabola, Status, survey } from './records.as';
import { fitLikelihood } from './scoring.as';
import { screen } from './screen.as';
import { edge, fromDb, toDb } from './state.as';

// Fits one gate and judges it. Both methods share the likelihood's judgement, so they pool the same gates.

/** Rain is Gaussian, with b near 0. Clutter is straight or concave upward, with b at least |S|. */
const MIN_B_OVER_TAIL: f64 = 0.4;
/** Beyond these, leakage outweighs the spectrum or too few AC bins lie above the knee. */
const MAX_DB_PER_BIN: f64 = 16;
const MIN_AC_BINS: i32 = 3;
/** A knee beyond this share of the Nyquist velocity leaves too little to show the tail and the floor. */
const MAX_KNEE_SHARE: f64 = 0.6;

// What the gates of one beam have in common.
let count: i32;
let averages: f64;
let binMps: f64;
let noiseBandwidthBins: f64;
let noise: f64;
let freeKnee: bool;

/** See GateInputs in ../gate.ts. */
export function useBeam(
  bands: i32,
  periodograms: f64,
  stepMps: f64,
  bandwidthBins: f64,
  receiverNoise: f64,
  ownKnee: bool,
): void {
  count = bands;
  averages = periodograms;
  binMps = stepMps;
  noiseBandwidthBins = bandwidthBins;
  noise = receiverNoise;
  freeKnee = ownKnee;
}

let bestKneeDb: f64;
let bestDeviance: f64;

function attempt(kneeDb: f64): void {
  fitLikelihood(count, averages, survey.floor, kneeDb);
  if (!(fit.converged && fit.deviance < bestDeviance)) return;
  bestKneeDb = kneeDb;
  bestDeviance = fit.deviance;
}

/** Replaces the fit by the best with its knee as high or higher, if that is clearly better. */
function raiseKnee(): void {
  const firstKneeDb = (bestKneeDb = fit.kneeDb);
  const firstDeviance = (bestDeviance = fit.deviance);
  for (let kneeDb = firstKneeDb + 3; kneeDb < toDb(survey.near / survey.floor) - 5; kneeDb += 3)
    attempt(kneeDb);
  for (let stepDb = 1.5; stepDb > 0.1; stepDb /= 2) {
    const middleDb = bestKneeDb;
    attempt(max(middleDb - stepDb, firstKneeDb));
    attempt(middleDb + stepDb);
  }
  fitLikelihood(count, averages, survey.floor, firstDeviance - bestDeviance > 4 ? bestKneeDb : firstKneeDb);
}

function isGaussian(): bool {
  return fit.b < -MIN_B_OVER_TAIL * fit.S;
}

/** Where the parabola first crosses P0, if value and slope are continuous there. */
function kneeOf(b: f64, S: f64, P0: f64): f64 {
  return (-2 * P0) / (b - S);
}

function judge(parabola: Parabola): Status {
  const acOverFloorDb = toDb(fit.peak / fit.floor);
  const kneeBins = kneeOf(fit.b, fit.S, fit.kneeDb - acOverFloorDb);
  if (survey.asymmetrySigma > options.maxAsymmetrySigma) return Status.contaminated;
  if (acOverFloorDb < options.minAcDb) return Status.weak;
  if (fit.b > MAX_DB_PER_BIN || kneeBins < ((edge(0) + MIN_AC_BINS) as f64)) return Status.unresolved;
  if (fit.misfitSigma > options.maxMisfitSigma || fit.lineDb > options.maxLineDb) return Status.contaminated;
  if (isGaussian()) return Status.contaminated;
  if (!fit.converged) return Status.notConverged;
  if (kneeBins > MAX_KNEE_SHARE * edge(count)) return Status.unresolved;
  if (!options.paper) return Status.ok;
  if (isNaN(parabola.converged)) return Status.unresolved;
  const falls = parabola.b > 0 && parabola.peak > fit.floor * fromDb(options.q0Db);
  return parabola.converged && falls ? Status.ok : Status.notConverged;
}

/** As shapeFromSlopes in ../../model/shape.ts. */
function setShape(b: f64, S: f64, P0: f64): void {
  gate.a = (S * S - b * b) / (2 * P0);
  gate.b = b;
  gate.f = (b + S) / 2;
  gate.S = S;
  gate.P0 = P0;
  gate.v0 = kneeOf(b, S, P0);
}

/** As shapeFromParabola there. */
function setParabola(a: f64, b: f64, P0: f64): void {
  const square = b * b + 2 * a * P0;
  setShape(b, -Math.sqrt(max(square, 0)), P0);
  gate.a = a;
  gate.clamped = square < 0 ? 1 : 0;
}

function setEstimate(zeroBin: f64, noiseShareDb: f64, parabola: Parabola): void {
  const peak = options.paper ? parabola.peak : fit.peak;
  // A hump with no cusp is no clutter shape, and its numbers would only mislead.
  if (!isFinite(peak) || isGaussian()) return;
  const line = lineOverPeak(zeroBin, peak, fit.floor, options.paper ? parabola.b : fit.b, averages);
  gate.peakDb = toDb(peak);
  gate.floorDb = toDb(fit.floor);
  gate.c = gate.peakDb - gate.floorDb - noiseShareDb;
  gate.R = line * noiseBandwidthBins * binMps;
  gate.d = toDb(1 + line);
  if (options.paper) {
    setParabola(parabola.a / (binMps * binMps), parabola.b / binMps, options.q0Db - gate.c);
    return;
  }
  setShape(fit.b / binMps, fit.S / binMps, gate.floorDb + fit.kneeDb - gate.peakDb);
  gate.bError = fit.bError / binMps;
  gate.fError = fit.fError / binMps;
  gate.clamped = fit.atBound;
}

/** Fills in `gate` from the spectrum in use, and returns its status. Only the paper's method reads `parabola`. */
export function fitEcho(zeroBin: f64, parabola: Parabola): Status {
  surveySpectrum(count, averages);
  gate.zeroBinDb = toDb(zeroBin);
  gate.floorDb = toDb(survey.floor);
  gate.tiltDb = toDb(survey.tilt);
  gate.asymmetrySigma = survey.asymmetrySigma;
  const reason = screen(zeroBin);
  if (reason != Status.ok) return reason;

  // c and the knee refer to the phase noise, so the receiver's share of the floor is taken out where it is small.
  const leastFloor = noise * fromDb(options.minFloorDb);
  const noiseLimited = survey.floor < leastFloor;
  const noiseShareDb = noiseLimited ? 0 : toDb(1 - noise / survey.floor);
  fitLikelihood(count, averages, survey.floor, options.q0Db + noiseShareDb);
  if (noiseLimited && freeKnee && survey.asymmetrySigma <= options.maxAsymmetrySigma) raiseKnee();
  gate.misfitSigma = fit.misfitSigma;
  gate.lineDb = fit.lineDb;
  setEstimate(zeroBin, noiseShareDb, parabola);
  const status = judge(parabola);
  // A nearly flat tail lifts the first estimate of the floor, so the fitted one must clear the noise too.
  return status == Status.ok && (noiseLimited || fit.floor < 0.8 * leastFloor) ? Status.noiseLimited : status;
}
