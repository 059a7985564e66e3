import { fromDb } from '../decibels.js';
import { GATE_FAULTS, type GateFault } from '../spectrum/beam.js';
import { mergeFindings, type Findings, type RadarHealth } from './health.js';
import type { CheckedBeam } from './measure-beam.js';
import { limitingLevelDb } from './soft-limiting.js';

/** The finding that counts the gates which each fault leaves out. */
const FINDING_OF = {
  lost_pulses: 'lost_pulses',
  clipped: 'clipping',
  gain_step: 'gain_steps',
  impulses: 'impulses',
  spurs: 'spurs',
  phase_drift: 'drift',
} as const satisfies Record<GateFault, keyof Findings>;

type Beam = Omit<CheckedBeam, 'plan'>;

/** Marks the compressed gates as clipped, and says how many. One beam's few strong gates are too little evidence. */
function markSoftLimiting(beams: readonly Beam[]): Findings['soft_limiting'] {
  const levelDb = limitingLevelDb(beams.flatMap(({ compression }) => compression));
  if (levelDb === undefined) return undefined;
  let gates = 0;
  for (const { beam } of beams) {
    beam.power.forEach((power, gate) => {
      if (!(power > fromDb(levelDb)) || beam.faults.has(gate)) return;
      beam.faults.set(gate, 'clipped');
      gates++;
    });
  }
  return { from_db: levelDb, gates_left_out: gates };
}

/** Gathers the findings of a recording's beams, and makes the check that needs them all, which adds to their faults. */
export function checkRecording(beams: readonly Beam[], repaired: boolean): RadarHealth {
  const findings = beams.map((each) => each.findings).reduce((x, y) => mergeFindings(x, y), {});
  const faults = beams.flatMap(({ beam }) => [...beam.faults.values()]);
  for (const fault of GATE_FAULTS) {
    const finding = findings[FINDING_OF[fault]];
    if (finding) finding.gates_left_out = faults.filter((each) => each === fault).length;
  }
  const health = { repaired, ...findings, soft_limiting: markSoftLimiting(beams) };
  // As it will be stored: without absent keys, and without digits that mean nothing.
  const rounded = (_key: string, value: unknown): unknown =>
    typeof value === 'number' && !Number.isInteger(value) ? Number(value.toPrecision(6)) : value;
  return JSON.parse(JSON.stringify(health, rounded)) as RadarHealth;
}
