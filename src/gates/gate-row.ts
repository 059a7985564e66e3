import { fromDb, toDb } from '../decibels.js';
import { errorOf } from '../fitting/fit-shape.js';
import { shapeFromParabola, type AcShape } from '../model/shape.js';
import { HANN_NOISE_BANDWIDTH_BINS } from '../model/dc.js';
import { lineOverPeak } from './dc-line.js';
import type { Gate, QuadraticFit } from './gate.js';
import { measureGate } from './measures.js';
import { USABLE, type Reason } from './reasons.js';
import { firstRejection, lacksSkirt } from './rules.js';
import { GATE } from './thresholds.js';
import { setReason, type GateTable } from './table.js';

// Fills one row of the table from whatever the rules had made of a gate by the time that they decided.

function setShape(table: GateTable, row: number, shape: AcShape): void {
  table.a[row] = shape.a;
  table.b[row] = shape.b;
  table.f[row] = shape.f;
  table.S[row] = shape.S;
  table.P0[row] = shape.P0;
  table.v0[row] = shape.v0;
}

function setEstimate(table: GateTable, row: number, gate: Gate, { fit, shape }: QuadraticFit): void {
  const { look, binMps, source } = gate;
  const paper = source.options.method === 'paper';
  const parabola = paper ? gate.parabola : undefined;
  const peak = paper ? (parabola?.peak ?? NaN) / look.floor : fit.peak;
  if (!Number.isFinite(peak)) return;
  const levels = { peak, floor: fit.floor + look.underNear - 1 };
  const line = lineOverPeak(look.zeroBin, levels, (parabola ?? shape).b * binMps, look.folded.averages);
  // c refers to the phase noise, so the receiver's share of the floor is taken out.
  const c = toDb(peak / fit.floor) - gate.noiseShareDb;
  table.peakDb[row] = toDb(peak * look.floor);
  table.floorDb[row] = toDb(fit.floor * look.floor);
  table.floorIsNoise[row] = Number(gate.isNoise(Math.min(1, fromDb(GATE.floorSlackDb) * fit.floor)));
  table.c[row] = c;
  table.R[row] = line * HANN_NOISE_BANDWIDTH_BINS * binMps;
  table.d[row] = toDb(1 + line);
  if (parabola) {
    const own = shapeFromParabola(parabola.a, parabola.b, (source.options.q0Db ?? NaN) - c);
    setShape(table, row, own);
    table.clamped[row] = Number(own.rootClamped);
    return;
  }
  setShape(table, row, shape);
  table.clamped[row] = Number(fit.atLimit);
  if (fit.atLimit) return;
  // The fitted coordinates are ln b and ln(|S|/b).
  table.bError[row] = errorOf(fit, [shape.b, 0, 0]);
  table.fError[row] = errorOf(fit, [shape.f, shape.S / 2, 0]);
}

function setMeasures(table: GateTable, row: number, { look, source, index }: Gate): void {
  const sideBins = source.beam.spectra.sideBins[source.beam.echo[index]] / look.floor;
  const measures = measureGate(look.folded, look.zeroBin, sideBins);
  table.notch20Mps[row] = measures.notch20Mps;
  table.notch30Mps[row] = measures.notch30Mps;
  table.notch40Mps[row] = measures.notch40Mps;
  table.measuredWidthMps[row] = measures.measuredWidthMps;
  table.faintShare[row] = measures.faintShare;
  table.reachMps[row] = measures.reachMps;
}

/** The level at about 0.7 of the Nyquist velocity over that in the last band, less what the weak gates show there. */
function tiltDb({ look, source }: Gate): number {
  const { power, background } = look.folded;
  const over = (band: number): number =>
    power[band] / (1 + (source.background.slope ? 0 : (background?.[band] ?? 0)));
  return toDb(over(power.length - 3) / over(power.length - 1));
}

/** Judges a gate, and returns why it has its status. It fills in the gate's row, except for where the gate lies. */
export function examineGate(table: GateTable, row: number, gate: Gate): Reason {
  const reason = firstRejection(gate) ?? USABLE;
  setReason(table, row, reason);
  table.powerDb[row] = toDb(gate.power);
  if (gate.source.background.isNoiseKnown) table.noiseDb[row] = toDb(gate.noise);
  table.backgroundDb[row] = toDb(gate.backgroundLevel);
  table.strengthDb[row] = gate.strengthDb;
  if (!gate.hasEcho) return reason;

  const { look } = gate;
  table.steadyDb[row] = toDb(gate.source.beam.steady[gate.index]);
  table.zeroBinDb[row] = toDb(gate.spectrum.zeroBin);
  table.floorDb[row] = toDb(look.floor);
  table.nearDb[row] = toDb(look.near * look.floor);
  table.tiltDb[row] = tiltDb(gate);
  table.asymmetrySigma[row] = gate.asymmetrySigma;
  // A gate with another echo keeps a fit too, so that its picture shows what stands above the clutter.
  const hasOtherEcho = reason.name === 'lopsided' || reason.name === 'pedestal';
  const quadratic = hasOtherEcho && !lacksSkirt(gate) ? gate.quadratic : gate.fitted;
  if (!quadratic) return reason;
  table.misfitSigma[row] = quadratic.misfitSigma;
  table.lineDb[row] = quadratic.lineDb;
  // A hump with no cusp is no clutter shape, and its numbers would only mislead.
  if (reason.status !== 'contaminated' || !quadratic.fit.atLimit) setEstimate(table, row, gate, quadratic);
  // Leaving the cells with the least AC power out of the notches would widen those.
  if (reason === USABLE || reason.name === 'low_peak') setMeasures(table, row, gate);
  return reason;
}
