import { DB_PER_LN, toDb } from '../decibels.js';
import { mean } from '../statistics/descriptive.js';
import type { Run } from './repair/bridge.js';
import type { SegmentCheck } from './check-segment.js';
import type { Drift } from './drift/find-drift.js';
import { mergeSpurs, type Findings } from './health.js';

// From the checks of a dwell's segments to the sizes and counts that a user is told. Gates that are left out are
// counted later, for the whole recording.

export interface CheckedSegment extends SegmentCheck {
  firstPulse: number;
}

const DEG_PER_RAD = 180 / Math.PI;

function largest(values: readonly number[]): number {
  return values.reduce((x, y) => Math.max(x, y), 0);
}

function rms(values: Float64Array): number {
  return Math.sqrt(mean(values.map((value) => value * value)));
}

/** `cutToPoints` is given if gaps forced another choice of segments; 0 if none was left. */
export function lostPulseFindings(gaps: readonly Run[], cutToPoints?: number): Findings {
  if (!gaps.length) return {};
  const lengths = gaps.map(({ first, end }) => end - first);
  return {
    lost_pulses: {
      pulses: lengths.reduce((x, y) => x + y),
      longest_gap_pulses: largest(lengths),
      beams_cut: cutToPoints ? 1 : 0,
      fewest_points: cutToPoints || undefined,
      gates_left_out: 0,
    },
  };
}

function stepFindings(checks: readonly CheckedSegment[]): Findings['gain_steps'] {
  // Segments overlap, so events are counted by their place in the dwell.
  const places = new Set(
    checks.flatMap(({ steps, firstPulse }) => steps.map(({ pulse }) => firstPulse + pulse)),
  );
  const steps = checks.flatMap((check) => check.steps);
  if (!steps.length && !checks.some(({ faults }) => [...faults.values()].includes('gain_step')))
    return undefined;
  return {
    steps: places.size,
    largest_db: largest(steps.map(({ i, q }) => Math.abs(toDb(i * i + q * q)))),
    largest_deg: largest(steps.map(({ i, q }) => DEG_PER_RAD * Math.abs(Math.atan2(q, i)))),
    gates_left_out: 0,
  };
}

function impulseFindings(checks: readonly CheckedSegment[]): Findings['impulses'] {
  const struck = new Map<number, Set<number>>();
  let height = 0;
  for (const { impulses, firstPulse } of checks) {
    for (const [gate, own] of impulses) {
      if (own.fault === 'gain_step') continue;
      const pulses = struck.get(gate) ?? new Set();
      for (const pulse of own.pulses) pulses.add(firstPulse + pulse);
      struck.set(gate, pulses);
      height = Math.max(height, own.height);
    }
  }
  if (!struck.size) return undefined;
  const samples = [...struck.values()].reduce((sum, pulses) => sum + pulses.size, 0);
  return { samples, gates: struck.size, highest_over_floor_db: toDb(height), gates_left_out: 0 };
}

function driftFindings(drifts: readonly Drift[]): Findings['drift'] {
  if (!drifts.length) return undefined;
  return {
    rms_deg: DEG_PER_RAD * largest(drifts.map(({ phase }) => rms(phase))),
    // The gain is of amplitude, so in power it counts twice.
    rms_db: 2 * DB_PER_LN * largest(drifts.map(({ gain }) => rms(gain))),
    beams: 1,
    beams_removed: drifts.every(({ isRemovable }) => isRemovable) ? 1 : 0,
    beams_in_doubt: drifts.some(({ isRadars }) => isRadars) ? 0 : 1,
    gates_left_out: 0,
  };
}

function leakageFindings(checks: readonly CheckedSegment[]): Findings['leakage'] {
  const leaked = checks
    .flatMap((check) => check.sharedEchoes)
    .flatMap(({ fault, gates }) => (fault === 'leakage' ? gates : []));
  return leaked.length ? { last_gate: largest(leaked), beams: 1, gates_left_out: 0 } : undefined;
}

/** Everything but lost pulses, which belong to the dwell as a whole, and what only a whole recording shows. */
export function segmentFindings(checks: readonly CheckedSegment[], binHz: number): Findings {
  const rail = largest(checks.map((check) => check.rail ?? 0));
  const [offset] = checks.flatMap((check) => check.offset ?? []).sort((x, y) => y.overNoise - x.overNoise);
  const lines = mergeSpurs(
    checks
      .flatMap(({ spurs, tones }) => [...spurs, ...tones])
      .map(({ bin, height, first, end }) => ({
        frequency_hz: bin * binHz,
        height_db: toDb(height),
        bins: end - first,
        bin_hz: binHz,
      })),
  );
  return {
    clipping: rail ? { rail, gates_left_out: 0 } : undefined,
    gain_steps: stepFindings(checks),
    impulses: impulseFindings(checks),
    spurs: lines.length ? { lines, gates_left_out: 0 } : undefined,
    offset: offset && {
      i: offset.i,
      q: offset.q,
      over_noise_db: toDb(offset.overNoise),
      beams: 1,
      gates_left_out: 0,
    },
    leakage: leakageFindings(checks),
    drift: driftFindings(checks.flatMap(({ drift }) => drift ?? [])),
  };
}
