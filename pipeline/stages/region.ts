import { UsageError } from '../../src/errors.js';
import { bearingDeg } from '../../src/formats/angles.js';
import { arcOf, type PointedDwell } from '../../src/sector.js';
import { groupBy } from '../../src/statistics/descriptive.js';
import { short } from '../../src/text.js';
import type { RecordingOptions } from '../campaign/campaign.js';

// A region is the part of a recording's centre that one case uses: a span of ranges and an arc of azimuths.
// Each includes its lower limit and not its upper one, so that neighbouring regions share no gate.

const REGION_KEYS = ['rangeMinKm', 'rangeMaxKm', 'azimuthMinDeg', 'azimuthMaxDeg'] as const;

/** These keep a gate or beam that lies on a limit from crossing it by rounding, even in single precision. */
const SLACK_KM = 1e-6;
const SLACK_SHARE = 1e-7;
const SLACK_DEG = 1e-4;

/** The options that decide how a recording is read and fitted, whichever of its gates a case then uses. */
export function withoutRegion(options: RecordingOptions): RecordingOptions {
  const rest = { ...options };
  for (const key of REGION_KEYS) delete rest[key];
  return rest;
}

export function hasRegion(options: RecordingOptions): boolean {
  return REGION_KEYS.some((key) => options[key] !== undefined);
}

/** A limit that is left out is north. Limits a whole turn apart, such as 0 and 360, take in every azimuth. */
export function inAzimuthWindow(azimuthDeg: number, options: RecordingOptions): boolean {
  const { azimuthMinDeg = 0, azimuthMaxDeg = 360 } = options;
  const widthDeg = azimuthMinDeg === azimuthMaxDeg ? 0 : bearingDeg(azimuthMaxDeg - azimuthMinDeg) || 360;
  return widthDeg === 360 || bearingDeg(azimuthDeg - azimuthMinDeg + SLACK_DEG) < widthDeg;
}

function inAzimuths(rows: number[], azimuthsDeg: ArrayLike<number>, options: RecordingOptions): number[] {
  const { azimuthMinDeg, azimuthMaxDeg } = options;
  if (azimuthMinDeg === undefined && azimuthMaxDeg === undefined) return rows;
  const inside = rows.filter((row) => inAzimuthWindow(azimuthsDeg[row], options));
  if (inside.length) return inside;
  const { centreDeg, spanDeg } = arcOf([...new Set(Array.from(azimuthsDeg))]);
  const [fromDeg, toDeg] = [-1, 1].map((side) => short(bearingDeg(centreDeg + (side * spanDeg) / 2)));
  throw new UsageError(
    `No beam of its centre lies in the azimuth window, ${azimuthMinDeg ?? 0}° clockwise to ${azimuthMaxDeg ?? 360}°: the centre's beams run from ${fromDeg}° to ${toDeg}°. Widen --centre-deg, or move the centre with centre_azimuth_deg.`,
  );
}

function inRanges(rows: number[], rangesKm: ArrayLike<number>, options: RecordingOptions): number[] {
  const { rangeMinKm, rangeMaxKm } = options;
  if (rangeMinKm === undefined && rangeMaxKm === undefined) return rows;
  if (rows.some((row) => Number.isNaN(rangesKm[row])))
    throw new UsageError(
      'It does not hold its ranges, which a range window needs: give gate_spacing_m and first_gate_m.',
    );
  const inside = rows.filter((row) => {
    const rangeKm = rangesKm[row] + Math.max(SLACK_KM, SLACK_SHARE * rangesKm[row]);
    return rangeKm >= (rangeMinKm ?? -Infinity) && rangeKm < (rangeMaxKm ?? Infinity);
  });
  if (inside.length) return inside;
  const nearestKm = rows.reduce((least, row) => Math.min(least, rangesKm[row]), Infinity);
  const farthestKm = rows.reduce((most, row) => Math.max(most, rangesKm[row]), -Infinity);
  throw new UsageError(
    `No gate lies in the range window: they run from ${short(nearestKm)} to ${short(farthestKm)} km.`,
  );
}

/** The positions, in order, of the gates in the region. `rangeKm` is NaN where unknown. An empty region is refused. */
export function rowsInRegion(
  { azimuthDeg, rangeKm }: { azimuthDeg: ArrayLike<number>; rangeKm: ArrayLike<number> },
  options: RecordingOptions,
): number[] {
  const all = Array.from({ length: rangeKm.length }, (_, row) => row);
  return all.length ? inRanges(inAzimuths(all, azimuthDeg, options), rangeKm, options) : all;
}

/** The dwells that have a gate in the region, each with the numbers of those gates. An empty region is refused. */
export function dwellsInRegion(
  dwells: readonly PointedDwell[],
  options: RecordingOptions,
): Map<PointedDwell, number[]> {
  const gates = dwells.flatMap((dwell) =>
    Array.from({ length: dwell.gates }, (_, gate) => ({ dwell, gate })),
  );
  const places = {
    azimuthDeg: gates.map(({ dwell }) => dwell.azimuthDeg),
    rangeKm: gates.map(({ dwell, gate }) => (dwell.rangesM?.[gate] ?? NaN) / 1000),
  };
  const byDwell = groupBy(rowsInRegion(places, options), (row) => gates[row].dwell);
  return new Map([...byDwell].map(([dwell, rows]) => [dwell, rows.map((row) => gates[row].gate)]));
}
