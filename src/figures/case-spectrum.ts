import type { MeasuredSpectrum } from '../cases/results.js';
import { fromDb, toDb } from '../decibels.js';
import type { VelocityGrid } from '../model/dc.js';
import { acDb, type AcShape } from '../model/shape.js';
import { short } from '../text.js';
import { PAGE_WIDTH, TITLE_HEIGHT } from './markup.js';

import { AXIS_LEFT, POWER_TITLE, steps, VELOCITY_TITLE, type Axis, type Panel, type Point } from './panel.js';
import type { Style } from './style.js';

// How a case's fitted spectrum is drawn, in Figure 5 and beside Billingsley's model.

type Curve = AcShape & { c: number };

/** A case's representative spectrum. */
export interface CaseSpectrum extends Curve {
  name: string;
  foliage: string;
  terrain: string;
  windMph?: number;
  /** Absent if the DC line was removed before recording. */
  d?: number;
  grid: VelocityGrid;
  wavelengthCm: number;
  measured?: MeasuredSpectrum;
  /** Its misfit is over the tolerance. */
  misfit?: boolean;
}

export const SPECTRA_AREA = { x: AXIS_LEFT, y: TITLE_HEIGHT, width: PAGE_WIDTH - AXIS_LEFT - 12 };

/** A tail that falls more slowly than this, in dB per m/s, is a clamped root or a fit on its bound: no measurement. */
const FLAT_TAIL = 0.05;

/** How far out the curve means something: to the floor, or with a flat tail only while its parabola falls. */
function endMps({ a, b, S, P0, v0, c }: Curve): number {
  const atFloor = b * b - 2 * a * c;
  if (-c >= P0 && atFloor >= 0) return (2 * c) / (b + Math.sqrt(atFloor));
  if (S > -FLAT_TAIL) return a > 0 ? Math.min(v0, b / a) : v0;
  return v0 + Math.max(c + P0, 0) / -S;
}

/** Where the curve ends, but for a slowly falling tail at most `knees` times v0 past the knee. */
export function reachMps(curve: Curve, knees: number): number {
  return Math.min(endMps(curve), (1 + knees) * curve.v0);
}

/** The AC part down to the floor, which the paper's figure leaves out, and the DC line above it. */
export function drawSpectrum(
  panel: Panel,
  curve: Curve & { d?: number },
  limitMps: number,
  style: Style,
  name: string,
): void {
  const lastMps = Math.min(limitMps, endMps(curve));
  // A clamped parabola never meets P0, so eq 3 jumps at v0, and the last point is taken just short of it.
  const parabola = steps(0, Math.min(curve.v0 * (1 - 1e-9), lastMps), 16);
  const speeds = lastMps > curve.v0 ? [...parabola, lastMps] : parabola;
  const side = speeds.map((v): Point => [v, acDb(curve, v)]);
  panel.line([...side.map(([v, db]): Point => [-v, db]).reverse(), [0, curve.d ?? 0], ...side], style, name);
  if (curve.d !== undefined) panel.dot([0, curve.d], style, `${name}: d = ${short(curve.d, 3)} dB`);
}

/** The measured spectrum less its floor, so that it compares with the curve, for as long as it stays above the floor. */
export function measuredAc({ measured, c }: CaseSpectrum): Point[] {
  if (!measured) return [];
  const floor = fromDb(-c);
  const points = measured.medianDb.map((db, i): Point => [
    measured.velocitiesMps[i],
    toDb(fromDb(db) - floor),
  ]);
  const end = points.findIndex(([, db]) => !(db >= -c));
  return end < 0 ? points : points.slice(0, end);
}

/** Axes that hold every case's curve, and reach at least to `leastMps`. */
export function spectrumAxes(cases: readonly CaseSpectrum[], leastMps = 0): [Axis, Axis] {
  const limitMps = 1.05 * Math.max(leastMps, ...cases.map((each) => reachMps(each, 3)));
  const levels: [number, number] = [
    -Math.max(...cases.map((each) => each.c)) - 3,
    Math.max(...cases.map((each) => each.d ?? 0)) + 6,
  ];
  return [
    { title: VELOCITY_TITLE, domain: [-limitMps, limitMps] },
    { title: POWER_TITLE, domain: levels },
  ];
}

export function groupName({ foliage, terrain }: Pick<CaseSpectrum, 'foliage' | 'terrain'>): string {
  return [foliage && `${foliage} foliage`, terrain].filter(Boolean).join(', ');
}
