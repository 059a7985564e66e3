import { outlineOf } from '../fitting/folded.js';
import { SHAPES } from '../model/shapes/index.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { Shape } from '../model/shapes/shape.js';
import type { EngineName } from '../spectrum/engine.js';
import { mean, median } from '../statistics/descriptive.js';
import type { ShapeComparison } from './results.js';
import { evenSample } from '../statistics/even-sample.js';
import { fitEach, type KneeFinding, type RefittedGate } from './knee.js';
import { meanResidual, type MeanResidual } from './residual.js';
import { CASE } from './thresholds.js';

// Eq 3 against its rivals, each fitted gate by gate.

/** A sample that is spread evenly through the gates' widths, so that its medians are near the whole case's. */
function acrossWidths(gates: readonly RefittedGate[]): RefittedGate[] {
  const widths = gates.map((gate) => {
    const outline = outlineOf(gate.spectrum);
    return { gate, widthMps: outline.speedAt(outline.heightDb / 2) };
  });
  return evenSample(
    widths.sort((x, y) => x.widthMps - y.widthMps),
    CASE.comparedGates,
  ).map(({ gate }) => gate);
}

/** The mean deviance of some fits, over that of the same gates' fits of eq 3. */
function meanExcess(fits: readonly RefittedGate[], quadratic: readonly RefittedGate[]): number {
  const own = new Map(quadratic.map(({ row, fit }) => [row, fit.deviance]));
  return mean(fits.map(({ row, fit }) => fit.deviance - (own.get(row) ?? NaN)));
}

function rivalFits(shape: Shape, quadratic: readonly RefittedGate[]): RefittedGate[] {
  const trial = evenSample(quadratic, CASE.trialGates);
  const first = fitEach(shape, trial);
  if (meanExcess(first, quadratic) > CASE.hopelessDeviance) return first;
  return [
    ...first,
    ...fitEach(
      shape,
      quadratic.filter((gate) => !trial.includes(gate)),
    ),
  ];
}

/** The finding's gates share one velocity grid, and the residual is theirs. */
export function compareShapes(
  { gates, knee }: KneeFinding,
  { rmsDb, errorDb2 }: MeanResidual,
  { engine, misfitToleranceDb: toleranceDb }: { engine: EngineName; misfitToleranceDb: number },
): ShapeComparison {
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
  const beyondChance =
    rmsDb ** 2 > CASE.misfitSigma * errorDb2 || quadraticScore - best.score > CASE.clearLead;
  return {
    gates: compared.length,
    results: results.map((each) => ({ ...each, score: each.score - best.score })),
    bestShape: best.shape,
    misfitDb: rmsDb,
    toleranceDb,
    modelFits: !(rmsDb > toleranceDb && beyondChance),
  };
}
