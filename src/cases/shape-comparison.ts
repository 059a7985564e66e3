import { DB_PER_LN, toDb } from '../decibels.js';
import { outlineOf } from '../fitting/folded.js';
import { SHAPES } from '../model/shapes/index.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { Shape } from '../model/shapes/shape.js';
import type { EngineName } from '../spectrum/engine.js';
import { mean, median } from '../statistics/descriptive.js';
import type { ShapeComparison } from './results.js';
import { evenSample } from '../statistics/even-sample.js';
import { fitEach, type KneeFinding, type RefittedGate } from './knee.js';

// Gates differ in width, so their mean spectrum is more concave than any one of them. Each gate is therefore fitted
// on its own, and only the residuals and the scores are pooled.

/** Eq 3 describes a case if the gates' mean residual is within this, rms. */
const MISFIT_TOLERANCE_DB = 0.25;
/** The model allows for the window only approximately, so a spectrum steeper than this earns this much more for each dB a bin. */
const STEEP = { dbPerBin: 2, share: 0.05 };
/**
 * The shapes are compared on this many gates: enough to tell them apart by five standard deviations, and few because
 * the plain fit is slow.
 */
const COMPARED_GATES = 24;
/**
 * Each rival shape is first tried on a few gates. If its mean deviance trails eq 3's by this much, it cannot win, and
 * the other gates are skipped.
 */
const TRIAL = { gates: 5, hopelessDeviance: 50 };
/** The exponential and the Gaussian have two parameters fewer than eq 3, so they lead by at most 4 where it is true. */
const CLEAR_LEAD = 10;

/** The square of the gates' mean residual in one band, and its variance, in dB². Undefined if the band shows only floor. */
function residualIn(
  gates: readonly RefittedGate[],
  band: number,
): { square: number; variance: number } | undefined {
  let shown = 0;
  let aboveFloor = 0;
  let sum = 0;
  let variance = 0;
  for (let i = 0; i < gates.length; i++) {
    const { spectrum, fit } = gates[i];
    if (!spectrum.bands.weights[band]) continue;
    shown++;
    if (fit.expected[band] > 2 * fit.floor) aboveFloor++;
    sum += spectrum.power[band] / fit.expected[band];
    variance += 1 / (2 * spectrum.averages * spectrum.bands.independent[band]);
  }
  if (aboveFloor <= shown / 2) return undefined;
  // The ratios are averaged as powers: the fit balances those, however few the bins, and not their logarithms.
  return { square: toDb(Math.max(sum / shown, 1e-30)) ** 2, variance: (DB_PER_LN / shown) ** 2 * variance };
}

/**
 * The rms, over the bands where the clutter stands above the floor, of the gates' mean residual in dB. What the
 * periodograms' own scatter adds to it is taken out; `errorDb2` is the standard error that this leaves in its square.
 */
function meanResidual(gates: readonly RefittedGate[]): {
  rmsDb: number;
  errorDb2: number;
} {
  const residuals = [...gates[0].spectrum.bands.widths.keys()].flatMap(
    (band) => residualIn(gates, band) ?? [],
  );
  const squares = residuals.map(({ square }) => square);
  const variances = residuals.map(({ variance }) => variance);
  const errorDb2 = (2 * Math.hypot(...variances)) / variances.length;
  return { rmsDb: Math.sqrt(Math.max(0, mean(squares) - mean(variances))) || 0, errorDb2 };
}

/** A sample that is spread evenly through the gates' widths, so that its medians are near the whole case's. */
function acrossWidths(gates: readonly RefittedGate[]): RefittedGate[] {
  const widths = gates.map((gate) => {
    const outline = outlineOf(gate.spectrum);
    return { gate, widthMps: outline.speedAt(outline.heightDb / 2) };
  });
  return evenSample(
    widths.sort((x, y) => x.widthMps - y.widthMps),
    COMPARED_GATES,
  ).map(({ gate }) => gate);
}

/** The mean deviance of some fits, over that of the same gates' fits of eq 3. */
function meanExcess(fits: readonly RefittedGate[], quadratic: readonly RefittedGate[]): number {
  const own = new Map(quadratic.map(({ row, fit }) => [row, fit.deviance]));
  return mean(fits.map(({ row, fit }) => fit.deviance - (own.get(row) ?? NaN)));
}

function rivalFits(shape: Shape, quadratic: readonly RefittedGate[]): RefittedGate[] {
  const trial = evenSample(quadratic, TRIAL.gates);
  const first = fitEach(shape, trial);
  if (meanExcess(first, quadratic) > TRIAL.hopelessDeviance) return first;
  return [
    ...first,
    ...fitEach(
      shape,
      quadratic.filter((gate) => !trial.includes(gate)),
    ),
  ];
}

/** The finding's gates share one velocity grid. */
export function compareShapes({ gates, knee }: KneeFinding, engine: EngineName): ShapeComparison {
  const { rmsDb, errorDb2 } = meanResidual(gates);
  const dbPerBin = median(gates.map(({ fit, spectrum }) => fit.values[0] * spectrum.binMps));
  const toleranceDb = Number(
    (MISFIT_TOLERANCE_DB + STEEP.share * Math.max(0, dbPerBin - STEEP.dbPerBin)).toFixed(2),
  );
  const compared = acrossWidths(gates);
  const quadratic = fitEach(QUADRATIC, compared, { engine });
  const results = SHAPES.map((shape) => {
    const fits = shape === QUADRATIC ? quadratic : rivalFits(shape, quadratic);
    // A knee under the floor plays no part in the fit, and is not charged for.
    const charged = shape.parameters.length - Number(shape === QUADRATIC && knee === 'hidden');
    return {
      shape: shape.name,
      parameters: shape.parameters.map(({ name, unit }, i) => ({
        name,
        unit,
        value: median(fits.map(({ fit }) => fit.values[i])),
      })),
      residualDb: shape === QUADRATIC ? rmsDb : meanResidual(fits).rmsDb,
      score: meanExcess(fits, quadratic) + 2 * charged,
    };
  });
  const best = results.reduce((least, each) => (each.score < least.score ? each : least));
  const quadraticScore = results.find(({ shape }) => shape === QUADRATIC.name)?.score ?? NaN;
  // A few gates can exceed the tolerance by chance, so either the excess or a rival's lead must be beyond that.
  const beyondChance = rmsDb ** 2 > 3 * errorDb2 || quadraticScore - best.score > CLEAR_LEAD;
  return {
    gates: compared.length,
    results: results.map((each) => ({ ...each, score: each.score - best.score })),
    bestShape: best.shape,
    misfitDb: rmsDb,
    toleranceDb,
    modelFits: !(rmsDb > toleranceDb && beyondChance),
  };
}
