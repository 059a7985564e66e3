import { gapDb, profileOf } from '../cases/profile.js';
import { median } from '../statistics/descriptive.js';
import { evenSample } from '../statistics/even-sample.js';
import type { MeasuredCase } from './case-size.js';
import type { Regression } from './regression-result.js';
import { refitted } from './regression.js';
import { fittedModel, regressionsFor, type SpectrumModel } from './spectrum-model.js';
import { REGRESSION } from './thresholds.js';

// How well some models predict the measured spectra, which tells a user which of them to use.

export type ModelName = 'published' | 'billingsley' | 'own';

export interface Prediction {
  model: ModelName;
  /** Those that every model was scored on. */
  cases: number;
  /** The rms gap from the top of a measured AC spectrum, once their levels are matched: in the median case, and the worst. */
  gapDb: number;
  worstGapDb: number;
  /** The size of the error in d_n, in the median case. */
  dnErrorDb?: number;
}

/** A campaign's curves, fitted again for each wind without the cases at that wind. */
export function leftOutModel(regressions: readonly Regression[]): SpectrumModel {
  return (conditions) => {
    const without = regressionsFor(regressions, conditions).map((regression) =>
      refitted(regression, ({ windMph }) => windMph !== conditions.windMph),
    );
    return fittedModel(without)(conditions);
  };
}

/** The best first. A model that gives no spectrum for most of the cases is left out, and the rest share their cases. */
export function predictions<Case extends MeasuredCase>(
  all: readonly Case[],
  models: Record<ModelName, (each: Case) => ReturnType<SpectrumModel>>,
): Prediction[] {
  const cases = evenSample(all, REGRESSION.predictedCases);
  const predicted = Object.entries(models)
    .map(([model, at]) => ({ model: model as ModelName, spectra: cases.map(at) }))
    .filter(({ spectra }) => 2 * spectra.filter(Boolean).length > cases.length);
  const profiles = cases.map(({ shape, residual }, i) =>
    predicted.every(({ spectra }) => spectra[i]) ? profileOf(shape, residual) : undefined,
  );
  if (!profiles.some(Boolean)) return [];
  const scores = predicted.map(({ model, spectra }): Prediction => {
    const scored = profiles.flatMap((profile, i) => {
      const spectrum = spectra[i];
      if (!profile || !spectrum) return [];
      return {
        gap: gapDb(profile, spectrum.shape),
        dn: Math.abs((cases[i].dn ?? NaN) - (spectrum.dn ?? NaN)),
      };
    });
    const gaps = scored.map(({ gap }) => gap);
    const dnErrors = scored.map(({ dn }) => dn).filter(Number.isFinite);
    return {
      model,
      cases: scored.length,
      gapDb: median(gaps),
      worstGapDb: Math.max(...gaps),
      dnErrorDb: dnErrors.length ? median(dnErrors) : undefined,
    };
  });
  return scores.sort((x, y) => x.gapDb - y.gapDb);
}
