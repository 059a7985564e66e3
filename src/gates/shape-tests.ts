import { fitShape } from '../fitting/fit-shape.js';
import type { FitOptions } from '../fitting/options.js';
import { acDb } from '../model/shape.js';
import { CLUTTER_IN_RAIN } from '../model/shapes/clutter-in-rain.js';
import { EXPONENTIAL } from '../model/shapes/exponential.js';
import { GAUSSIAN } from '../model/shapes/gaussian.js';
import { SHAPES } from '../model/shapes/index.js';
import { QUADRATIC } from '../model/shapes/quadratic.js';
import { misfitSigma } from './departures.js';
import type { Gate } from './gate.js';

// The gate rules' tests that fit other shapes. Those fits are slow, so each test first asks whether eq 3 gives cause.

const RIVALS = SHAPES.filter((shape) => shape !== QUADRATIC);
/** A tail this many times steeper than b suggests a rounded top. */
const ROUNDED_TAIL_RATIO = 1.5;
/**
 * Rain is at least about 0.5 m/s wide, so its spectrum has fallen by less than `fallDb` at `speedMps`. Clutter has
 * fallen further, even in a gale.
 */
const RAIN = { speedMps: 1, fallDb: 10 };
/** The median misfit of gates that do follow eq 3 lies under this. */
const CLEAN_MISFIT_SIGMA = 2.5;
/**
 * Rain is sought in a gate whose misfit exceeds `limitShare` of the limit. It is found if clutter plus rain fits better
 * than every shape by `gain` in deviance.
 */
const PEDESTAL = { limitShare: 0.7, gain: 15 };

/** Where most gates misfit eq 3, the fault is the model's, so the limit rises with their misfit. */
function misfitLimit({ source }: Gate, { maxMisfitSigma }: FitOptions): number {
  return maxMisfitSigma + 2 * Math.max(0, source.usualMisfitSigma - CLEAN_MISFIT_SIGMA);
}

export function isAsWideAsRain({ quadratic }: Gate): boolean {
  return acDb(quadratic.shape, RAIN.speedMps) > -RAIN.fallDb;
}

export function isRounded({ quadratic: { shape }, survey: { folded } }: Gate): boolean {
  return (
    -shape.S > ROUNDED_TAIL_RATIO * shape.b &&
    fitShape(GAUSSIAN, folded).deviance < fitShape(EXPONENTIAL, folded).deviance
  );
}

export function hasRainPedestal(gate: Gate, options: FitOptions): boolean {
  const { quadratic, survey, source } = gate;
  const suspect = Math.max(PEDESTAL.limitShare * misfitLimit(gate, options), source.usualMisfitSigma + 1);
  // Even the true shape leaves a deviance of about 1 for each band, and the pedestal must gain on that.
  if (!(
    quadratic.misfitSigma > suspect && quadratic.fit.deviance > survey.folded.bands.count + PEDESTAL.gain
  ))
    return false;
  const deviance = fitShape(CLUTTER_IN_RAIN, survey.folded).deviance + PEDESTAL.gain;
  return (
    deviance < quadratic.fit.deviance &&
    SHAPES.every((shape) => deviance < fitShape(shape, survey.folded).deviance)
  );
}

export function fitsNoShape(gate: Gate, options: FitOptions): boolean {
  const limit = misfitLimit(gate, options);
  const { folded } = gate.survey;
  return (
    gate.quadratic.misfitSigma > limit &&
    RIVALS.every((shape) => !(misfitSigma(folded, fitShape(shape, folded).expected) <= limit))
  );
}
