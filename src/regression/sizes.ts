import { extent } from 'd3-array';
import type { Estimate } from '../cases/results.js';
import type { Conditions } from '../model/constants.js';
import type { DnDefinition } from '../model/dc.js';
import { shapeFromSlopes, type AcShape } from '../model/shape.js';
import { median } from '../statistics/descriptive.js';
import type { Interval } from '../statistics/interval.js';
import { caseMean, type CaseMean, type Reading } from './case-mean.js';
import { readingsOf, type CaseReadings, type MeasuredCase } from './case-size.js';
import type { Reference } from './reference.js';
import { fittedModel, tableModel, type SpectrumModel } from './spectrum-model.js';
import { REGRESSION } from './thresholds.js';

// How far a campaign's clutter lies from a reference, and whether that is far enough to matter. Enough gates make any
// departure significant, so it is judged against a tolerance.

export interface Tolerances {
  widthTolerancePercent: number;
  dnToleranceDb: number;
}

export type Outcome = 'differs' | 'consistent' | 'undetermined';

/** `width` is the measured AC width over the reference's, and `dn` the measured d_n less the reference's, in dB. */
export const SIZE_NAMES = ['width', 'dn'] as const;
export type SizeName = (typeof SIZE_NAMES)[number];

export interface CaseSize extends Conditions, Partial<Record<SizeName, Estimate>> {
  name: string;
  /** The reference's spectrum at this wind. */
  reference: AcShape;
  /** The wind lies outside those that the reference holds for. */
  extrapolated: boolean;
}

export interface JudgedSize extends Estimate {
  outcome: Outcome;
}

/** Some of a campaign's cases. With no label it is all of them. */
interface Part {
  foliage?: string;
  terrain?: string;
  winds?: 'lighter' | 'stronger';
}

export interface PartSize extends Part, Partial<Record<SizeName, JudgedSize>> {
  cases: number;
  windsMph: [number, number];
}

export interface Sizes {
  outcome: Outcome;
  /** Of each size, over the whole and its parts. */
  outcomes: Record<SizeName, Outcome>;
  /** The values that count as the same. */
  limits: Record<SizeName, Interval>;
  /** How far under the peak the widths were compared, in the median case. */
  depthDb: number;
  /** Absent if the reference gives a spectrum for no case. */
  whole?: PartSize;
  /** A mean can hide opposite errors, so each foliage, each half of its winds and each terrain is judged too. */
  parts: PartSize[];
  cases: CaseSize[];
  /** The cases that the whole leaves out: the reference has no spectrum for them, or does not hold at their wind. */
  leftOut: string[];
  /** No wind lies within the reference's, so the sizes are extrapolated and get no verdict. */
  extrapolated: boolean;
}

/** In light air a small error in the wind moves d_n by many dB, so those cases weigh little. */
function dnWeight({ byLogWind }: Reading): number {
  return 1 / (REGRESSION.usualDnScatterDb ** 2 + (REGRESSION.usualWindError * byLogWind) ** 2);
}

const SCALES = {
  width: { weightOf: undefined, shown: Math.exp },
  dn: { weightOf: dnWeight, shown: (db: number) => db },
};

function estimateOf(name: SizeName, { value, reach }: CaseMean): Estimate {
  const { shown } = SCALES[name];
  return {
    value: shown(value),
    interval: reach === undefined ? undefined : [shown(value - reach), shown(value + reach)],
  };
}

function meanOf(name: SizeName, cases: readonly CaseReadings[], windError = 0): CaseMean | undefined {
  const readings = cases.flatMap((each) => each[name] ?? []);
  return readings.length ? caseMean(readings, { ...SCALES[name], windError }) : undefined;
}

function judge(interval: Interval | undefined, [least, most]: Interval): Outcome {
  if (!interval) return 'undetermined';
  if (interval[0] > most || interval[1] < least) return 'differs';
  return interval[0] >= least && interval[1] <= most ? 'consistent' : 'undetermined';
}

type Selection = [part: Part, holds: (each: Conditions) => boolean];

function partsOf(cases: readonly Conditions[]): Selection[] {
  const [foliages, terrains] = (['foliage', 'terrain'] as const).map((by) => [
    ...new Set(cases.map((each) => each[by])),
  ]);
  const byFoliage = foliages.flatMap((foliage): Selection[] => {
    const has = (each: Conditions): boolean => each.foliage === foliage;
    const winds = [...new Set(cases.filter(has).map(({ windMph }) => windMph))];
    const middleMph = median(winds);
    const halves: Selection[] = [
      [{ foliage, winds: 'lighter' }, (each) => has(each) && each.windMph <= middleMph],
      [{ foliage, winds: 'stronger' }, (each) => has(each) && each.windMph > middleMph],
    ];
    const own: Selection[] = foliages.length > 1 ? [[{ foliage }, has]] : [];
    return winds.length < REGRESSION.splitWinds ? own : [...own, ...halves];
  });
  const byTerrain = terrains.map((terrain): Selection => [{ terrain }, (each) => each.terrain === terrain]);
  return [...byFoliage, ...(terrains.length > 1 ? byTerrain : [])];
}

/** Another campaign's cases against its own curves. Their mean is its model's bias, and their scatter its error. */
function ownReadings({ points = [] }: Reference, model: SpectrumModel): CaseReadings[] {
  return points.flatMap((point) => {
    const { b, f, P0, c, dn, dcRemoved, sizeErrors, logWidthOverFit = 0 } = point;
    const shape = { ...shapeFromSlopes(b, 2 * f - b, P0), c };
    const own = readingsOf({ ...point, shape, dn: dcRemoved ? undefined : dn, errors: sizeErrors }, model);
    return own ? { ...own, width: { ...own.width, value: own.width.value + logWidthOverFit } } : [];
  });
}

/** `theirs` are the reference's own cases, if it is a campaign. */
function relativeTo(theirs: readonly CaseReadings[]) {
  return (name: SizeName, ours: CaseMean, holds: Selection[1]): Estimate => {
    const whole = meanOf(name, theirs);
    const theirReach = (meanOf(name, theirs.filter(holds)) ?? whole)?.reach ?? 0;
    return estimateOf(name, {
      value: ours.value - (whole?.value ?? 0),
      reach: ours.reach === undefined ? undefined : Math.hypot(ours.reach, theirReach),
    });
  };
}

/** It differs if any part does. It is the same only if the whole is, and no part even seems to differ. */
function outcomeOf(name: SizeName, [whole, ...parts]: readonly PartSize[], [least, most]: Interval): Outcome {
  const others = parts.flatMap((part) => part[name] ?? []);
  if ([whole?.[name], ...others].some((size) => size?.outcome === 'differs')) return 'differs';
  const agree = others.every(({ value }) => value >= least && value <= most);
  return agree && whole?.[name]?.outcome === 'consistent' ? 'consistent' : 'undetermined';
}

export function compareSizes(
  measured: readonly MeasuredCase[],
  reference: Reference,
  { widthTolerancePercent, dnToleranceDb, dnDefinition }: Tolerances & { dnDefinition: DnDefinition },
): Sizes {
  const limits: Sizes['limits'] = {
    width: [1 - widthTolerancePercent / 100, 1 + widthTolerancePercent / 100],
    dn: [-dnToleranceDb, dnToleranceDb],
  };
  const model = reference.regressions ? fittedModel(reference.regressions) : tableModel(reference.constants);
  const sameDn = (reference.constants.dn_definition ?? dnDefinition) === dnDefinition;
  const all = measured.flatMap((each) => readingsOf(sameDn ? each : { ...each, dn: undefined }, model) ?? []);
  const extrapolated = all.length > 0 && all.every((each) => each.model.extrapolated);
  const used = all.filter((each) => extrapolated || !each.model.extrapolated);
  const relative = relativeTo(ownReadings(reference, model));

  const sizeOf = ([part, holds]: Selection, windError: number): PartSize => {
    const cases = used.filter(holds);
    const [low = NaN, high = NaN] = extent(cases, ({ windMph }) => windMph);
    const size: PartSize = { ...part, cases: cases.length, windsMph: [low, high] };
    for (const name of SIZE_NAMES) {
      const ours = meanOf(name, cases, windError);
      if (!ours) continue;
      const estimate = relative(name, ours, holds);
      size[name] = {
        ...estimate,
        outcome: extrapolated ? 'undetermined' : judge(estimate.interval, limits[name]),
      };
    }
    return size;
  };
  const whole = used.length ? sizeOf([{}, () => true], 0) : undefined;
  const parts = partsOf(used).map((part) => sizeOf(part, REGRESSION.usualWindError));
  const [width, dn] = SIZE_NAMES.map((name) => outcomeOf(name, whole ? [whole, ...parts] : [], limits[name]));

  const cases = all.map((each): CaseSize => {
    const { name, foliage, terrain, windMph, model } = each;
    const [ofWidth, ofDn] = SIZE_NAMES.map((size) => {
      const own = meanOf(size, [each]);
      return own && relative(size, own, (other) => other.foliage === foliage);
    });
    const { shape: reference, extrapolated } = model;
    return { name, foliage, terrain, windMph, reference, extrapolated, width: ofWidth, dn: ofDn };
  });
  const usedNames = new Set(used.map(({ name }) => name));
  return {
    outcome: width === dn ? width : [width, dn].includes('differs') ? 'differs' : 'undetermined',
    outcomes: { width, dn },
    limits,
    depthDb: median(used.map(({ depthDb }) => depthDb)),
    whole,
    parts,
    cases,
    leftOut: measured.map(({ name }) => name).filter((name) => !usedNames.has(name)),
    extrapolated,
  };
}
