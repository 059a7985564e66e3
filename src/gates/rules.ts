import { fromDb } from '../decibels.js';
import { fitShape } from '../fitting/fit-shape.js';
import type { FitOptions } from '../fitting/options.js';
import { acDb } from '../model/shape.js';
import { SHAPES } from '../model/shapes/index.js';
import { GATE_FAULTS } from '../spectrum/beam.js';
import { misfitSigma } from './departures.js';
import type { Gate } from './gate.js';
import { hasOwnPedestal } from './neighbours.js';
import type { Status } from './status.js';
import { GATE } from './thresholds.js';

// What keeps one gate out: a fault, another echo in that gate alone, or too little to fit. What many gates hold is in
// their background, and keeps none out.

export interface GateRule {
  /** What gates.arrow gives as the `reason`. */
  name: string;
  status: Status;
  rejects(gate: Gate, options: FitOptions): boolean;
}

const hasDcLine = ({ look }: Gate): boolean => look.zeroBin > fromDb(GATE.dcLineDb) * Math.max(look.near, 1);
export const lacksSkirt = ({ look }: Gate): boolean => !(look.near > fromDb(GATE.skirtDb) * look.underNear);

/** The first bands are single bins, which scatter too much to be compared with their own mean. */
const NEAR_BANDS = 8;

/** Whether the echo lies away from zero, or is as flat as rain and has no DC line. */
export function isOffZero(gate: Gate): boolean {
  const { own, near, folded } = gate.look;
  const top = Math.max(near, 1);
  const limit = fromDb(GATE.awayOverNearDb) * top;
  const flatLimit = hasDcLine(gate) || lacksSkirt(gate) ? limit : fromDb(-GATE.flatFallDb) * top;
  const flatBin = GATE.flatSpeedMps / folded.binMps;
  for (let band = NEAR_BANDS; band < own.length; band++)
    if (!(own[band] <= (folded.bands.edges[band] < flatBin ? limit : flatLimit))) return true;
  return false;
}

function isLopsided(gate: Gate, { maxAsymmetrySigma }: FitOptions): boolean {
  const { neighbours } = gate.source;
  if (!(gate.asymmetrySigma > maxAsymmetrySigma)) return false;
  if (!neighbours) return true;
  const radars = Math.max(0, neighbours.usualAsymmetrySigma - GATE.cleanAsymmetrySigma);
  return gate.farAsymmetrySigma > maxAsymmetrySigma + 2 * radars;
}

/** With no neighbours to compare with, a pedestal shows only as a spectrum that no shape of clutter follows. */
function hasPedestal(gate: Gate, { maxMisfitSigma }: FitOptions): boolean {
  const { look, source } = gate;
  if (source.neighbours) return hasOwnPedestal(look, source.neighbours, maxMisfitSigma);
  return (
    gate.quadratic.misfitSigma > maxMisfitSigma &&
    SHAPES.every(
      (shape) => !(misfitSigma(look.folded, fitShape(shape, look.folded).expected) <= maxMisfitSigma),
    )
  );
}

function isTooNarrow({ quadratic: { shape, heightDb }, binMps }: Gate): boolean {
  return (
    shape.b * binMps > GATE.steepestDbPerBin ||
    heightDb + acDb(shape, GATE.narrowBin * binMps) < GATE.narrowOverFloorDb
  );
}

function parabolaFails(gate: Gate, { q0Db }: FitOptions): boolean {
  const { parabola, quadratic, look } = gate;
  const kneeLevel = quadratic.fit.floor * look.floor * fromDb(q0Db ?? NaN);
  return !(parabola?.converged && parabola.b > 0 && parabola.peak > kneeLevel);
}

/** The first rule that rejects a gate gives its status. To add a rule, add a line where it belongs in this order. */
// prettier-ignore
export const GATE_RULES: readonly GateRule[] = [
  { name: 'all_zero', status: 'no_signal', rejects: (gate) => gate.power === 0 },
  { name: 'non_finite', status: 'non_finite', rejects: (gate) => !(gate.power < Infinity) },
  ...GATE_FAULTS.map((name): GateRule => ({ name, status: 'contaminated', rejects: (gate) => gate.fault === name })),
  { name: 'white', status: 'noise_only', rejects: (gate) => !gate.hasEcho },
  { name: 'constant', status: 'dc_only', rejects: (gate) => !(gate.look.floor > 0) && gate.spectrum.zeroBin > 0 },
  { name: 'off_zero', status: 'contaminated', rejects: isOffZero },
  { name: 'bare_dc_line', status: 'dc_only', rejects: (gate) => lacksSkirt(gate) && hasDcLine(gate) },
  { name: 'lopsided', status: 'contaminated', rejects: isLopsided },
  { name: 'no_skirt', status: 'weak', rejects: lacksSkirt },
  { name: 'faint', status: 'weak', rejects: (gate) => gate.strengthDb < gate.source.leastStrengthDb },
  { name: 'pedestal', status: 'contaminated', rejects: hasPedestal },
  { name: 'line', status: 'contaminated', rejects: ({ quadratic }, options) => quadratic.lineDb > options.maxLineDb },
  { name: 'low_peak', status: 'weak', rejects: ({ quadratic }, options) => !(quadratic.heightDb >= options.minAcDb) },
  { name: 'too_narrow', status: 'unresolved', rejects: isTooNarrow },
  { name: 'not_converged', status: 'not_converged', rejects: ({ quadratic }) => !quadratic.fit.converged },
  { name: 'too_wide', status: 'unresolved', rejects: ({ quadratic, source }) => acDb(quadratic.shape, GATE.wideNyquistShare * source.nyquistMps) > -GATE.wideFallDb },
  { name: 'few_bins', status: 'unresolved', rejects: (gate, { method }) => method === 'paper' && !gate.parabola },
  { name: 'no_parabola', status: 'not_converged', rejects: (gate, options) => options.method === 'paper' && parabolaFails(gate, options) },
];

export function firstRejection(gate: Gate): GateRule | undefined {
  for (let i = 0; i < GATE_RULES.length; i++)
    if (GATE_RULES[i].rejects(gate, gate.source.options)) return GATE_RULES[i];
  return undefined;
}
