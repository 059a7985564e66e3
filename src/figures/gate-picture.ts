import { fromDb, toDb } from '../decibels.js';
import type { GateRecord } from '../gates/table.js';
import { decibelLevels } from '../fitting/single-bins.js';
import type { Status } from '../gates/status.js';
import { binMps } from '../model/dc.js';
import { acDb, type AcShape } from '../model/shape.js';
import { FIRST_AC_BIN } from '../spectrum/bands.js';
import { fitLine } from '../statistics/line.js';
import type { Point } from './panel.js';
import { reachMps } from './case-spectrum.js';

/** All that is needed to draw one gate, in a few kilobytes. Levels are in dB over the AC peak, or with no fit over the floor. */
export interface GatePicture {
  file: string;
  beam: number;
  gate: number;
  status: Status;
  /** The rule that turned it away. */
  reason?: string;
  trace: Point[];
  /** Bins averaged into each point of the trace, away from the DC line. */
  binsPerPoint: number;
  floorDb?: number;
  /** With `floorIsNoise`, c is only a lower bound. */
  fit?: AcShape & { c: number; d: number; floorIsNoise?: boolean };
  /** Billingsley's straight line, fitted in dB over the bins that are above the knee and clear of the floor. */
  line?: { peakDb: number; b: number };
}

/** A periodogram in dB over `referenceDb`, out to ±limitMps, in about `most` points. The DC line is never averaged. */
export function traceOf(
  power: Float64Array,
  stepMps: number,
  limitMps: number,
  referenceDb: number,
  most: number,
): { trace: Point[]; binsPerPoint: number } {
  const points = power.length;
  const last = Math.min(Math.ceil(limitMps / Math.abs(stepMps)), points / 2 - 1);
  const binsPerPoint = Math.ceil((2 * last) / most);
  const pointOf = (first: number, bins: number, side: number): Point => {
    let sum = 0;
    for (let k = first; k < first + bins; k++) sum += power[(side * k + points) % points];
    const db = Math.max(toDb(sum / bins) - referenceDb, -300);
    return [Number((side * (first + (bins - 1) / 2) * stepMps).toPrecision(4)), Math.round(10 * db) / 10];
  };
  const [below, above] = [-1, 1].map((side) => {
    const half: Point[] = [];
    // Points widen gradually, since clutter is steepest beside zero.
    for (let first = 1; first <= last;) {
      const bins = Math.min(binsPerPoint, Math.ceil(first / 8), last + 1 - first);
      half.push(pointOf(first, bins, side));
      first += bins;
    }
    return half;
  });
  return { trace: [...below.reverse(), pointOf(0, 1, 1), ...above], binsPerPoint };
}

export interface PictureOptions {
  file: string;
  averages: number;
  dopplerSign: number;
  tracePoints: number;
}

/** Bins nearer the floor than this would bend the straight line. */
const LINE_CLEARANCE_DB = 10;

function straightLine(power: Float64Array, record: GateRecord, averages: number): GatePicture['line'] {
  const stepMps = binMps(record);
  const limitMps = reachMps({ ...record, c: record.c - LINE_CLEARANCE_DB }, 0);
  const bins: number[] = [];
  for (let k = FIRST_AC_BIN; k < power.length / 2 && k * stepMps <= limitMps; k++)
    bins.push(power[k], power[power.length - k]);
  const levels = decibelLevels({ bins, averages, binMps: stepMps }, limitMps);
  if (!levels) return undefined;
  const [levelDb, slope] = fitLine(Float64Array.from(levels.speedsMps), Float64Array.from(levels.decibels));
  return { peakDb: levelDb - record.peakDb, b: -slope };
}

export function gatePicture(
  stored: GateRecord,
  power: Float64Array,
  { file, averages, dopplerSign, tracePoints }: PictureOptions,
): GatePicture {
  const record = { ...stored, c: Number.isFinite(stored.c) ? stored.c : stored.peakDb - stored.floorDb };
  const { beam, gate, status, reason, a, b, f, S, P0, v0, c, d, nyquistMps } = record;
  const stepMps = binMps(record);
  const fitted = [a, b, S, v0, c, d].every(Number.isFinite) && v0 > 0;
  const floorDb = Number.isFinite(record.floorDb) ? record.floorDb : record.powerDb;
  const referenceDb = fitted ? record.peakDb : floorDb;
  // What spoils a gate can lie anywhere in the Nyquist interval.
  const limitMps =
    fitted && status !== 'contaminated' ? Math.max(1.3 * reachMps(record, 10), 12 * stepMps) : nyquistMps;
  const traced = Number.isFinite(referenceDb)
    ? traceOf(power, dopplerSign * stepMps, limitMps, referenceDb, tracePoints)
    : { trace: [], binsPerPoint: 1 };
  const picture = {
    file,
    beam,
    gate,
    status,
    reason,
    ...traced,
    floorDb: traced.trace.length ? floorDb - referenceDb : undefined,
  };
  if (!fitted) return picture;
  const fit = { a, b, f, S, P0, v0, c, d, floorIsNoise: record.floorIsNoise === 1 };
  return { ...picture, fit, line: straightLine(power, record, averages) };
}

/** The fitted AC part and floor together, which add as powers. */
export function modelDb(fit: AcShape, floorDb: number, velocityMps: number): number {
  return toDb(fromDb(acDb(fit, velocityMps)) + fromDb(floorDb));
}
