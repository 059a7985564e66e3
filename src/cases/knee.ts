import { toDb } from '../decibels.js';
import {
  errorOf,
  fitShape,
  type HeldKnee,
  type ShapeFit,
  type ShapeFitOptions,
} from '../fitting/fit-shape.js';
import { liftDb } from '../fitting/folded.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import type { Shape } from '../model/shapes/shape.js';
import type { EngineName } from '../spectrum/engine.js';
import { median } from '../statistics/descriptive.js';
import type { Knee } from './results.js';
import { evenSample } from '../statistics/even-sample.js';
import type { SampledGate } from './pool.js';
import { CASE } from './thresholds.js';

// Where a case's knee lies. One gate always finds a knee somewhere in its noise, and where the true one is faint that
// biases b upward. So the knee is found from many gates together, each drawn toward the level that they share.

export interface RefittedGate extends SampledGate {
  fit: ShapeFit;
}

export function fitEach(
  shape: Shape,
  gates: readonly SampledGate[],
  options: ShapeFitOptions = {},
): RefittedGate[] {
  return gates.map(({ row, spectrum, unit }) => ({
    row,
    spectrum,
    unit,
    fit: fitShape(shape, spectrum, options),
  }));
}

export interface KneeFinding {
  knee: Exclude<Knee, 'tied'>;
  /** The median height of the knee over the floor. */
  overFloorDb: number;
  /** The standard deviation of a bias in P0, beyond the method's usual one, for a knee that single gates hardly show. */
  biasDb: number;
  /** The gates, fitted with their knees drawn to the shared level, or to the floor if that hides it. */
  gates: RefittedGate[];
}

/** A knee near the peak is easily missed by single gates, so these levels are tried on a few gates as well. */
const SHALLOW_KNEES_DB = [-14, -24];

type Refit = (gates: readonly SampledGate[], knee?: HeldKnee) => RefittedGate[];

const middle = (gates: readonly RefittedGate[], of: (fit: ShapeFit) => number): number =>
  median(gates.map(({ fit }) => of(fit)));
const devianceOf = (gates: readonly RefittedGate[]): number =>
  gates.reduce((sum, { fit }) => sum + fit.deviance, 0);
const tailRatioOf = ({ values }: ShapeFit): number => values[1];
const kneeOf = ({ values }: ShapeFit): number => values[2];
const drawnTo = (P0: number): HeldKnee => ({ P0, spreadDb: CASE.kneeSpreadDb });

/** The share of a change in the shared level that the gates' own data would resist. */
function resistedShare(gates: readonly RefittedGate[]): number {
  return Math.max(1 - (middle(gates, (fit) => errorOf(fit, [0, 0, 1]) || 0) / CASE.kneeSpreadDb) ** 2, 0.05);
}

function firstLevel(gates: readonly SampledGate[], freeP0: number, refit: Refit): number {
  const few = evenSample(gates, CASE.kneeSearchGates);
  let best = { P0: freeP0, deviance: devianceOf(refit(few, drawnTo(freeP0))) - CASE.leastKneeGain };
  for (const P0 of SHALLOW_KNEES_DB) {
    const deviance = devianceOf(refit(few, drawnTo(P0)));
    if (deviance < best.deviance) best = { P0, deviance };
  }
  return best.P0;
}

/** Moves the shared level until as many gates pull their knee up from it as down. */
function settle(
  gates: readonly SampledGate[],
  firstP0: number,
  refit: Refit,
): { P0: number; fits: RefittedGate[] } {
  for (let P0 = firstP0, round = 1; ; round++) {
    const fits = refit(gates, drawnTo(P0));
    const moveDb = (middle(fits, kneeOf) - P0) / resistedShare(fits);
    if (
      Math.abs(moveDb) < CASE.kneeSettledDb ||
      round === CASE.kneeRounds ||
      middle(fits, tailRatioOf) > CASE.straightTailRatio
    )
      return { P0, fits };
    P0 += Math.max(-CASE.kneeStepDb, Math.min(moveDb, CASE.kneeStepDb));
  }
}

/** A knee that is drawn to a level which a gate cannot have can send that gate's fit off to an infinite peak. */
function soundOnes(gates: RefittedGate[]): RefittedGate[] {
  const sound = gates.filter(({ fit }) => Number.isFinite(fit.peak));
  return sound.length ? sound : gates;
}

/** `gates` are those that stand highest over their floor, and `freeP0` the median of their own knees. */
export function findKnee(gates: readonly SampledGate[], freeP0: number, engine: EngineName): KneeFinding {
  const refit: Refit = (some, knee) => fitEach(QUADRATIC, some, { engine, knee });
  const { fits } = settle(gates, firstLevel(gates, freeP0, refit), refit);
  const overFloorDb = median(
    fits.map(({ fit, spectrum }) => kneeOf(fit) + toDb(fit.peak / fit.floor) - liftDb(spectrum)),
  );
  const gateErrorDb = CASE.kneeSpreadDb * Math.sqrt(1 / resistedShare(fits) - 1);
  const found = { overFloorDb, biasDb: CASE.vagueKneeShare * Math.max(0, gateErrorDb - CASE.vagueKneeDb) };
  if (middle(fits, tailRatioOf) > CASE.straightTailRatio)
    return { knee: 'absent', ...found, gates: soundOnes(fits) };
  if (overFloorDb >= CASE.plainKneeDb && !found.biasDb)
    return { knee: 'measured', ...found, gates: soundOnes(fits) };
  const atFloor = gates.flatMap((gate) =>
    refit([gate], { overFloorDb: liftDb(gate.spectrum), spreadDb: CASE.kneeSpreadDb }),
  );
  const shown =
    overFloorDb >= CASE.hiddenKneeDb && devianceOf(atFloor) - devianceOf(fits) > CASE.leastKneeGain;
  return shown
    ? { knee: 'measured', ...found, gates: soundOnes(fits) }
    : { knee: 'hidden', ...found, gates: soundOnes(atFloor) };
}
