import { DB_PER_LN, toDb } from '../decibels.js';
import { mean } from '../statistics/descriptive.js';
import type { RefittedGate } from './knee.js';
import type { Residual } from './results.js';
import { CASE } from './thresholds.js';

// How a case's spectra depart from the shape that was fitted to them. Gates differ in width, so their mean spectrum is
// more concave than any one of them. Each gate is therefore fitted on its own, and only the residuals are pooled.

interface BandResidual {
  band: number;
  db: number;
  /** What the periodograms' own scatter gives it, dB². */
  variance: number;
}

export interface MeanResidual {
  /** The bands where the clutter stands above the floor. */
  bands: BandResidual[];
  /** With the periodograms' own scatter taken out. */
  rmsDb: number;
  /** The standard error that this leaves in the square of `rmsDb`. */
  errorDb2: number;
}

/** All that lies under a gate's clutter in one band. */
export function underClutter({ fit, spectrum }: RefittedGate, band: number): number {
  return fit.floor + (spectrum.background?.[band] ?? 0);
}

/** Undefined if the band shows only floor in most gates. */
function residualIn(gates: readonly RefittedGate[], band: number): BandResidual | undefined {
  let shown = 0;
  let aboveFloor = 0;
  let sum = 0;
  let variance = 0;
  for (let i = 0; i < gates.length; i++) {
    const { spectrum, fit } = gates[i];
    if (!spectrum.bands.weights[band]) continue;
    shown++;
    if (fit.expected[band] > CASE.residualOverFloor * underClutter(gates[i], band)) aboveFloor++;
    sum += spectrum.power[band] / fit.expected[band];
    variance += 1 / (2 * spectrum.averages * spectrum.bands.independent[band]);
  }
  if (aboveFloor <= shown / 2) return undefined;
  // The ratios are averaged as powers: the fit balances those, however few the bins, and not their logarithms.
  return { band, db: toDb(Math.max(sum / shown, 1e-30)), variance: (DB_PER_LN / shown) ** 2 * variance };
}

/** The gates share one velocity grid. */
export function meanResidual(gates: readonly RefittedGate[]): MeanResidual {
  const bands = [...gates[0].spectrum.bands.widths.keys()].flatMap((band) => residualIn(gates, band) ?? []);
  const variances = bands.map(({ variance }) => variance);
  const excess = mean(bands.map(({ db }) => db * db)) - mean(variances);
  return {
    bands,
    rmsDb: Math.sqrt(Math.max(0, excess)) || 0,
    errorDb2: (2 * Math.hypot(...variances)) / variances.length,
  };
}

/**
 * The best guess at the part of the residual that is real. Each band is drawn toward zero by the share of its variance
 * that is chance, and a misfit counts only as far as it exceeds its own error, so eq 3's own spectra get next to none.
 */
export function realResidual({ bands, rmsDb, errorDb2 }: MeanResidual): BandResidual[] {
  const realDb2 = Math.max(0, rmsDb ** 2 - errorDb2);
  return bands.map((each) => {
    // The few bands beside zero can depart far more than the rms, and they set the peak.
    const ownDb2 = realDb2 && Math.max(realDb2, each.db ** 2 - each.variance);
    return { ...each, db: (each.db * ownDb2) / (ownDb2 + each.variance) };
  });
}

/** The same by speed, rounded for storing. */
export function residualBySpeed(residual: MeanResidual, { spectrum }: RefittedGate): Residual {
  const real = realResidual(residual);
  return {
    speedsMps: real.map(({ band }) =>
      Number((spectrum.bands.centres[band] * spectrum.binMps).toPrecision(4)),
    ),
    db: real.map(({ db }) => Math.round(100 * db) / 100 || 0),
  };
}
