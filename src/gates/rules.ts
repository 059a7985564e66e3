import { fromDb } from '../decibels.js';
import type { FitOptions } from '../fitting/options.js';
import { acDb } from '../model/shape.js';
import { GATE_FAULTS } from '../spectrum/beam.js';
import { bumpSigma } from './departures.js';
import type { Gate } from './gate.js';
import { fitsNoShape, hasRainPedestal, isAsWideAsRain, isRounded } from './shape-tests.js';
import type { Status } from './status.js';

// Which gates count. Neither the DC line's strength nor the shape of the skirt is a test: that would bias the result.
// docs/method.md gives every threshold.

export interface GateRule {
  /** What gates.arrow gives as the `reason`. */
  name: string;
  status: Status;
  rejects(gate: Gate, options: FitOptions): boolean;
}

/** Clutter is strongest beside zero. The factor allows for the scatter of so few bins. */
const MAX_AWAY_OVER_NEAR = 16;
/** Bins beside the DC line that stand less than this over the floor are no skirt worth fitting. */
const MIN_SKIRT_DB = 16;
/** A zero bin this many times its neighbours is a DC line. Noise passes it once in thousands of gates. */
const DC_LINE = 12;
/** Beyond these, the window's leakage outweighs the spectrum, or too few bins stand clear of the floor. */
const MAX_DB_PER_BIN = 16;
const NARROW = { bin: 5, overFloorDb: 15 };
/** A spectrum must fall this far within this share of the Nyquist velocity, to leave room for its tail and the floor. */
const WIDE = { fallDb: 30, nyquistShare: 0.6 };

export const lacksSkirt = ({ survey }: Gate): boolean => survey.near <= fromDb(MIN_SKIRT_DB);
const hasDcLine = ({ survey }: Gate): boolean => survey.zeroBin > DC_LINE * Math.max(survey.near, 1);

function isTooNarrow({ quadratic: { shape, heightDb }, binMps }: Gate): boolean {
  return (
    shape.b * binMps > MAX_DB_PER_BIN || heightDb + acDb(shape, NARROW.bin * binMps) < NARROW.overFloorDb
  );
}

function parabolaFails(gate: Gate, { q0Db }: FitOptions): boolean {
  const { parabola, quadratic, survey } = gate;
  const kneeLevel = quadratic.fit.floor * survey.floor * fromDb(q0Db ?? NaN);
  return !(parabola?.converged && parabola.b > 0 && parabola.peak > kneeLevel);
}

/** The first rule that rejects a gate gives its status. To add a rule, add a line where it belongs in this order. */
// prettier-ignore
export const GATE_RULES: readonly GateRule[] = [
  { name: 'all_zero', status: 'no_signal', rejects: (gate) => gate.power === 0 },
  { name: 'non_finite', status: 'non_finite', rejects: (gate) => !(gate.power < Infinity) },
  ...GATE_FAULTS.map((name): GateRule => ({ name, status: 'contaminated', rejects: (gate) => gate.fault === name })),
  { name: 'white', status: 'noise_only', rejects: (gate) => !gate.hasEcho },
  { name: 'constant', status: 'dc_only', rejects: (gate) => !(gate.survey.floor > 0) && gate.spectrum.zeroBin > 0 },
  { name: 'off_zero', status: 'contaminated', rejects: ({ survey }) => !(survey.away <= MAX_AWAY_OVER_NEAR * Math.max(survey.near, 1)) },
  { name: 'lone_line', status: 'contaminated', rejects: (gate, { maxLineDb }) => lacksSkirt(gate) && gate.survey.highestBin > fromDb(maxLineDb) * Math.max(gate.survey.near, 1) },
  { name: 'lopsided', status: 'contaminated', rejects: ({ survey }, options) => survey.asymmetrySigma > options.maxAsymmetrySigma },
  { name: 'bare_dc_line', status: 'dc_only', rejects: (gate) => lacksSkirt(gate) && hasDcLine(gate) },
  { name: 'no_skirt', status: 'weak', rejects: lacksSkirt },
  { name: 'low_peak', status: 'weak', rejects: ({ quadratic }, options) => !(quadratic.heightDb >= options.minAcDb) },
  { name: 'too_narrow', status: 'unresolved', rejects: isTooNarrow },
  { name: 'line', status: 'contaminated', rejects: ({ quadratic }, options) => quadratic.lineDb > options.maxLineDb },
  { name: 'bump', status: 'contaminated', rejects: ({ survey }, options) => bumpSigma(survey.folded) > options.maxMisfitSigma },
  { name: 'rounded_top', status: 'contaminated', rejects: (gate) => (!hasDcLine(gate) || isAsWideAsRain(gate)) && isRounded(gate) },
  { name: 'rain_pedestal', status: 'contaminated', rejects: hasRainPedestal },
  { name: 'misfit', status: 'contaminated', rejects: fitsNoShape },
  { name: 'not_converged', status: 'not_converged', rejects: ({ quadratic }) => !quadratic.fit.converged },
  { name: 'too_wide', status: 'unresolved', rejects: ({ quadratic, source }) => acDb(quadratic.shape, WIDE.nyquistShare * source.nyquistMps) > -WIDE.fallDb },
  { name: 'few_bins', status: 'unresolved', rejects: (gate, { method }) => method === 'paper' && !gate.parabola },
  { name: 'no_parabola', status: 'not_converged', rejects: (gate, options) => options.method === 'paper' && parabolaFails(gate, options) },
];

export function firstRejection(gate: Gate, rules: readonly GateRule[] = GATE_RULES): GateRule | undefined {
  for (let i = 0; i < rules.length; i++) if (rules[i].rejects(gate, gate.source.options)) return rules[i];
  return undefined;
}
