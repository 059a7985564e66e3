import { logStretch, profileOf, stretchFor } from '../cases/profile.js';
import type { Residual, SizeError, SizeErrors } from '../cases/results.js';
import { CASE } from '../cases/thresholds.js';
import type { Conditions } from '../model/constants.js';
import { speedAtDepth, type AcShape } from '../model/shape.js';
import { mean } from '../statistics/descriptive.js';
import { NORMAL_95 } from '../statistics/student.js';
import type { Reading } from './case-mean.js';
import type { ModelSpectrum, SpectrumModel } from './spectrum-model.js';
import { REGRESSION } from './thresholds.js';

// How far one case's spectrum lies from a model's at the same wind.

/** What is compared of a case. */
export interface MeasuredCase extends Conditions {
  name: string;
  shape: AcShape & { c: number };
  residual?: Residual;
  /** Absent if the DC line was removed before recording. */
  dn?: number;
  errors?: SizeErrors;
}

export interface CaseReadings extends Conditions {
  name: string;
  model: ModelSpectrum;
  /** How far under the peak the widths were compared. */
  depthDb: number;
  /** The logarithm of the width ratio. */
  width: Reading;
  /** The case's d_n less the model's. */
  dn?: Reading;
}

/** A step in ln(wind), for derivatives. */
const WIND_STEP = 0.01;

export function occasionOf({ foliage, windMph }: { foliage: string; windMph?: number }): string {
  return `${foliage} ${windMph}`;
}

function withBias({ sampling, bias, reach }: SizeError, moreReach: number): SizeError {
  return { sampling, bias: Math.hypot(bias, moreReach / NORMAL_95), reach: Math.hypot(reach, moreReach) };
}

/** Undefined where the model gives no spectrum. */
export function readingsOf(measured: MeasuredCase, modelAt: SpectrumModel): CaseReadings | undefined {
  const { name, foliage, terrain, windMph, shape, residual, dn, errors } = measured;
  const model = modelAt(measured);
  if (!model) return undefined;
  const profile = profileOf(shape, residual);
  const logRatio = logStretch(profile, model.shape);
  // Spectra of unlike shapes have no one ratio: it depends on how deep they are compared.
  const shallow = profileOf(
    shape,
    residual,
    Math.max(profile.depthDb - CASE.shallowWidthDb, profile.depthDb / 2),
  );
  const byDepth = logStretch(shallow, model.shape) - logRatio;
  // A departure from eq 3 that happens to be a tilt cannot be told from a width, and may be nearly as large as the rest.
  const byMisfit = stretchFor(
    REGRESSION.tiltShare * Math.sqrt(mean(residual?.db.map((db) => db * db) ?? [])) || 0,
    shape,
  );

  const windier = modelAt({ ...measured, windMph: windMph * Math.exp(WIND_STEP) }) ?? model;
  const [here, there] = [model, windier].map((each) => speedAtDepth(each.shape, profile.depthDb));
  const occasion = occasionOf(measured);
  return {
    name,
    foliage,
    terrain,
    windMph,
    model,
    depthDb: profile.depthDb,
    width: {
      value: logRatio,
      error: errors && withBias(errors.width, Math.hypot(byDepth, byMisfit)),
      byLogWind: Math.log(here / there) / WIND_STEP,
      occasion,
    },
    dn:
      dn === undefined || model.dn === undefined
        ? undefined
        : {
            value: dn - model.dn,
            error: errors?.dn,
            byLogWind: (model.dn - (windier.dn ?? model.dn)) / WIND_STEP,
            occasion,
          },
  };
}
