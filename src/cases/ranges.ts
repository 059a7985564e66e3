import { fromDb, toDb } from '../decibels.js';
import { fitShape, type ShapeFit } from '../fitting/fit-shape.js';
import type { FoldedSpectrum } from '../fitting/folded.js';
import { bandLevels } from '../fitting/whittle.js';
import { QUADRATIC, quadraticShape } from '../model/shapes/quadratic.js';
import { likelihoodBands } from '../spectrum/bands.js';
import type { EngineName } from '../spectrum/engine.js';
import { median } from '../statistics/descriptive.js';
import type { RefittedGate } from './knee.js';
import { realResidual, type MeanResidual } from './residual.js';
import { CASE } from './thresholds.js';

// Where eq 3 does not follow a spectrum exactly, its parameters depend on which part of the spectrum is fitted. That
// dependence is what a misfit costs. It is measured on one smooth spectrum, the typical gate's fit with the case's mean
// residual laid over it, so it takes five fits and carries none of the single gates' scatter.

/** How far one standard deviation of the misfit's bias moves the fit. */
export interface RangeShift {
  logB: number;
  S: number;
  P0: number;
  peakDb: number;
}

/** Whether a range leaves out a band, given the clutter's level there under its peak and over its floor. */
type Skips = (underPeakDb: number, overFloorDb: number, band: number) => boolean;

const RANGES: readonly Skips[] = [
  (underPeakDb, overFloorDb) => underPeakDb > CASE.topRangeDb && overFloorDb > 0,
  (underPeakDb, _, band) => underPeakDb < CASE.skippedTopDb || band === 0,
  (_, overFloorDb) => overFloorDb < CASE.skippedFootDb && overFloorDb > 0,
];

/** Too short a range to say anything of the shape, but the best guide to the peak, which sets d_n. */
const NEAR_ZERO: Skips = (underPeakDb, overFloorDb, band) =>
  underPeakDb > CASE.nearRangeDb && band >= CASE.nearRangeBands && overFloorDb > 0;

/** The smooth spectrum stands for so many periodograms, which makes the fit converge finely. */
const AVERAGES = 100;

function typicalGate(gates: readonly RefittedGate[]): { values: number[]; peak: number } {
  return {
    values: QUADRATIC.parameters.map((_, i) => median(gates.map(({ fit }) => fit.values[i]))),
    peak: median(gates.map(({ fit }) => fit.peak / fit.floor)),
  };
}

/** Independent shifts, one for each range, or none if the gates follow eq 3. */
export function rangeShifts(
  gates: readonly RefittedGate[],
  residual: MeanResidual,
  engine: EngineName,
): RangeShift[] {
  const real = realResidual(residual);
  if (!real.some(({ db }) => db)) return [];
  const { values, peak } = typicalGate(gates);
  const { binMps } = gates[0].spectrum;
  const bands = likelihoodBands(gates[0].spectrum.bands.points);
  const levels = bandLevels(QUADRATIC.curveDb(values), { bands, binMps });
  const power = levels.map((level) => peak * level + 1);
  for (const { band, db } of real) power[band] *= fromDb(db);

  const knee = { P0: quadraticShape(values).P0, spreadDb: CASE.kneeSpreadDb / Math.sqrt(AVERAGES) };
  const fitWithout = (skips: Skips, keptShare = CASE.skippedWeight): ShapeFit => {
    const weights = bands.weights.map((weight, band) =>
      skips(-toDb(levels[band]), toDb(peak * levels[band]), band) ? keptShare * weight : weight,
    );
    const spectrum: FoldedSpectrum = { bands: { ...bands, weights }, averages: AVERAGES, binMps, power };
    return fitShape(QUADRATIC, spectrum, { engine, knee });
  };
  const whole = fitWithout(() => false);
  const from = quadraticShape(whole.values);
  // The standard deviation is the rms of the moves over these ranges, so each gives its share.
  const share = 1 / Math.sqrt(RANGES.length);
  const ofShape = RANGES.map((skips): RangeShift => {
    const fit = fitWithout(skips);
    const { b, S, P0 } = quadraticShape(fit.values);
    return {
      logB: share * Math.log(b / from.b),
      S: share * (S - from.S),
      P0: share * (P0 - from.P0),
      peakDb: 0,
    };
  });
  const peakDb = toDb(fitWithout(NEAR_ZERO, CASE.nearSkippedWeight).peak / whole.peak);
  return [...ofShape, { logB: 0, S: 0, P0: 0, peakDb }];
}
