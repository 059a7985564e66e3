import { fromDb, toDb } from '../decibels.js';
import type { GateRecord } from '../gates/table.js';
import { decibelLevels } from '../fitting/decibel-levels.js';
import type { Status } from '../gates/status.js';
import { binMps } from '../model/dc.js';
import { acDb, type AcShape } from '../model/shape.js';
import { addToBands, emptySpectrum, FIRST_AC_BIN, singleBins } from '../spectrum/bands.js';
import { fitLine } from '../statistics/line.js';
import type { Point } from './panel.js';
import { reachMps } from './case-spectrum.js';

/** All that is needed to draw one gate, in a few kilobytes. Levels are in dB over the AC peak, or with no fit over the floor. */
export interface GatePicture {
  file: string;
  beam: number;
  gate: number;
  status: Status;
  trace: Point[];
  /** Bins averaged into each point of the trace, away from the DC line. */
  binsPerPoint: number;
  floorDb?: number;
  fit?: AcShape & { c: number; d: number };
  /** Billingsley's straight line, fitted in dB over the bins above the knee. */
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

export function gatePicture(
  record: GateRecord,
  power: Float64Array,
  { file, averages, dopplerSign, tracePoints }: PictureOptions,
): GatePicture {
  const { beam, gate, status, a, b, f, S, P0, v0, c, d, nyquistMps } = record;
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
    ...traced,
    floorDb: traced.trace.length ? floorDb - referenceDb : undefined,
  };
  if (!fitted) return picture;

  const bins = emptySpectrum(singleBins(power.length), averages);
  const count = Math.floor(v0 / stepMps) + 1 - FIRST_AC_BIN;
  addToBands(bins, power, 1, count);
  const levels = decibelLevels(bins, count);
  const line = levels && fitLine(Float64Array.from(levels.bins), Float64Array.from(levels.decibels));
  return {
    ...picture,
    fit: { a, b, f, S, P0, v0, c, d },
    line: line && { peakDb: line[0] - referenceDb, b: -line[1] / stepMps },
  };
}

/** The fitted AC part and floor together, which add as powers. */
export function modelDb(fit: AcShape, floorDb: number, velocityMps: number): number {
  return toDb(fromDb(acDb(fit, velocityMps)) + fromDb(floorDb));
}
