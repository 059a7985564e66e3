import { UsageError } from '../errors.js';
import { billingsley, BILLINGSLEY_MIN_WIND_MPH } from '../model/billingsley.js';
import { evaluateConstants, isWithinWinds, type Conditions, type Constants } from '../model/constants.js';
import { dnFromR, type DnDefinition, type VelocityGrid } from '../model/dc.js';
import { shapeFromSlopes, type AcShape } from '../model/shape.js';
import { mean } from '../statistics/descriptive.js';
import type { Regression } from './regression-result.js';
import { rangeOf } from './regression.js';
import { RELATIONS, type RelationName } from './relations.js';

// The models that measured spectra are compared with, all in one form.

export interface ModelSpectrum {
  shape: AcShape;
  dn?: number;
  /** The wind lies outside those that the model was made for. */
  extrapolated: boolean;
}

/** Undefined where the model gives no spectrum. */
export type SpectrumModel = (conditions: Conditions) => ModelSpectrum | undefined;

export function tableModel(constants: Constants): SpectrumModel {
  return (conditions) => {
    try {
      const shape = evaluateConstants(constants, conditions);
      return { shape, dn: shape.dn, extrapolated: !isWithinWinds(constants, conditions) };
    } catch (error) {
      if (error instanceof UsageError) return undefined;
      throw error;
    }
  };
}

export function billingsleyModel(
  wavelengthCm: number,
  definition: DnDefinition,
  grid: VelocityGrid,
): SpectrumModel {
  return ({ windMph }) => {
    if (!(windMph > BILLINGSLEY_MIN_WIND_MPH && wavelengthCm > 0)) return undefined;
    const shape = billingsley(windMph, wavelengthCm);
    return { shape, dn: dnFromR(shape.R, definition, grid), extrapolated: false };
  };
}

/** The regressions that make the clutter's spectrum for some conditions. */
export function regressionsFor(regressions: readonly Regression[], conditions: Conditions): Regression[] {
  return regressions.filter(({ relation, label }) => {
    const { by, describes } = RELATIONS[relation];
    return describes === 'clutter' && (!by || conditions[by] === label);
  });
}

/**
 * A campaign's fitted curves. Unlike its table, they give a spectrum where the cases fix a curve but not its constants.
 * With no curve of d_n at all, the knee is put at the cases' mean, since it hardly moves the top of the spectrum.
 */
export function fittedModel(regressions: readonly Regression[]): SpectrumModel {
  return (conditions) => {
    const { windMph } = conditions;
    const own = new Map(regressionsFor(regressions, conditions).map((each) => [each.relation, each]));
    const curve = (name: RelationName, x: number): number => {
      const fit = own.get(name)?.fit;
      return fit ? RELATIONS[name].curve(fit.values, x) : NaN;
    };
    const f = curve('f', windMph);
    const b = curve('b', f);
    const dn = curve('dn', windMph);
    const P0 = curve('P0', dn) || mean((own.get('f')?.cases ?? []).map((point) => point.P0));
    if (!(b > 0 && P0 < 0)) return undefined;
    const extrapolated = [...own.values()].some((regression) => {
      const [low, high] = rangeOf(regression, 'windMph') ?? [0, Infinity];
      return regression.fit !== undefined && (windMph < low || windMph > high);
    });
    const shape = shapeFromSlopes(b, -Math.abs(b - 2 * f), P0);
    return { shape, dn: Number.isNaN(dn) ? undefined : dn, extrapolated };
  };
}
