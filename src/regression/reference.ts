import { groupOf, kneeDepthDb, type Constants } from '../model/constants.js';
import type { DnDefinition } from '../model/dc.js';
import type { CasePoint } from './case-point.js';
import type { Regression } from './regression-result.js';
import { RELATIONS, type ConstantName } from './relations.js';
import type { Remark } from './remark.js';
import { REGRESSION } from './thresholds.js';

/** A table to compare with. Where it has regressions of its own, their uncertainty counts too. */
export interface Reference {
  constants: Constants;
  regressions?: Regression[];
  /** The cases behind them. */
  points?: CasePoint[];
}

type Place = Pick<Regression, 'relation' | 'label'>;
type Group = Partial<Record<ConstantName | 'wind_min_mph' | 'wind_max_mph', number | null>>;

function groupFor(constants: Constants, { relation, label }: Place): Group | undefined {
  const { by } = RELATIONS[relation];
  return by ? groupOf<Group>(constants[by], label) : { ...constants, c0_minus_q0: kneeDepthDb(constants) };
}

/** A table's constants for one regression. One that it lacks is undefined. */
export function referenceValues(constants: Constants, place: Place): (number | undefined)[] {
  const group = groupFor(constants, place);
  return RELATIONS[place.relation].constants.map((name) => {
    const value = group?.[name] ?? NaN;
    return Number.isNaN(value) ? undefined : value;
  });
}

/** A table's constants for one regression, if it has them all, and the winds they hold for. */
export function referenceCurve(
  constants: Constants,
  place: Place,
): { values: number[]; windsMph: [number, number] } | undefined {
  const group = groupFor(constants, place);
  const values = referenceValues(constants, place);
  if (!values.every((value) => value !== undefined)) return undefined;
  return { values, windsMph: [group?.wind_min_mph ?? 0, group?.wind_max_mph ?? Infinity] };
}

export function counterpart({ regressions }: Reference, { relation, label }: Place): Regression | undefined {
  return regressions?.find((each) => each.relation === relation && each.label === label);
}

/**
 * A knee that is tied to the floor moves with the floor, and takes f, b and d_n along. So if either campaign tied its
 * knee, their clutter can be compared only where both put the knee equally far below the peak.
 */
export function misplacedKnee(ours: readonly Regression[], reference: Reference): Remark | undefined {
  const [knee, q0] = (['P0', 'q0'] as const).map((name) => ours.find((each) => each.relation === name));
  if (!knee || !(knee.tied || counterpart(reference, knee)?.tied)) return undefined;
  const gapDb = (knee.values[0] ?? NaN) - (kneeDepthDb(reference.constants) ?? NaN);
  if (Math.abs(gapDb) > REGRESSION.kneeGapDb) return { kind: 'otherFloor', gapDb };
  const q0Db = reference.constants.q0;
  const onlyQ0IsKnown = Number.isNaN(gapDb) && knee.tied && Number.isFinite(q0Db);
  return onlyQ0IsKnown && q0Db !== q0?.values[0] ? { kind: 'otherQ0', q0Db } : undefined;
}

/** Why the reference cannot serve for one regression, if so. */
export function obstacle(
  ours: Regression,
  reference: Reference,
  dnDefinition: DnDefinition,
): Remark | undefined {
  const theirDefinition = reference.constants.dn_definition ?? dnDefinition;
  if (RELATIONS[ours.relation].needsDnDefinition && theirDefinition !== dnDefinition)
    return { kind: 'otherDnDefinition' };
  const theirs = counterpart(reference, ours);
  if (!theirs) return undefined;
  if (isAssumed(theirs)) return { kind: 'referenceAssumed' };
  if (theirs.inDoubt) return { kind: 'referenceInDoubt' };
  return theirs.draws.length ? undefined : { kind: 'referenceHasNoInterval' };
}

/** With the knee tied, q0 is a setting, and c0 − q0 only restates c0. */
export function isAssumed({ tied, relation }: Regression): boolean {
  return tied && (relation === 'q0' || relation === 'P0');
}
