import { fromDb } from '../decibels.js';
import type { ClutterSpectrum } from '../model/constants.js';
import { acDb, clutterWidth } from '../model/shape.js';
import { filterBank, type Filter, type Responses } from './bank.js';
import { filterCosts, type FilterCost } from './cost.js';
import { suppressionsDb, type SymmetricSpectrum } from './suppression.js';

export interface FilterScore extends FilterCost {
  /** Of the model's whole spectrum: the DC line, eq 3 and the floor. */
  suppressionDb: number;
  /** Of the DC line and eq 3 alone, as on a radar with no phase noise. */
  noFloorSuppressionDb: number;
  /** Of a Gaussian spectrum of the same rms width, with no floor: what designers usually assume. */
  gaussianSuppressionDb: number;
}

/** The DC line, eq 3 and the floor. */
export function modelSpectrum(model: ClutterSpectrum, nyquistMps: number): SymmetricSpectrum {
  return {
    density: (speedMps) => fromDb(acDb(model, speedMps)),
    dcPower: model.R,
    floorPower: 2 * nyquistMps * fromDb(-model.c),
  };
}

export function gaussianSpectrum(widthMps: number): SymmetricSpectrum {
  return { density: (speedMps) => Math.exp(-0.5 * (speedMps / widthMps) ** 2) };
}

/** What each of some filters does to the model's spectrum. `broadeningMps` is the width that a rotating antenna adds. */
export function scoreOnModel(
  responses: Responses,
  model: ClutterSpectrum,
  nyquistMps: number,
  broadeningMps = 0,
): FilterScore[] {
  const clutter = { ...modelSpectrum(model, nyquistMps), broadeningMps };
  const widthMps = Math.hypot(clutterWidth(model, nyquistMps).widthMps, broadeningMps);
  const [whole, noFloor, gaussian] = suppressionsDb(
    responses,
    [clutter, { ...clutter, floorPower: 0 }, gaussianSpectrum(widthMps)],
    nyquistMps,
  );
  return filterCosts(responses, nyquistMps).map((cost, i) => ({
    suppressionDb: whole[i],
    noFloorSuppressionDb: noFloor[i],
    gaussianSuppressionDb: gaussian[i],
    ...cost,
  }));
}

/** Every filter of the bank with its score on the model's spectrum. */
export function modelFilters(
  model: ClutterSpectrum,
  pulses: number,
  nyquistMps: number,
  broadeningMps = 0,
): (Filter & FilterScore)[] {
  const bank = filterBank(pulses);
  return scoreOnModel(bank, model, nyquistMps, broadeningMps).map((score, i) => ({
    ...bank.filters[i],
    ...score,
  }));
}
