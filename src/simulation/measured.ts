import { fromDb, toDb } from '../decibels.js';
import { InputError } from '../errors.js';
import { shapeFromSlopes } from '../model/shape.js';
import { SCENES, type SectorPlan } from './sector.js';

/** The measured spectrum of a case's median cell, and how its cells differ. */
export interface SpectrumTable {
  /** Rising. */
  speedsMps: readonly number[];
  /** Over the AC peak, without the DC line. The table ends at the first that is not finite. */
  levelsDb: readonly number[];
  /** Whether the levels hold the floor as well as the clutter. */
  includesFloor: boolean;
  /** DC power over AC peak density, m/s. */
  R: number;
  /** The depth of the floor under the AC peak, dB. */
  c: number;
  /** Standard deviations between cells: of ln width, and of R in dB. */
  widthSpread: number;
  dcSpreadDb: number;
}

/** Once the floor is subtracted, clutter under this share of it is mostly that floor's error. */
const FAINTEST_SHARE = 0.5;
/** The tail goes on at the mean slope of the table's last so many dB. */
const TAIL_DB = 6;

interface Point {
  speedMps: number;
  db: number;
}

/** The clutter's own levels, from the peak out to where the table no longer shows them. */
function pointsOf({ speedsMps, levelsDb, includesFloor, c }: SpectrumTable): Point[] {
  const floor = includesFloor ? fromDb(-c) : 0;
  const points = speedsMps[0] === 0 ? [] : [{ speedMps: 0, db: 0 }];
  for (const [i, speedMps] of speedsMps.entries()) {
    const power = fromDb(levelsDb[i]) - floor;
    if (!Number.isFinite(levelsDb[i]) || !(power > FAINTEST_SHARE * floor)) break;
    points.push({ speedMps, db: toDb(power) });
  }
  return points;
}

function slopeBetween(inner: Point, outer: Point): number {
  return (outer.db - inner.db) / (outer.speedMps - inner.speedMps);
}

function checkTable({ speedsMps, levelsDb, R, c }: SpectrumTable): void {
  const rising = speedsMps.every((speedMps, i) => (i ? speedMps > speedsMps[i - 1] : speedMps >= 0));
  if (!rising || speedsMps.length !== levelsDb.length)
    throw new InputError('A measured spectrum needs speeds that rise from 0 or above, and a level for each.');
  if (!(R >= 0 && R < Infinity && c > 0))
    throw new InputError(
      `A measured spectrum needs a DC ratio of 0 or more and a floor under its peak, not R = ${R} and c = ${c}.`,
    );
}

/** The part of a sector's plan that makes a tidy site of a measured spectrum, which is joined by straight lines in dB. */
export function measuredSite(
  table: SpectrumTable,
): Pick<SectorPlan, 'spectrum' | 'acPower' | 'scene' | 'traits'> {
  checkTable(table);
  const points = pointsOf(table);
  const last = points[points.length - 1];
  const tailStart = points.filter(({ db }) => db >= last.db + TAIL_DB).at(-1);
  if (!tailStart)
    throw new InputError(
      `The measured spectrum falls by less than ${TAIL_DB} dB above its floor, so it has no shape to simulate.`,
    );
  const tail = slopeBetween(tailStart, last);
  const acPower = (speedMps: number): number => {
    if (speedMps >= last.speedMps) return fromDb(last.db + tail * (speedMps - last.speedMps));
    const outer = points.findIndex((point) => point.speedMps > speedMps);
    const inner = points[outer - 1];
    return fromDb(inner.db + slopeBetween(inner, points[outer]) * (speedMps - inner.speedMps));
  };
  return {
    // With acPower given, eq 3 only places the knee, for the trait that changes the tail.
    spectrum: { ...shapeFromSlopes(-slopeBetween(points[0], last), tail, last.db), R: table.R, c: table.c },
    acPower,
    scene: SCENES.tidy,
    traits: { 'width-spread': table.widthSpread, 'dc-spread': table.dcSpreadDb },
  };
}
