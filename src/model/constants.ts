import { UsageError } from '../errors.js';
import { list, short } from '../text.js';
import { NWRT_GRID, rFromDn, type DnDefinition } from './dc.js';
import { shapeFromSlopes, type AcShape } from './shape.js';

interface WindRange {
  wind_min_mph?: number | null;
  wind_max_mph?: number | null;
}

/** The paper's table, as `constants.json` holds it. A constant that could not be determined is null. */
export interface Constants {
  source?: string;
  dn_definition?: DnDefinition;
  b0: number | null;
  b1: number | null;
  c0: number | null;
  q0: number;
  foliage: Record<string, { f0: number | null; f1: number | null } & WindRange>;
  terrain: Record<string, { d0: number | null; d1: number | null; d2: number | null } & WindRange>;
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

/** Eq 4 of Curtis, Zrnić and Yu (2009), with a natural logarithm. Throws where no spectrum has these values. */
export function evaluateConstants(constants: Constants, conditions: Conditions): ClutterModel {
  const { windMph } = conditions;
  if (!(windMph > 0 && windMph < Infinity))
    throw new UsageError(`The wind must be above 0 mph, not ${windMph}.`);
  const foliage = requireGroup(constants.foliage, conditions.foliage, 'foliage');
  const terrain = requireGroup(constants.terrain, conditions.terrain, 'terrain');
  const all = { ...constants, ...foliage, ...terrain };
  const names = ['b0', 'b1', 'c0', 'f0', 'f1', 'd0', 'd1', 'd2'] as const;
  const missing = names.filter((name) => all[name] == null);
  if (missing.length) {
    throw new UsageError(
      `The constants leave ${list(missing)} undetermined. Use a campaign with more winds.`,
    );
  }
  const [b0, b1, c0, f0, f1, d0, d1, d2] = names.map((name) => all[name] as number);
  const f = fCurve([f0, f1], windMph);
  const dn = dnCurve([d0, d1, d2], windMph);
  const b = b1 * f + b0;
  const c = c0 - dn;
  const P0 = constants.q0 - c;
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

  const warnings = [
    ...windWarning(foliage, `${conditions.foliage} foliage`, windMph),
    ...windWarning(terrain, conditions.terrain, windMph),
  ];
  // Eq 4 fixes only S², and the first crossing of P0 is the one with a falling tail.
  const shape = shapeFromSlopes(b, -Math.abs(b - 2 * f), P0);
  if (b < 2 * f) warnings.push(`At ${where}, b < 2f: a fit of this spectrum returns b − f in place of f.`);
  if (shape.S > -0.5) warnings.push(`At ${where}, S = ${short(shape.S, 2)}: the tail hardly falls.`);
  return { ...shape, f, c, dn, R, warnings };
}
