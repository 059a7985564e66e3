import { DB_PER_LN } from '../decibels.js';
import { fitShape, type ShapeFit } from '../fitting/fit-shape.js';
import { outlineOf, type FoldedSpectrum } from '../fitting/folded.js';
import { SHAPES } from '../model/shapes/index.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { EngineName } from '../spectrum/engine.js';
import { mean, median } from '../statistics/descriptive.js';
import { decibelBias } from '../statistics/gamma.js';
import type { ShapeComparison } from './case-results.js';
import { evenSample } from './even-sample.js';
import type { RefittedGate } from './knee.js';

// Gates differ in width, so their mean spectrum is more concave than any one of them. Each gate is therefore fitted
// on its own, and only the residuals and the scores are pooled.

/** Eq 3 describes a case if the gates' mean residual is within this, rms. */
export const MISFIT_TOLERANCE_DB = 0.35;
/** So many gates tell the shapes apart by five standard deviations, and a plain fit is slow. */
const COMPARED_GATES = 24;
/** The exponential and the Gaussian have two parameters fewer than eq 3, so they lead by at most 4 where it is true. */
const CLEAR_LEAD = 10;

/**
 * The rms, over the bands where the clutter stands above the floor, of the gates' mean residual in dB. What the
 * periodograms' own scatter adds to it is taken out; `errorDb2` is the standard error that this leaves in its square.
 */
function meanResidual(gates: readonly { spectrum: FoldedSpectrum; fit: ShapeFit }[]): {
  rmsDb: number;
  errorDb2: number;
} {
  const squares: number[] = [];
  const variances: number[] = [];
  const { bands } = gates[0].spectrum;
  for (let band = 0; band < bands.count; band++) {
    const shown = gates.filter(({ spectrum }) => spectrum.bands.weights[band] > 0);
    if (!(median(shown.map(({ fit }) => fit.expected[band] / fit.floor)) > 2)) continue;
    let [sum, variance] = [0, 0];
    for (const { spectrum, fit } of shown) {
      const independent = 2 * spectrum.averages * bands.independent[band];
      sum += Math.log(Math.max(spectrum.power[band] / fit.expected[band], 1e-30)) - decibelBias(independent);
      variance += 1 / (independent - 0.5);
    }
    variances.push((DB_PER_LN / shown.length) ** 2 * variance);
    squares.push(((DB_PER_LN * sum) / shown.length) ** 2);
  }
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

/** `gates` share one velocity grid. */
export function compareShapes(gates: readonly RefittedGate[], engine: EngineName): ShapeComparison {
  const compared = acrossWidths(gates);
  const results = SHAPES.map((shape) => {
    const fits = compared.map(({ spectrum }) => ({ spectrum, fit: fitShape(shape, spectrum, { engine }) }));
    const deviances = fits.map(({ fit }) => fit.deviance);
    return {
      shape: shape.name,
      parameters: shape.parameters.map(({ name, unit }, i) => ({
        name,
        unit,
        value: median(fits.map(({ fit }) => fit.values[i])),
      })),
      residualDb: meanResidual(fits).rmsDb,
      score: mean(deviances) + 2 * shape.parameters.length,
    };
  });
  const best = results.reduce((least, each) => (each.score < least.score ? each : least));
  const { rmsDb, errorDb2 } = meanResidual(gates);
  const quadraticScore = results.find(({ shape }) => shape === QUADRATIC.name)?.score ?? NaN;
  // A few gates can exceed the tolerance by chance, so either the excess or a rival's lead must be beyond that.
  const beyondChance = rmsDb ** 2 > 3 * errorDb2 || quadraticScore - best.score > CLEAR_LEAD;
  return {
    gates: compared.length,
    results: results.map((each) => ({
      ...each,
      residualDb: each.shape === QUADRATIC.name ? rmsDb : each.residualDb,
      score: each.score - best.score,
    })),
    bestShape: best.shape,
    misfitDb: rmsDb,
    toleranceDb: MISFIT_TOLERANCE_DB,
    modelFits: !(rmsDb > MISFIT_TOLERANCE_DB && beyondChance),
  };
}
