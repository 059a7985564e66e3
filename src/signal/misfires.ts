import type { Segment } from '../spectrum/engine.js';
import { runsOf, type Run } from './bridge.js';
import { SUSPECT_SPIKE } from './impulses.js';
import { above, highest, liveGates } from './ranking.js';

// When the transmitter misses a pulse, the receiver still records its noise, so no fill value marks the loss.

const GATES = { least: 3, most: 12 };
/** A missing echo has less than this share of its gate's mean power. */
const MISSING = 0.01;
/** The gates must be this far over the beam's noise, for a missing echo to show. */
const LEAST_STRENGTH = 3000;

function powerAt(iq: Float32Array, pulse: number): number {
  return iq[2 * pulse] ** 2 + iq[2 * pulse + 1] ** 2;
}

/** The runs of pulses in which the strongest echoes all vanish at once. */
export function findMisfires(segment: Segment): Run[] {
  const { series, survey, points } = segment;
  const live = liveGates(survey);
  const strongest = highest(live, survey.power, GATES.most);
  if (above(strongest, survey.spike, SUSPECT_SPIKE).length < GATES.least) return [];
  const noise = live.reduce((least, gate) => Math.min(least, survey.whitePower[gate]), Infinity);
  const strong = above(strongest, survey.power, LEAST_STRENGTH * noise);
  if (strong.length < GATES.least) return [];

  const isMissing = (pulse: number, share: number) => (gate: number) =>
    powerAt(series[gate], pulse) < share * survey.power[gate];
  const silent = [...Array(points).keys()].filter((pulse) => strong.every(isMissing(pulse, MISSING)));
  // Gates that see one echo fade together too, but gradually.
  const isLoud = (pulse: number): boolean =>
    pulse >= 0 && pulse < points && !strong.every(isMissing(pulse, 20 * MISSING));
  return runsOf(silent).filter(({ first, end }) => isLoud(first - 1) || isLoud(end));
}
