import { UsageError } from '../errors.js';
import { list, short } from '../text.js';
import { NWRT_GRID, rFromDn, type DnDefinition } from './dc.js';
import { shapeFromSlopes, type AcShape } from './shape.js';

interface WindRange {
  wind_min_mph?: number | null;
  wind_max_mph?: number | null;
}

/** What a campaign adds to one group of constants, or to those that are common to all. */
interface Caveats {
  /** Reasons to distrust the constants. `evaluateConstants` passes them on. */
  warnings?: string[];
  /** Values that reproduce the campaign's own spectra, for constants that it does not determine. They are not results. */
  stand_ins?: Partial<Record<'d0' | 'd1' | 'd2' | 'c0_minus_q0', number>>;
}

/** The paper's table, as `constants.json` holds it. A constant that could not be determined is null. */
export interface Constants extends Caveats {
  source?: string;
  dn_definition?: DnDefinition;
  b0: number | null;
  b1: number | null;
  c0: number | null;
  /** NaN if it could not be determined, which the file writes as null. */
  q0: number;
  /** The depth of the knee, d_n − P0, where a campaign measured it by itself. Without it, c0 less q0 serves. */
  c0_minus_q0?: number | null;
  foliage: Record<string, { f0: number | null; f1: number | null } & WindRange & Caveats>;
  terrain: Record<string, { d0: number | null; d1: number | null; d2: number | null } & WindRange & Caveats>;
}

export interface Conditions {
  foliage: string;
  terrain: string;
  windMph: number;
}

/** A whole clutter spectrum: AC shape, floor and DC line. */
export interface ClutterSpectrum extends AcShape {
  /** Depth of the floor below the AC peak, dB. */
  c: number;
  /** DC power over AC peak density, m/s. */
  R: number;
}

export interface ClutterModel extends ClutterSpectrum {
  /** Normalised DC term, dB. */
  dn: number;
  /** Reasons to distrust this spectrum, such as a wind outside the valid range. */
  warnings: string[];
}

/** f for [f0, f1]. */
export function fCurve(constants: readonly number[], windMph: number): number {
  return constants[0] + constants[1] * Math.log(windMph);
}

/** d_n for [d0, d1, d2]. */
export function dnCurve(constants: readonly number[], windMph: number): number {
  return constants[0] * Math.exp(constants[1] * windMph) + constants[2];
}

/** c0 − q0, which places the knee: P0 = d_n − (c0 − q0). Unlike c0 and q0, it is the same on every radar. */
export function kneeDepthDb({ c0, q0, c0_minus_q0 }: Constants): number | undefined {
  return c0_minus_q0 ?? (c0 !== null && Number.isFinite(q0) ? c0 - q0 : undefined);
}

/** Labels match whatever their case and spacing, and "Full Foliage" is "full". */
export function normalLabel(text: string, kind: 'foliage' | 'terrain'): string {
  const plain = text.normalize('NFKC').trim().toLowerCase().replace(/\s+/g, ' ');
  return plain.replace(new RegExp(`(?<=\\S)[ _-]${kind}$`), '');
}

/** A group's constants. Labels are users' text, so inherited keys such as "constructor" must not match. */
export function groupOf<T>(groups: Record<string, T>, label: string): T | undefined {
  return Object.hasOwn(groups, label) ? groups[label] : undefined;
}

function requireGroup<T>(groups: Record<string, T>, text: string, kind: 'foliage' | 'terrain'): T {
  const group = groupOf(groups, normalLabel(text, kind));
  if (group) return group;
  throw new UsageError(`The constants have no ${kind} "${text}". They have: ${list(Object.keys(groups))}.`);
}

function windWarning(range: WindRange, label: string, windMph: number): string[] {
  const low = range.wind_min_mph ?? 0;
  const high = range.wind_max_mph ?? Infinity;
  if (windMph >= low && windMph <= high) return [];
  return [
    `${short(windMph)} mph is outside the valid winds for ${label} (${short(low)}–${short(high)} mph).`,
  ];
}

/** Whether a table holds at some conditions' wind, for both their foliage and their terrain. */
export function isWithinWinds(constants: Constants, conditions: Conditions): boolean {
  return (['foliage', 'terrain'] as const).every(
    (kind) =>
      !windWarning(requireGroup<WindRange>(constants[kind], conditions[kind], kind), kind, conditions.windMph)
        .length,
  );
}

const NAMES = ['b0', 'b1', 'c0', 'c0_minus_q0', 'f0', 'f1', 'd0', 'd1', 'd2'] as const;

/** c0, q0 and c0 − q0 can rest on different cases, and so need not add up exactly. */
const KNEE_TOLERANCE_DB = 1;

/** The constants that eq 4 needs for some conditions, in the order of NAMES, and the reasons to distrust them. */
function lookUp(constants: Constants, conditions: Conditions): { values: number[]; warnings: string[] } {
  const foliage = requireGroup(constants.foliage, conditions.foliage, 'foliage');
  const terrain = requireGroup(constants.terrain, conditions.terrain, 'terrain');
  const outsideTerrainWinds = windWarning(terrain, conditions.terrain, conditions.windMph);
  const known = { ...constants, c0_minus_q0: kneeDepthDb(constants), ...foliage, ...terrain };
  // Stand-ins for d0, d1 and d2 join up the cases' d_n, and say nothing of other winds.
  const standIns: Partial<Record<string, number>> = {
    ...constants.stand_ins,
    ...(outsideTerrainWinds.length ? {} : terrain.stand_ins),
  };
  const values = NAMES.map((name) => known[name] ?? standIns[name] ?? NaN);
  const missing = NAMES.filter((_, i) => Number.isNaN(values[i]));
  if (missing.length) {
    throw new UsageError(
      `The constants leave ${list(missing)} undetermined. The campaign's constants.csv says why; most often it needs more winds.`,
    );
  }
  const warnings = [
    ...windWarning(foliage, `${conditions.foliage} foliage`, conditions.windMph),
    ...outsideTerrainWinds,
    ...[constants, foliage, terrain].flatMap((group) => group.warnings ?? []),
  ];
  const difference = kneeDepthDb({ ...constants, c0_minus_q0: null }) ?? NaN;
  if (Math.abs(difference - (constants.c0_minus_q0 ?? NaN)) > KNEE_TOLERANCE_DB) {
    warnings.push(
      `P0 is taken from c0_minus_q0 = ${short(constants.c0_minus_q0)} dB, although c0 less q0 is ${short(difference)} dB.`,
    );
  }
  return { values, warnings };
}

/** Eq 4 of Curtis, Zrnić and Yu (2009), with a natural logarithm. Throws where no spectrum has these values. */
export function evaluateConstants(constants: Constants, conditions: Conditions): ClutterModel {
  const { windMph } = conditions;
  if (!(windMph > 0 && windMph < Infinity))
    throw new UsageError(`The wind must be above 0 mph, not ${windMph}.`);
  const { values, warnings } = lookUp(constants, conditions);
  const [b0, b1, c0, kneeDepth, f0, f1, d0, d1, d2] = values;
  const f = fCurve([f0, f1], windMph);
  const dn = dnCurve([d0, d1, d2], windMph);
  const b = b1 * f + b0;
  const c = c0 - dn;
  const P0 = dn - kneeDepth;
  const R = rFromDn(dn, constants.dn_definition ?? 'density', NWRT_GRID);

  const where = `${conditions.foliage} foliage, ${conditions.terrain}, ${short(windMph)} mph`;
  const refuse = (why: string): UsageError => new UsageError(`No such spectrum exists for ${where}: ${why}`);
  if (!(P0 < 0)) {
    throw refuse(
      `d_n = ${short(dn)} dB puts the knee at P0 = ${short(P0)} dB, above the peak. Use a stronger wind.`,
    );
  }
  if (!(b > 0)) throw refuse(`b = ${short(b)} makes it rise away from zero velocity. Use a lighter wind.`);
  if (!(R >= 0)) throw refuse(`d_n = ${short(dn)} dB needs a negative DC power. Use a lighter wind.`);

  // Eq 4 fixes only S², and the first crossing of P0 is the one with a falling tail.
  const shape = shapeFromSlopes(b, -Math.abs(b - 2 * f), P0);
  if (b < 2 * f) warnings.push(`At ${where}, b < 2f: a fit of this spectrum returns b − f in place of f.`);
  if (shape.S > -0.5) warnings.push(`At ${where}, S = ${short(shape.S, 2)}: the tail hardly falls.`);
  return { ...shape, f, c, dn, R, warnings };
}
